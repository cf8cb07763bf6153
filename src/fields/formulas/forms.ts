// What can be read off the form of a value, without computing it.
import type { Complex } from "../../complex.js";
import { abs, bottomUp, call, isScalar, type Real, rowInput } from "./graph.js";
import { powersOf } from "./powers.js";

/** The size that a sum would have if no term cancelled another. */
export const withoutCancellation = (value: Real): Real =>
  bottomUp<Real>((node, args) => {
    const primitive = typeof node === "object" && node.kind === "call" ? node.primitive : undefined;
    if (primitive === "sum" || primitive === "difference") return call("sum", ...args);
    return primitive === "product" ? call("product", ...args) : primitive === "negate" ? args[0] : abs(node);
  })(value);

/** c, if f(x) = c x with a real c that is the same at every point. */
export function uniformFactorOf(f: (x: Real) => Complex<Real>): Real | undefined {
  const x = rowInput(0);
  const { re, im } = f(x);
  const [constant, root = 0, c = 0, ...higher] = powersOf(re, x) ?? [];
  return im === 0 && constant === 0 && root === 0 && higher.length === 0 && isScalar(c) ? c : undefined;
}

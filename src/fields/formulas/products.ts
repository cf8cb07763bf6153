// Densities and currents in a formula of complex fields. Each has one kernel, where real and imaginary parts would take seven.
import type { Expression } from "../../problem/formula/expression.js";
import { cross, overlap, type Real } from "../algebra.js";
import type { ComplexField, Field } from "../field.js";
import { memoized } from "./graph.js";

const argumentsOf = (tree: Expression | undefined, operation: string): readonly Expression[] =>
  tree?.kind === "call" && tree.operation === operation ? tree.args : [];

/** Puts a variable in the place of each abs(a)^2, real(conj(a)*b) and imag(conj(a)*b), and gives its value. */
export function withProducts(
  whole: Expression,
  fields: ReadonlyMap<string, Field>,
): { tree: Expression; products: Record<string, Real> } {
  const products: Record<string, Real> = {};
  const fieldOf = (tree?: Expression): ComplexField | undefined =>
    tree?.kind === "variable" && tree.complex ? (fields.get(tree.name) as ComplexField | undefined) : undefined;

  function productOf({ operation, args: [first, second] }: Extract<Expression, { kind: "call" }>): Real | undefined {
    if (operation === "power" && second.kind === "number" && !second.complex && second.re === 2) {
      const field = fieldOf(argumentsOf(first, "abs")[0]);
      return field && overlap(field, field);
    }
    if (operation !== "real" && operation !== "imag") return undefined;
    const factors = argumentsOf(first, "multiply");
    const at = factors.findIndex((factor) => argumentsOf(factor, "conj").length > 0);
    const [a, b] = [fieldOf(argumentsOf(factors[at], "conj")[0]), fieldOf(factors[1 - at])];
    return a && b && (operation === "real" ? overlap : cross)(a, b);
  }

  const rewritten: (tree: Expression) => Expression = memoized((tree) => {
    if (tree.kind !== "call") return tree;
    const product = productOf(tree);
    if (product === undefined) return { ...tree, args: tree.args.map((argument) => rewritten(argument)) };
    const name = `#product ${Object.keys(products).length}`;
    products[name] = product;
    return { kind: "variable", complex: false, name };
  });
  return { tree: rewritten(whole), products };
}

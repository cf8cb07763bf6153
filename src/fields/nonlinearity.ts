import type { Address } from "../backend/memory.js";
import type { Team } from "../parallel/team.js";
import type { Formula } from "../problem/formula/expression.js";
import { antiderivative, meanValue } from "./formulas/antiderivative.js";
import { type Real, rowInput, TIME } from "./formulas/graph.js";
import { lower } from "./formulas/lower.js";
import { constantPolynomial, powersOf } from "./formulas/powers.js";
import { compile } from "./formulas/program.js";
import type { Mesh, Segment } from "./mesh.js";

/** Each method takes rows of densities on a segment, and gives a row that must be read before the next call. */
export interface Nonlinearity {
  /** c0, c1, ... if g = c0 + c1 rho + ... with constant coefficients. */
  polynomial?: number[];
  /** g(rho) */
  values(segment: Segment, t: number, rho: Address): Address;
  /** G(rho), where G' = g and G(0) = 0. */
  antiderivative(segment: Segment, t: number, rho: Address): Address;
  /** (G(q) - G(p)) / (q - p), without cancellation. It is g(p) where q = p. */
  quotient(segment: Segment, t: number, p: Address, q: Address): Address;
}

export function createNonlinearity(team: Team, mesh: Mesh, formula: Formula): Nonlinearity {
  const [first, second] = [rowInput(0), rowInput(1)];
  const g = (rho: Real, t: Real): Real => lower(formula, { rho, t }).re;

  function onRows(output: Real, once = false): (segment: Segment, t: number, p: Address, q?: Address) => Address {
    const program = compile(team, mesh, [output], { once });
    return (segment, t, p, q = 0) => {
      program.rows[0] = p;
      program.rows[1] = q;
      return program.run(segment, t)[0];
    };
  }

  return {
    polynomial: constantPolynomial(powersOf(g(first, TIME), first)),
    values: onRows(g(first, TIME)),
    antiderivative: onRows(antiderivative(g, first, TIME), true),
    quotient: onRows(meanValue(g, first, second, TIME)),
  };
}

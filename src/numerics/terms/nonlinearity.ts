import type { Address } from "../../parallel/memory.js";
import type { Team } from "../../parallel/team.js";
import type { Formula } from "../../problem/formula/expression.js";
import type { Mesh, Segment } from "../mesh.js";
import { multiply, type Real, rowInput, select } from "./graph.js";
import { lower } from "./lower.js";
import { createMeanValue } from "./mean-value.js";
import { constantPolynomial, meanOfPowers, powersOf } from "./powers.js";
import { compile, scratchRow } from "./program.js";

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
  const g = (rho: Real): Real => lower(formula, { rho }).re;
  const powers = powersOf(g(first), first);

  function onRows(value: Real, once = false): (segment: Segment, t: number, p: Address, q?: Address) => Address {
    const program = compile(team, mesh, [value], { once });
    return (segment, t, p, q = 0) => {
      program.rows[0] = p;
      program.rows[1] = q;
      return program.run(segment, t)[0];
    };
  }

  const values = onRows(g(first));
  if (powers) {
    return {
      polynomial: constantPolynomial(powers),
      values,
      antiderivative: onRows(multiply(first, meanOfPowers(powers, 0, first)), true),
      quotient: onRows(meanOfPowers(powers, first, second)),
    };
  }
  const quotient = createMeanValue(team, mesh, g);
  const zeros = scratchRow(team, mesh);
  const timesDensity = onRows(select(first, multiply(first, second), 0));
  return {
    values,
    antiderivative: (segment, t, rho) => timesDensity(segment, t, rho, quotient(segment, t, zeros, rho)),
    quotient,
  };
}

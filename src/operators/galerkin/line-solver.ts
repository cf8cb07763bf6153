import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES } from "../../fields/field.js";
import type { Team } from "../../parallel/team.js";
import type { BlockTransform } from "./block-transform.js";

/** What is inverted: K on a real field, or 1 + i (shift + scale K) on a complex one. */
export type ModeMatrix = { kind: "real" } | { kind: "complex"; shift: number; scale: number };

/** Inverts an operator on one axis's modes, with K = S + across. Not collective. */
export interface LineSolver {
  /** In place. A real operator works on two lines at once, the second with `pairedAcross`. */
  solve(modes: Address, operator: ModeMatrix, across: number, pairedAcross: number): void;
  /** The diagonal of the inverse, as if the wall penalty were the default. Valid until the next call. */
  diagonalInverse(operator: ModeMatrix, across: number, pairedAcross: number): Address;
}

export function createLineSolver(
  team: Team,
  { count, eigenvalues, wallValues, wallStrength }: BlockTransform,
): LineSolver {
  const kernels = team.kernels("modes");
  const { applyEigenvalues } = team.kernels("transform");
  const { copy } = team.kernels("vector");
  const [complexOnes, pairedOnes, inverse] = [0, 1, 2].map(() => team.scratch((count + 1) * COMPLEX_BYTES));
  team.setUp(() => {
    const ones = team.doubles(complexOnes, 2 * count);
    for (let index = 0; index < count; index++) ones[2 * index] = 1;
    team.doubles(pairedOnes, 2 * count).fill(1);
  });

  function divide(line: Address, operator: ModeMatrix, across: number, pairedAcross: number): void {
    if (operator.kind === "real") applyEigenvalues(line, eigenvalues, across, pairedAcross, 1, true, count);
    else kernels.divideComplex(line, eigenvalues, operator.shift + operator.scale * across, operator.scale, count);
  }

  function diagonalInverse(operator: ModeMatrix, across: number, pairedAcross: number): Address {
    copy(inverse, operator.kind === "real" ? pairedOnes : complexOnes, count * COMPLEX_BYTES);
    divide(inverse, operator, across, pairedAcross);
    return inverse;
  }

  return {
    diagonalInverse,
    solve(modes, operator, across, pairedAcross) {
      divide(modes, operator, across, pairedAcross);
      if (wallStrength === 0) return;
      diagonalInverse(operator, across, pairedAcross);
      const isReal = operator.kind === "real";
      const strength = isReal ? wallStrength : wallStrength * operator.scale;
      for (const values of wallValues) kernels.addRankOne(modes, inverse, values, strength, count, isReal);
    },
  };
}

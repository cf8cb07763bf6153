import type { Address } from "../../../parallel/memory.js";
import type { Team } from "../../../parallel/team.js";
import { divide } from "../../../problem/formula/complex.js";
import { type ImplicitSystem, unknownsOf } from "../../implicit-system.js";
import { matrixWeights, ONE, storeWeights, weightsOf, ZERO } from "../../stencil-weights.js";
import { wrapIndex } from "./transfer.js";

export const EVEN = 0;
export const ODD = 1;

/** The parities of (column, row) in the order of a sweep. On five points this is red-black. */
export const COLOURS = [
  [ODD, ODD],
  [EVEN, EVEN],
  [ODD, EVEN],
  [EVEN, ODD],
] as const;

/** A row of v with its two neighbours, and the same row of b. */
export interface Window {
  /** Its index on the grid. */
  row: number;
  here: Address;
  below: Address;
  above: Address;
  rightSide: Address;
}

/** Works on the even or the odd points of one row of a level. */
export interface Smoother {
  /** Gives a periodic row its ghosts. */
  wrap(row: Address): void;
  relax(window: Window, parity: number): void;
  /** Also raises the two numbers at `peaks` to the largest residual and the largest value. */
  residual(target: Address, peaks: Address, window: Window, parity: number): void;
}

/** A factory. A compact level with a periodic x needs ghosts in W. */
export function createSmoother(team: Team, system: ImplicitSystem): Smoother {
  const { relax, residual } = team.kernels("smoother");
  const transfers = team.kernels("transfer");
  const { axes, potential } = system;
  const [x, y] = axes;
  const { from, to } = unknownsOf(x);
  const compact = system.space === "compact";
  const matrix = matrixWeights(system, potential.kind === "constant" ? potential : ZERO);
  const mass = weightsOf(system, { re: system.weight, im: 0 }, ZERO);
  const weights = storeWeights(team, matrix, mass, [divide(ONE, matrix[0]), ZERO, ZERO, ZERO]);
  const firstOf = (parity: number): number => (parity < from ? parity + 2 : parity);
  const field = potential.kind === "field" ? potential : undefined;
  const w = (row: number): Address => (field ? field.re.address + wrapIndex(y, row) * field.re.stride : 0);
  const imaginary = (): number => (field?.im ? field.im.address - field.re.address : 0);

  function wrap(row: Address): void {
    if (from === 0) transfers.wrap(row, to);
  }

  return {
    wrap,
    relax({ row, here, below, above, rightSide }, parity) {
      relax(
        here,
        below,
        above,
        rightSide,
        w(row),
        w(row - 1),
        w(row + 1),
        imaginary(),
        weights,
        firstOf(parity),
        to,
        compact,
      );
      wrap(here);
    },
    residual(target, peaks, { row, here, below, above, rightSide }, parity) {
      residual(
        target,
        peaks,
        here,
        below,
        above,
        rightSide,
        w(row),
        w(row - 1),
        w(row + 1),
        imaginary(),
        weights,
        firstOf(parity),
        to,
        compact,
      );
    },
  };
}

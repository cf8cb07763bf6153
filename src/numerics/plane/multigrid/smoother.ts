import * as layout from "../../../../workers/kernels/stencil/job-layout.js";
import type { Address } from "../../../backend/memory.js";
import { wordWriter } from "../../../backend/words.js";
import type { Team } from "../../../parallel/team.js";
import { divide } from "../../../problem/formula/complex.js";
import { type Field, pointAddress } from "../../field.js";
import { type ImplicitSystem, unknownsOf } from "../../implicit-system.js";
import type { Peaks } from "../../peaks.js";
import { matrixWeights, ONE, storeWeights, weightsOf, ZERO } from "../weights.js";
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

/** Works on the even or the odd points of one row of a level. */
export interface Smoother {
  /** Gives a periodic row its ghosts. */
  wrap(row: Address): void;
  /** Chooses the row, by its index on the grid and the addresses of v in it and next to it. */
  select(row: number, here: Address, below: Address, above: Address, rightSide: Field): void;
  relax(parity: number): void;
  /** Also raises the peaks, with the residual and with v. */
  residual(target: Address, parity: number): void;
}

interface RowKernels {
  relax(job: Address, first: number): void;
  residual(target: Address, job: Address, first: number): void;
}

function kernelsFor(team: Team, { space, potential }: ImplicitSystem): RowKernels {
  const stencil = space === "compact" ? "Compact" : "Central";
  if (potential.kind === "constant") {
    const kernels = team.kernels("smoother");
    return { relax: kernels[`relax${stencil}`], residual: kernels[`residual${stencil}`] };
  }
  const kernels = team.kernels("varying-smoother");
  const kind = potential.im ? "Complex" : "Real";
  return { relax: kernels[`relax${stencil}${kind}`], residual: kernels[`residual${stencil}${kind}`] };
}

/** A factory. A compact level with a periodic x needs ghosts in W. */
export function createSmoother(team: Team, system: ImplicitSystem, peaks: Peaks): Smoother {
  const { axes, potential } = system;
  const [x, y] = axes;
  const { from, to } = unknownsOf(x);
  const field = potential.kind === "field" ? potential : undefined;
  const { relax, residual } = kernelsFor(team, system);
  const transfers = team.kernels("transfer");

  const matrix = matrixWeights(system, potential.kind === "constant" ? potential : ZERO);
  const mass = weightsOf(system, { re: system.weight, im: 0 }, ZERO);
  const stencils = storeWeights(team, matrix, mass, [divide(ONE, matrix[0]), ZERO, ZERO, ZERO]);
  const jobAddress = team.scratch(layout.JOB);
  let setWord: ReturnType<typeof wordWriter>;
  let selected: Address;
  team.setUp(() => {
    setWord = wordWriter(team.buffer, jobAddress, layout.JOB);
    setWord(layout.STENCILS, stencils);
    setWord(layout.END, to);
    setWord(layout.PEAKS, peaks.address);
  });
  const firstOf = (parity: number): number => (parity < from ? parity + 2 : parity);

  function wrap(row: Address): void {
    if (from === 0) transfers.wrap(row, to);
  }

  return {
    wrap,
    select(row, here, below, above, rightSide) {
      selected = here;
      setWord(layout.ROW, here);
      setWord(layout.BELOW, below);
      setWord(layout.ABOVE, above);
      setWord(layout.RIGHT_SIDE, pointAddress(rightSide, row));
      if (!field) return;
      setWord(layout.W_ROW, pointAddress(field.re, row));
      setWord(layout.W_BELOW, pointAddress(field.re, wrapIndex(y, row - 1)));
      setWord(layout.W_ABOVE, pointAddress(field.re, wrapIndex(y, row + 1)));
      if (field.im) setWord(layout.IMAGINARY, field.im.address - field.re.address);
    },
    relax(parity) {
      if (firstOf(parity) < to) relax(jobAddress, firstOf(parity));
      wrap(selected);
    },
    residual(target, parity) {
      if (firstOf(parity) < to) residual(target, jobAddress, firstOf(parity));
    },
  };
}

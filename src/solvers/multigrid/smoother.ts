import * as layout from "../../../workers/kernels/stencil/job-layout.js";
import type { Address } from "../../backend/memory.js";
import { wordWriter } from "../../backend/words.js";
import { divide, ONE, ZERO } from "../../complex.js";
import { type Field, pointAddress } from "../../fields/field.js";
import type { Team } from "../../parallel/team.js";
import { type ImplicitSystem, unknownsOf } from "../implicit-system.js";
import type { Peaks } from "../peaks.js";
import { matrixWeights, storeWeights, weightsOf } from "../plane/weights.js";

export const EVEN = 0;
export const ODD = 1;

/** The parities of (column, row) in the order of a sweep. On five points this is red-black. */
export const COLOURS = [
  [ODD, ODD],
  [EVEN, EVEN],
  [ODD, EVEN],
  [EVEN, ODD],
] as const;

/** Which points of a row to work on. */
export const EVEN_POINTS = 1 << EVEN;
export const ODD_POINTS = 1 << ODD;
export const ALL_POINTS = EVEN_POINTS | ODD_POINTS;

/** For one sweep and for two. They share the fetching, so that the memory is kept busy all the time. */
export const FETCHES = [[layout.FETCHES_V | layout.FETCHES_B], [layout.FETCHES_V, layout.FETCHES_B]];

/** Works on the deinterleaved rows of a level, which a pass numbers from 0. What it writes to a periodic row includes the ghosts. */
export interface Smoother {
  /** Tells where v and the residual of a row lie, and the row's index on the grid. */
  place(row: number, values: Address, residuals: Address, index: number, rightSide: Field): void;
  /** Bit k of `colours` asks for colour k of the `COLOURS`: in the next row, twice in this one, and in the one before. */
  relax(row: number, colours: number, fetches: number): void;
  /** Also raises the peaks, with the residual and with v. */
  residual(row: number, points: number): void;
}

/** A sweep fetches the rows that the pass is about to reach: the processor alone would start each row late. */
const ROWS_AHEAD = 6;

function caseOf({ space, potential }: ImplicitSystem) {
  const stencil = space === "compact" ? "Compact" : "Central";
  return `${stencil}${potential.kind === "constant" ? "Constant" : potential.im ? "Complex" : "Real"}` as const;
}

/** A factory, for passes of up to so many rows. A compact level with a periodic x needs ghosts in W. */
export function createSmoother(
  team: Team,
  system: ImplicitSystem,
  peaks: Peaks,
  pass: Pick<Field, "rows" | "stride">,
): Smoother {
  const { axes, potential } = system;
  const { from, to } = unknownsOf(axes[0]);
  const field = potential.kind === "field" ? potential : undefined;
  const relax = team.kernels("smoother")[`relax${caseOf(system)}`];
  const residual = team.kernels("smoother")[`residual${caseOf(system)}`];

  const matrix = matrixWeights(system, potential.kind === "constant" ? potential : ZERO);
  const mass = weightsOf(system, { re: system.weight, im: 0 }, ZERO);
  const stencils = storeWeights(team, matrix, mass, [divide(ONE, matrix[0]), ZERO, ZERO, ZERO]);
  const jobBytes = layout.JOB + pass.rows * layout.RECORD;
  const job = team.scratch(jobBytes);
  let setWord: ReturnType<typeof wordWriter>;
  team.setUp(() => {
    setWord = wordWriter(team.buffer, job, jobBytes);
    setWord(layout.STENCILS, stencils);
    setWord(layout.FIRST, from);
    setWord(layout.END, to);
    setWord(layout.PEAKS, peaks.address);
    setWord(layout.AHEAD, ROWS_AHEAD * pass.stride);
    if (field) setWord(layout.W_AHEAD, ROWS_AHEAD * field.re.stride);
  });

  return {
    place(row, values, residuals, index, rightSide) {
      const record = layout.JOB + row * layout.RECORD;
      setWord(record + layout.V, values);
      setWord(record + layout.RESIDUALS, residuals);
      setWord(record + layout.RIGHT_SIDE, pointAddress(rightSide, index));
      if (field) setWord(record + layout.W, pointAddress(field.re, index));
      if (field?.im) setWord(layout.IMAGINARY, field.im.address - field.re.address);
    },
    relax: (row, colours, fetches) => relax(job, row, colours, fetches),
    residual: (row, points) => residual(job, row, points),
  };
}

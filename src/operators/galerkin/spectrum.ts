// The one-dimensional form of Yi and Liu (2021), and its eigenvectors:
//
//   A(u, v) = sum over cells of the integral of u' v'
//           + sum over faces of (penalty/h) [u][v] + {u'}[v] + [u]{v'}
//           + sum over Dirichlet walls of (wallPenalty/h) u v - u_n v - u v_n
//
// With wallPenalty = 2 penalty a Dirichlet wall is an odd reflection, as a Neumann wall is an even one. The matrix then
// maps a wave over the cells, cos(angle (j + 1/2)) in the degrees of one parity and sin(angle (j + 1/2)) in the others,
// to another such wave, and so falls into blocks of size degree + 1. Any other wall penalty adds a matrix of rank two.
import { createRequire } from "node:module";
import type { Axis } from "../../problem/problem.js";

export interface PenaltyForm {
  degree: number;
  penalty: number;
  wallPenalty: number;
}

type CellAxis = Pick<Axis, "intervals" | "spacing" | "boundary">;

interface Mode {
  eigenvalue: number;
  /** Its amplitude in each degree. */
  vector: number[];
  /** Its number of half waves. Between walls, this being even or odd is its symmetry about the middle. */
  halfWaves: number;
}

/**
 * The FFT bins `bin` and `cells - bin`, which a rotation turns into a cosine and a sine sum for each degree. The first
 * block takes the cosine sums of the odd degrees and the sine sums of the even ones, and the second block the rest.
 */
export interface BinPair {
  bins: readonly [number, number];
  cosine: number;
  sine: number;
  blocks: readonly [Mode[], Mode[]];
}

/** Mode s of the block of `bin` has the index `s * cells + bin`. */
export interface Spectrum {
  pairs: BinPair[];
  eigenvalues: Float64Array;
  /** The value of each mode at the first wall: one list for each symmetry, with zeros for the modes of the other. */
  wallValues: readonly [Float64Array, Float64Array];
}

const EVEN = 0;
const ODD = 1;

const load = createRequire(import.meta.url);

/** The form is diag(eigenvalues) + wallStrength * (the sum of v v^T over the two lists of wall values). */
export function wallStrength({ boundary, spacing }: CellAxis, { penalty, wallPenalty }: PenaltyForm): number {
  return boundary === "dirichlet" ? (2 * (wallPenalty - 2 * penalty)) / spacing ** 2 : 0;
}

/** Entry (m, n) of a block, times h^2. The degrees of the parity `cosines` carry the cosine. */
function blockEntry(m: number, n: number, angle: number, cosines: number, penalty: number): number {
  const scale = Math.sqrt((2 * m + 1) * (2 * n + 1));
  const face = scale * (penalty - (m * (m + 1) + n * (n + 1)) / 2);
  if (m % 2 !== n % 2) return (cosines === EVEN ? 2 : -2) * face * Math.sin(angle);
  const lower = Math.min(m, n);
  const jump = m % 2 === EVEN ? Math.sin(angle / 2) : Math.cos(angle / 2);
  return 2 * scale * lower * (lower + 1) + 4 * face * jump ** 2;
}

/** The modes of the angle pi halfWaves/cells, in the degrees of one parity if `only` is given. */
function blockModes(line: CellAxis, form: PenaltyForm, halfWaves: number, cosines: number, only?: number): Mode[] {
  // Loaded on demand, to spare the start of every other run.
  const { EigenvalueDecomposition } = load("ml-matrix") as typeof import("ml-matrix");
  const allDegrees = Array.from({ length: form.degree + 1 }, (_, m) => m);
  const degrees = allDegrees.filter((m) => only === undefined || m % 2 === only);
  const angle = (Math.PI * halfWaves) / line.intervals;
  const block = degrees.map((m) => degrees.map((n) => blockEntry(m, n, angle, cosines, form.penalty)));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(block, { assumeSymmetric: true });
  return realEigenvalues.map((value, index) => ({
    // The Poisson solve knows the constant by its eigenvalue, so that must be exactly 0.
    eigenvalue: halfWaves === 0 && only === EVEN && index === 0 ? 0 : value / line.spacing ** 2,
    vector: allDegrees.map((m) => (degrees.includes(m) ? eigenvectorMatrix.get(degrees.indexOf(m), index) : 0)),
    halfWaves,
  }));
}

function blocksOfBin(line: CellAxis, form: PenaltyForm, bin: number): BinPair["blocks"] {
  const { intervals: cells, boundary } = line;
  // The numbers of half waves in the first block and in the second.
  const [first, second] = { periodic: [2 * bin, 2 * bin], dirichlet: [bin, cells - bin], neumann: [cells - bin, bin] }[
    boundary
  ];
  const firstCosines = boundary === "neumann" ? EVEN : ODD;
  const secondCosines = boundary === "dirichlet" ? ODD : EVEN;
  if (bin === 0) {
    // The sine sums vanish, and the cosine sums of the two blocks fill one.
    const modes = [
      ...blockModes(line, form, first, firstCosines, ODD),
      ...blockModes(line, form, second, secondCosines, EVEN),
    ];
    return [modes, modes];
  }
  const modes = blockModes(line, form, first, firstCosines);
  return [modes, 2 * bin === cells ? modes : blockModes(line, form, second, secondCosines)];
}

function binPair(line: CellAxis, form: PenaltyForm, bin: number): BinPair {
  const cells = line.intervals;
  const bins = [bin, (cells - bin) % cells] as const;
  const blocks = blocksOfBin(line, form, bin);
  // A bin that is its own partner passes to both blocks unchanged, and they are the same.
  if (bins[0] === bins[1]) return { bins, blocks, cosine: 0.5 / Math.sqrt(cells), sine: 0.5 / Math.sqrt(cells) };
  const halfAngle = (Math.PI * bin) / (line.boundary === "periodic" ? cells : 2 * cells);
  const norm = Math.sqrt(2 * cells);
  return { bins, blocks, cosine: Math.cos(halfAngle) / norm, sine: Math.sin(halfAngle) / norm };
}

export function spectrumOf(line: CellAxis, form: PenaltyForm): Spectrum {
  const cells = line.intervals;
  const count = cells * (form.degree + 1);
  const pairs = Array.from({ length: Math.floor(cells / 2) + 1 }, (_, bin) => binPair(line, form, bin));
  const eigenvalues = new Float64Array(count);
  const wallValues = [new Float64Array(count), new Float64Array(count)] as const;
  for (const { bins, blocks, cosine, sine } of pairs) {
    for (const [block, modes] of blocks.entries()) {
      const basisAtWall = (m: number): number =>
        (-1) ** m * Math.sqrt(2 * m + 1) * 2 * (m % 2 === block ? sine : cosine);
      for (const [place, { eigenvalue, vector, halfWaves }] of modes.entries()) {
        const index = place * cells + bins[block];
        eigenvalues[index] = eigenvalue;
        wallValues[halfWaves % 2][index] = vector.reduce((sum, amplitude, m) => sum + amplitude * basisAtWall(m), 0);
      }
    }
  }
  return { pairs, eigenvalues, wallValues };
}

import type { Paper, Quantity, Row, Settings, Value } from "./paper.js";
import { method, resolution } from "./problems.js";
import { invariant, lineOf, maxError, maxModulus, modulusError } from "./quantities.js";

/** The density of an invariant, from rho, j = Im(conj(u) u_x) and |u_x|^2. */
type Density = (rho: number, j: number, slope: number) => number;

const SAMPLES_PER_CELL = 16;

/** The paper's figures are the exact integrals for the piecewise cubic interpolant of u. Here Simpson's rule finds them. */
function cubic(name: string, density: Density, snapshot = -1): Quantity {
  return {
    name: `${name} of the cubic interpolant`,
    measure(run) {
      const u = lineOf(run, "u", snapshot);
      const { spacing } = run.problem.axes[0];
      let sum = 0;
      for (let cell = 1; cell < u.length - 2; cell++) {
        const blend = (weights: number[], part: "re" | "im") =>
          weights.reduce((s, w, m) => s + w * u[cell - 1 + m][part], 0);
        for (let sample = 0; sample <= SAMPLES_PER_CELL; sample++) {
          const s = sample / SAMPLES_PER_CELL;
          const basis = [
            (-s * (s - 1) * (s - 2)) / 6,
            ((s * s - 1) * (s - 2)) / 2,
            (-s * (s + 1) * (s - 2)) / 2,
            (s * (s * s - 1)) / 6,
          ];
          const slopes = [
            -(3 * s * s - 6 * s + 2) / 6,
            (3 * s * s - 4 * s - 1) / 2,
            -(3 * s * s - 2 * s - 2) / 2,
            (3 * s * s - 1) / 6,
          ];
          const [re, im] = [blend(basis, "re"), blend(basis, "im")];
          const [reX, imX] = [blend(slopes, "re") / spacing, blend(slopes, "im") / spacing];
          const weight = sample % SAMPLES_PER_CELL === 0 ? 1 : sample % 2 === 1 ? 4 : 2;
          sum += weight * density(re * re + im * im, re * imX - im * reX, reX * reX + imX * imX);
        }
      }
      return (sum * spacing) / (3 * SAMPLES_PER_CELL);
    },
  };
}

/** For a = 1 and g = g1 rho + g2 rho^2. */
function integrals(g1: number, g2: number, s1: number, s2: number, snapshot = -1): Quantity[] {
  const c = s1 + 2 * s2;
  const energy: Density = (rho, j, slope) =>
    slope + (g1 / 2) * rho ** 2 + (g2 / 3 + (s2 * c) / 6) * rho ** 3 - (c / 2) * rho * j;
  const when = snapshot === 0 ? " at t = 0" : "";
  return [
    cubic(`I1${when}`, (rho) => rho, snapshot),
    cubic(`I2${when}`, energy, snapshot),
    cubic(`I3${when}`, (rho, j) => s2 * rho ** 2 - 2 * j, snapshot),
  ];
}

function values(quantities: Quantity[], papers: number[], computed: number[]): Value[] {
  return computed.map((value, at) => ({ quantity: quantities[at], paper: papers[at], computed: value }));
}

function row(problem: string, k: number, set: Settings, checked: Row["values"], quick = false): Row {
  return {
    problem,
    method: `K = ${k}`,
    example: `panmei-${problem.replace(" ", "-")}`,
    set: { ...method("runge-kutta", { space: "quadrature", stencil: k + 1 }), ...set },
    values: checked,
    quick,
  };
}

const errors = (paper: number, ...computed: number[]) => values([modulusError, maxError()], [paper], computed);

const TABLE_1 = [
  [2, 2.404e-2, 1.808e-2, 4.402e-2],
  [4, 1.267e-3, 1.112e-3, 1.671e-3],
  [6, 1.074e-4, 4.644e-5, 6.169e-5],
  [8, 9.39e-6, 2.241e-6, 2.793e-6],
  [10, 4.233e-6, 1.286e-7],
  [12, 9.423e-6, 8.48e-9],
].map(([k, paper, ...computed]) => row("solitary wave", k, resolution(500, 5000), errors(paper, ...computed), k === 6));

const shifted = (steps: number) => ({
  "parameters.x0": 15,
  "grid.x": [-20, 60],
  "time.end": 3,
  ...resolution(512, steps),
});

const TABLE_2 = [
  row("solitary wave", 18, shifted(300), "overflow", true),
  row("solitary wave", 18, shifted(600), errors(5.657e-6, 2.594e-9, 6.819e-9), true),
  row("solitary wave", 18, shifted(3000), errors(3.863e-7, 7.281e-9, 1.519e-8)),
];

const TABLE_3 = [
  [6, 200, 1.835e-2, 9.021e-3],
  [6, 300, 1.982e-3, 9.215e-4],
  [6, 400, 3.918e-4, 1.729e-4],
  [8, 200, 1.018e-2, 2.37e-3],
  [8, 300, 4.521e-4, 1.177e-4],
  [8, 400, 5.239e-5, 1.283e-5],
  [10, 200, 6.135e-3, 7.098e-4],
  [10, 300, 1.136e-4, 1.763e-5],
  [10, 400, 7.341e-6, 1.13e-6],
].map(([k, intervals, paper, computed]) =>
  row("solitary wave", k, resolution(intervals, 5000), errors(paper, computed)),
);

const collapse = (steps: number) => ({ "time.end": steps / 10_000, ...resolution(150, steps) });
const COLLAPSE = integrals(2, -20, 0, 0);
const ENERGY_AND_PEAK = [invariant("energy"), maxModulus()];

const INVARIANTS = [
  row(
    "solitary wave",
    6,
    resolution(500, 5000),
    values(integrals(-0.5, 1.75, 2, 1), [2.19712, 2.75701, -5.88717], [2.19712, 2.75701, -5.88717]),
  ),
  row("two solitons", 14, { "time.end": 10, "time.steps": 10_000 }, values([maxModulus()], [], [0.8513])),
  row("two solitons", 14, {}, [
    ...values(integrals(-1, -1, 0, 2, 0), [3.00145, 0.18974, -1.022e-4], [3.00145, 0.18974, -1.022e-2]),
    ...values(integrals(-1, -1, 0, 2), [3.00142, 0.18975, -1.024e-4], [3.00142, 0.18976, -1.024e-2]),
    ...values(
      [invariant("mass"), invariant("momentum_x"), ...ENERGY_AND_PEAK],
      [],
      [3.001684, 0.005117, 0.189679, 0.7257],
    ),
  ]),
  row("blow-up", 6, collapse(200), values(COLLAPSE, [1.25329, -2.68414], [1.25329, -2.68414])),
  row("blow-up", 6, collapse(600), [
    ...values(COLLAPSE, [1.25107, -2.34227], [1.25107, -2.34217]),
    ...values(ENERGY_AND_PEAK, [], [-3.179, 1.545]),
  ]),
  row("blow-up", 6, collapse(700), [
    ...values(COLLAPSE, [1.15379, -2.07551], [1.15367, 54.78]),
    ...values(ENERGY_AND_PEAK, [], [-61.43, 2.468]),
  ]),
];

export default {
  title: "Panmei and Thoudam (2024)",
  notes: `A stencil has K + 1 points. The paper turns its stencils one-sided near the ends, which with zero end values is
unstable from K = 6 on, however short the step; psigrid keeps them centred, and its errors are smaller. The paper's error
compares moduli. It states no end time for Table 1 and no position for Tables 1 and 3, so t = 5 and x0 = 0 are assumed.
Its I1, I2 and I3 are the mass, the energy and -2 times the momentum. By t = 0.07 the collapsing pulse is no longer resolved.`,
  tolerance: 0.01,
  rows: [...TABLE_1, ...TABLE_2, ...TABLE_3, ...INVARIANTS],
  coverage: {
    tables: [
      ["1", "9 of 24 entries", "I1, I2 and I3, except for K = 6"],
      ["2", "3 of 3 errors"],
      ["3", "9 of 9 errors"],
      ["4", "6 of 15 invariants", "t = 5, 10 and 15"],
      ["5", "6 of 24 invariants", "I3; t = 0; t = 0.08 and later"],
    ],
    remarks: `Table 2 also quotes nine errors of other authors' methods. In Table 5, I3 is zero by symmetry, and the solution ends near
t = 0.073. The other invariants that are left out have no NumPy figure.`,
  },
  misprints: [
    { place: "Below (11), first product", printed: "from `k = K1`", correct: "from `k = -K1`" },
    { place: "(16), last term of `v_t`", printed: "`2 q3 u v v_x`", correct: "`2 q3 u v u_x`, as in (19)" },
    { place: "Table 2", printed: "an error for dt = 0.01", correct: "the stability limit is 0.0091" },
    { place: "Table 4, I3", printed: "about -1.02e-4", correct: "about -1.02e-2" },
    {
      place: "Two solitons, invariants",
      printed: "3, 3/16, 0",
      correct: "3.001684, 0.189677, -0.010233: the pulses overlap",
    },
    { place: "Blow-up, I1", printed: "`sqrt(pi)/2`, 1.5331", correct: "`sqrt(pi/2)` = 1.2533" },
    { place: "Blow-up, bound on the time", printed: "1.7", correct: "0.17" },
    {
      place: "Blow-up after t = 0.07",
      printed: "it recurs",
      correct: "an effect of the grid; the solution ends near t = 0.073",
    },
    { place: "Largest eigenvalue, K = 12, 513 points", printed: "248.273", correct: "322.4" },
  ],
} satisfies Paper;

import type { Paper, Quantity, Row, Settings, Solved, Value } from "./paper.js";
import { method, resolution } from "./problems.js";
import { invariant, maxModulus } from "./quantities.js";

const METHODS = {
  CNCFD: method("crank-nicolson", { space: "compact", nonlinear: "conservative" }),
  SICFD: method("semi-implicit"),
};

/** The differences at the nodes from the limit dt -> 0: CNCFD with three steps, extrapolated twice. */
async function errorsOf({ fields, axes: [axis] }: Solved, rerun: (changes: Settings) => Promise<Solved>) {
  const intervals = axis.to === 8 ? 4096 : 2048;
  const [coarse, middle, fine] = await Promise.all(
    [256, 512, 1024].map(
      async (steps) => (await rerun({ ...METHODS.CNCFD, ...resolution(intervals, steps) })).fields.u,
    ),
  );
  return fields.u.map((value, at) => {
    const there = 2 * Math.floor(at / 2) * (intervals / axis.intervals) + (at % 2);
    return value - (64 * fine[there] - 20 * middle[there] + coarse[there]) / 45;
  });
}

function errorNorm(name: string, norm: (errors: Float64Array, spacing: number) => number): Quantity {
  return { name, measure: async (run, rerun) => norm(await errorsOf(run, rerun), run.axes[0].spacing) };
}

const l2 = (errors: Float64Array, h: number): number => Math.sqrt(h * errors.reduce((sum, e) => sum + e * e, 0));
const NORMS = [
  errorNorm("l2 error", l2),
  errorNorm("H1 error", (errors, h) =>
    l2(
      errors.slice(2).map((e, at) => (e - errors[at]) / h),
      h,
    ),
  ),
  errorNorm("max error", (errors) =>
    errors.reduce((most, e, at) => Math.max(most, at % 2 ? Math.hypot(errors[at - 1], e) : 0), 0),
  ),
];

function endValues(mass: number, energy: number, modulus: number): Value[] {
  return [
    { quantity: invariant("mass"), computed: mass, tolerance: 1e-6 },
    { quantity: invariant("energy"), computed: energy, tolerance: 1e-6 },
    { quantity: maxModulus(), computed: modulus, tolerance: 1e-6 },
  ];
}

type Three = [number, number, number];

// biome-ignore format: a table
const TABLES: [table: number, b: number, paper: Three, computed: Three, end: Three][] = [
  [1, 5, [3.72e-3, 4.752e-3, 2.447e-3], [3.7204e-3, 4.7518e-3, 2.4471e-3], [1, 9.2526443, 0.62827844]],
  [1, -5, [3.633e-3, 3.131e-3, 3.024e-3], [3.6333e-3, 3.1313e-3, 3.0242e-3], [1, -8.7526443, 0.82173149]],
  [2, 5, [3.907e-3, 3.857e-3, 2.65e-3], [3.9075e-3, 3.8572e-3, 2.6497e-3], [1, 9.5026443, 0.65887543]],
  [2, -5, [3.564e-3, 3.618e-3, 3.177e-3], [3.5638e-3, 3.618e-3, 3.1767e-3], [1, -8.5026443, 0.87635545]],
  [3, 5, [6.522e-3, 7.098e-3, 4.455e-3], [6.5221e-3, 7.0983e-3, 4.4556e-3], [0.99978689, 9.24966275, 0.62785075]],
  [3, -5, [7.93e-3, 7.382e-3, 6.889e-3], [7.9304e-3, 7.382e-3, 6.8892e-3], [1.00003271, -8.75292967, 0.82221394]],
  [4, 5, [6.78e-3, 6.127e-3, 4.84e-3], [6.8e-3, 6.1273e-3, 4.8398e-3], [0.99984583, 9.5004116, 0.65848369]],
  [4, -5, [8.206e-3, 8.872e-3, 7.535e-3], [8.2066e-3, 8.8726e-3, 7.5351e-3], [1.00008634, -8.50362785, 0.87705208]],
  [5, 5, [3.465e-2, 4.074e-2, 2.235e-2], [3.4645e-2, 4.0716e-2, 2.2348e-2], [1, 19.2526443, 0.62906268]],
  [5, -5, [3.444e-2, 2.965e-2, 2.849e-2], [3.4445e-2, 2.9635e-2, 2.8491e-2], [1, -18.75264442, 0.82127206]],
  [6, 5, [3.558e-2, 3.234e-2, 2.382e-2], [3.5576e-2, 3.2322e-2, 2.3817e-2], [1, 19.5026443, 0.65947962]],
  [6, -5, [3.41e-2, 3.547e-2, 3.019e-2], [3.4103e-2, 3.5455e-2, 3.0191e-2], [1, -18.50264442, 0.8754631]],
  [7, 5, [6.682e-2, 7.388e-2, 4.371e-2], [6.6822e-2, 7.3835e-2, 4.3708e-2], [0.99981847, 19.24978906, 0.62731243]],
  [7, -5, [7.328e-2, 1.657e-1, 6.209e-2], [7.3282e-2, 6.5625e-2, 6.2091e-2], [1.00061458, -18.77453272, 0.82364378]],
  [8, 5, [6.817e-2, 5.991e-2, 4.663e-2], [6.817e-2, 5.9888e-2, 4.6632e-2], [1.00003667, 19.5067767, 0.6579113]],
  [8, -5, [7.453e-2, 8.045e-2, 6.706e-2], [7.4531e-2, 8.0407e-2, 6.7061e-2], [1.00076524, -18.52895781, 0.87874349]],
];

const REFINEMENTS: [table: number, intervals: number, steps: number, paper: number, computed: number][] = [
  [1, 4096, 256, 9.305e-4, 9.3058e-4],
  [1, 4096, 512, 2.326e-4, 2.3267e-4],
  [1, 4096, 1024, 5.811e-5, 5.817e-5],
  [3, 4096, 256, 1.629e-3, 1.6293e-3],
  [3, 4096, 512, 4.069e-4, 4.0725e-4],
  [3, 4096, 1024, 1.014e-4, 1.0181e-4],
  [5, 1024, 512, 2.171e-3, 2.1718e-3],
  [5, 2048, 2048, 1.352e-4, 1.3577e-4],
  [7, 1024, 512, 4.108e-3, 4.1088e-3],
  [7, 2048, 2048, 2.551e-4, 2.5607e-4],
];

function row(table: number, b: number, intervals: number, steps: number, values: Row["values"]): Row {
  const name = [1, 2, 5, 6].includes(table) ? "CNCFD" : "SICFD";
  const parameters = { "parameters.b": b, "parameters.trap": 1 - (table % 2), "parameters.L": table <= 4 ? 8 : 16 };
  const set = { ...parameters, ...METHODS[name], ...resolution(intervals, steps) };
  return { problem: `Table ${table}, b = ${b}`, method: name, example: "zhang-gaussian", set, values };
}

function planeRow(intervals: number, energy: number, modulus: number): Row {
  const set = { ...METHODS.CNCFD, ...resolution(intervals, 100) };
  const values = endValues(15.70796327, energy, modulus);
  return {
    problem: "Yi and Liu's 4.1",
    method: "CNCFD",
    example: "yi-attractive",
    set,
    values,
    quick: intervals === 64,
  };
}

export default {
  title: "Zhang (2013)",
  notes:
    "A Gaussian with the Poisson coupling b, between zero walls, up to t = 0.5. The even tables have V = x^2/2. " +
    "Errors are taken at the nodes, against the limit of small steps on the same interval. The paper's finest entries " +
    "run low, because its own reference has a finite step. The mass, the energy, max abs(u) and the rows in two " +
    "dimensions are not in the paper; they are held to a relative 1e-6.",
  tolerance: 0.005,
  rows: [
    ...TABLES.map(([table, b, paper, computed, end]) => ({
      ...row(table, b, table <= 4 ? 4096 : 512, 128, [
        ...NORMS.map((quantity, norm) => ({ quantity, paper: paper[norm], computed: computed[norm] })),
        ...endValues(...end),
      ]),
      quick: [6, 8].includes(table) && b === 5,
    })),
    ...REFINEMENTS.map(([table, intervals, steps, paper, computed]) =>
      row(table, 5, intervals, steps, [{ quantity: NORMS[0], paper, computed }]),
    ),
    planeRow(64, 109.2896388, 4.6746858),
    planeRow(128, 109.3259651, 4.6746867),
  ],
  misprints: [
    { place: "Tables 1 to 4", printed: "the interval is [-16, 16]", correct: "[-8, 8]" },
    { place: "Section 2.3", printed: "`+(beta/2) <Delta_h^-1 rho, rho>` in the energy", correct: "the sign is minus" },
    { place: "Tables 2, 4 and 8", printed: "no external potential", correct: "`V = x^2/2`" },
    { place: "Table 4, b = 5, first l2 entry", printed: "6.780e-3", correct: "6.800e-3" },
    { place: "Table 7, b = -5, first H1 entry", printed: "1.657e-1", correct: "6.56e-2" },
    {
      place: "SICFD",
      printed: "stable for every step",
      correct: "dt times the nonlinear potential must stay well below 1",
    },
    {
      place: "The fast solver",
      printed: "a sine transform solves each linear system",
      correct: "directly only if the potential is constant",
    },
  ],
} satisfies Paper;

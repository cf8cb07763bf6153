import type { Paper, Quantity, Row, Settings, Solved, Value } from "./paper.js";
import { method, resolution } from "./problems.js";
import { invariant, maxModulus } from "./quantities.js";
import { PRINTED } from "./zhang-printed.js";

const METHODS = {
  CNCFD: method("crank-nicolson", { space: "compact", nonlinear: "conservative" }),
  SICFD: method("semi-implicit"),
};

/** The differences at the nodes from the limit dt -> 0: CNCFD with three steps, extrapolated twice. */
async function errorsOf({ fields, axes: [axis] }: Solved, rerun: (changes: Settings) => Promise<Solved>) {
  const intervals = Math.max(2048, axis.intervals);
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

/** The paper's reference takes dt = 2^-16 up to t = 0.5. */
const REFERENCE_STEPS = 2 ** 15;

/** At order 2, that reference holds the share (2^-16/dt)^2 of a run's error, which the paper's figure therefore lacks. */
function asPrinted({ name, measure }: Quantity): Quantity {
  return {
    name: `${name} from dt = 2^-16`,
    measure: async (run, rerun) => (await measure(run, rerun)) * (1 - (run.summary.steps / REFERENCE_STEPS) ** 2),
  };
}

function endValues(mass: number, energy: number, modulus: number): Value[] {
  return [
    { quantity: invariant("mass"), computed: mass, tolerance: 1e-6 },
    { quantity: invariant("energy"), computed: energy, tolerance: 1e-6 },
    { quantity: maxModulus(), computed: modulus, tolerance: 1e-6 },
  ];
}

type Three = [number, number, number];

/** NumPy's figures for the first column of each table. */
const COARSEST: [table: number, b: number, errors: Three, end: Three][] = [
  [1, 5, [3.7204e-3, 4.7518e-3, 2.4471e-3], [1, 9.2526443, 0.62827844]],
  [1, -5, [3.6333e-3, 3.1313e-3, 3.0242e-3], [1, -8.7526443, 0.82173149]],
  [2, 5, [3.9075e-3, 3.8572e-3, 2.6497e-3], [1, 9.5026443, 0.65887543]],
  [2, -5, [3.5638e-3, 3.618e-3, 3.1767e-3], [1, -8.5026443, 0.87635545]],
  [3, 5, [6.5221e-3, 7.0983e-3, 4.4556e-3], [0.99978689, 9.24966275, 0.62785075]],
  [3, -5, [7.9304e-3, 7.382e-3, 6.8892e-3], [1.00003271, -8.75292967, 0.82221394]],
  [4, 5, [6.8e-3, 6.1273e-3, 4.8398e-3], [0.99984583, 9.5004116, 0.65848369]],
  [4, -5, [8.2066e-3, 8.8726e-3, 7.5351e-3], [1.00008634, -8.50362785, 0.87705208]],
  [5, 5, [3.4645e-2, 4.0716e-2, 2.2348e-2], [1, 19.2526443, 0.62906268]],
  [5, -5, [3.4445e-2, 2.9635e-2, 2.8491e-2], [1, -18.75264442, 0.82127206]],
  [6, 5, [3.5576e-2, 3.2322e-2, 2.3817e-2], [1, 19.5026443, 0.65947962]],
  [6, -5, [3.4103e-2, 3.5455e-2, 3.0191e-2], [1, -18.50264442, 0.8754631]],
  [7, 5, [6.6822e-2, 7.3835e-2, 4.3708e-2], [0.99981847, 19.24978906, 0.62731243]],
  [7, -5, [7.3282e-2, 6.5625e-2, 6.2091e-2], [1.00061458, -18.77453272, 0.82364378]],
  [8, 5, [6.817e-2, 5.9888e-2, 4.6632e-2], [1.00003667, 19.5067767, 0.6579113]],
  [8, -5, [7.4531e-2, 8.0407e-2, 6.7061e-2], [1.00076524, -18.52895781, 0.87874349]],
];

/** NumPy's l2 errors in further columns, for b = 5. */
const REFINED: [table: number, steps: number, l2: number][] = [
  [1, 256, 9.3058e-4],
  [1, 512, 2.3267e-4],
  [1, 1024, 5.817e-5],
  [3, 256, 1.6293e-3],
  [3, 512, 4.0725e-4],
  [3, 1024, 1.0181e-4],
  [5, 512, 2.1718e-3],
  [5, 2048, 1.3577e-4],
  [7, 512, 4.1088e-3],
  [7, 2048, 2.5607e-4],
];

function row(table: number, b: number, intervals: number, steps: number, values: Row["values"]): Row {
  const name = [1, 2, 5, 6].includes(table) ? "CNCFD" : "SICFD";
  const parameters = { "parameters.b": b, "parameters.trap": 1 - (table % 2), "parameters.L": table <= 4 ? 8 : 16 };
  const set = { ...parameters, ...METHODS[name], ...resolution(intervals, steps) };
  return { problem: `Table ${table}, b = ${b}`, method: name, example: "zhang-gaussian", set, values };
}

/** One run for each column. Tables 1 to 4 halve the step; Tables 5 to 8 halve the spacing and quarter the step. */
function tableRows([table, b, ...printed]: (typeof PRINTED)[0]): Row[] {
  const [, , coarsest, end] = COARSEST.find((entry) => entry[0] === table && entry[1] === b);
  return [0, 1, 2, 3].map((column) => {
    const [intervals, steps] = table <= 4 ? [4096, 128 * 2 ** column] : [512 * 2 ** column, 128 * 4 ** column];
    const refined = REFINED.find((entry) => b === 5 && entry[0] === table && entry[1] === steps);
    const computed = column === 0 ? coarsest : [refined?.[2]];
    const errors = NORMS.map((norm, at) => ({
      quantity: computed[at] ? norm : asPrinted(norm),
      paper: printed[at][column],
      computed: computed[at],
    }));
    return {
      ...row(table, b, intervals, steps, column === 0 ? [...errors, ...endValues(...end)] : errors),
      quick: [6, 8].includes(table) && b === 5 && column === 0,
    };
  });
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
    "Errors are taken at the nodes, against the limit of small steps on the same interval. The paper's own reference has " +
    "dt = 2^-16, which at order 2 takes the share (2^-16/dt)^2 off each error, and 6% off the finest. The errors marked " +
    "`from dt = 2^-16` are reduced by that share, and held to the paper. They agree with it to 0.1%, except in Table 3 " +
    "and for b = -5 in Table 4, where they are up to 0.33% higher: those entries fit a reference with dt = 2^-15. " +
    "The mass, the energy, max abs(u) and the rows in two " +
    "dimensions are not in the paper; they are held to a relative 1e-6.",
  tolerance: 0.005,
  rows: [...PRINTED.flatMap(tableRows), planeRow(64, 109.2896388, 4.6746858), planeRow(128, 109.3259651, 4.6746867)],
  coverage: {
    tables: [
      ["1 to 4", "96 of 96 errors"],
      ["5 to 8", "96 of 96 errors"],
      ["9", "nothing", "computing times"],
    ],
    remarks: `Of these 192 errors, 58 are held to NumPy and 134 to the paper, all to 0.5%.`,
  },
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

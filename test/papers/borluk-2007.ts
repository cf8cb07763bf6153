import type { Paper, Quantity, Row, Settings, Value } from "./paper.js";
import { crankNicolson, method, resolution } from "./problems.js";
import { l2Error, lineOf } from "./quantities.js";

/** Tables 1 and 2 weight each point by 2 pi/N instead of h = 80/N. */
function scaledError(field: string): Quantity {
  const { name, measure } = l2Error(field);
  return {
    name: `scaled ${name}`,
    measure: async (run, rerun) => (await measure(run, rerun)) * Math.sqrt((2 * Math.PI) / 80),
  };
}

/** Tables 3 and 4 take the staggered field, L^(n-1/2) = L^n - (dt/2) D rho^n, at its own time. */
const staggeredError: Quantity = {
  name: "L2 error of long_wave at 1 - dt/2",
  measure(run) {
    const { from, spacing, points } = run.problem.axes[0];
    const dt = 1 / run.summary.steps;
    const [u1, u2, wave] = ["u1", "u2", "long_wave"].map((field) => lineOf(run, field));
    const rho = u1.map((u, j) => u.re ** 2 + u.im ** 2 + u2[j].re ** 2 + u2[j].im ** 2);
    const squares = wave.map(({ re }, j) => {
      const staggered = re - (dt * (rho[(j + 1) % points] - rho[(j + points - 1) % points])) / (4 * spacing);
      return (staggered + 2 / Math.cosh(from + j * spacing - (1 - dt / 2) / 2) ** 2) ** 2;
    });
    return Math.sqrt(spacing * squares.reduce((sum, square) => sum + square));
  },
};

const TRIPLE_JUMP = { order: 4, composition: "triple-jump" };
const METHODS = {
  SS1: method("split-step", { order: 1, first: "linear" }),
  SS2: method("split-step", { order: 2, first: "nonlinear" }),
  SS4: method("split-step", { ...TRIPLE_JUMP, first: "nonlinear" }),
  "SS2, linear flow first": method("split-step", { order: 2, first: "linear" }),
  "SS4, linear flow first": method("split-step", { ...TRIPLE_JUMP, first: "linear" }),
  relaxation: crankNicolson("relaxation"),
};

function row(name: keyof typeof METHODS, set: Settings, values: Value[], quick: boolean): Row {
  return {
    problem: "solitary wave",
    method: name,
    example: "borluk-solitary-wave",
    set: { ...METHODS[name], ...set },
    values,
    quick,
  };
}

const SPLITTING: [name: keyof typeof METHODS, steps: number, long: number, short: number, ...papers: number[]][] = [
  ["SS1", 50, 2.709e-3, 2.9491e-3, 2.709e-3, 2.949e-3],
  ["SS1", 100, 1.3241e-3, 1.4731e-3, 1.324e-3, 1.473e-3],
  ["SS1", 200, 6.5453e-4, 7.362e-4, 6.545e-4, 7.362e-4],
  ["SS1", 1000, 1.2971e-4, 1.4718e-4, 1.297e-4, 1.471e-4],
  ["SS2", 50, 1.7025e-4, 4.9019e-5, 1.702e-4, 4.901e-5],
  ["SS2", 100, 4.2537e-5, 1.2254e-5, 4.253e-5, 1.225e-5],
  ["SS2", 200, 1.0633e-5, 3.0634e-6, 1.063e-5, 3.063e-6],
  ["SS2", 1000, 4.2528e-7, 1.2254e-7, 4.252e-7, 1.225e-7],
  ["SS4", 50, 1.0346e-5, 4.535e-7, 1.034e-5, 4.535e-7],
  ["SS4", 100, 6.8354e-7, 2.8907e-8, 6.835e-7, 2.89e-8],
  ["SS4", 200, 4.3355e-8, 1.816e-9, 4.335e-8, 1.815e-9],
  ["SS2, linear flow first", 50, 1.6414e-4, 2.771e-5],
  ["SS4, linear flow first", 50, 3.8951e-6, 1.6069e-7],
];

const RELAXATION = [
  [100_000, 25, 1.4365e-4, 1.1937e-4, 1.436e-4, 1.193e-4],
  [100_000, 50, 3.5901e-5, 2.9837e-5, 3.59e-5, 2.983e-5],
  [100_000, 100, 8.8776e-6, 7.4516e-6, 8.877e-6, 7.451e-6],
  [100_000, 200, 2.1167e-6, 1.8563e-6, 2.116e-6, 1.856e-6],
  [1000, 10_000, 2.6293e-3, 8.0695e-4, 2.629e-3, 8.069e-4],
  [2500, 10_000, 4.2082e-4, 1.2897e-4, 4.208e-4, 1.289e-4],
  [5000, 10_000, 1.0521e-4, 3.2237e-5, 1.052e-4, 3.223e-5],
  [10_000, 10_000, 2.6302e-5, 8.0589e-6, 2.63e-5, 8.058e-6],
  [20_000, 10_000, 6.5752e-6, 2.0146e-6, 6.575e-6, 2.014e-6],
];

const RELAXATION_AT_THE_END = [
  [1000, 100, 2.6266e-3, 8.0597e-4],
  [100_000, 25, 7.5398e-5, 1.1937e-4],
];

function pair(quantities: Quantity[], [long, short, ...papers]: number[]): Value[] {
  return [long, short].map((computed, at) => ({ quantity: quantities[at], paper: papers[at], computed }));
}

export default {
  title: "Borluk, Muslu and Erbay (2007)",
  notes: `The scaled error weights each point by \`2 pi/N\` instead of the spacing, as the paper's split-step tables do. That
makes it 3.568 times smaller than the error of its relaxation tables. The paper cuts digits off instead of rounding.`,
  tolerance: 0.01,
  rows: [
    ...SPLITTING.map(([name, steps, ...figures]) =>
      row(name, resolution(1024, steps), pair([scaledError("long_wave"), scaledError("u1")], figures), steps === 50),
    ),
    ...RELAXATION.map(([intervals, steps, ...figures]) =>
      row("relaxation", resolution(intervals, steps), pair([staggeredError, l2Error("u1")], figures), false),
    ),
    ...RELAXATION_AT_THE_END.map(([intervals, steps, ...figures]) =>
      row(
        "relaxation",
        resolution(intervals, steps),
        pair([l2Error("long_wave"), l2Error("u1")], figures),
        intervals === 1000,
      ),
    ),
  ],
  coverage: {
    tables: [
      ["1, 2", "22 of 36 errors", "dt = 0.002 and 0.0005; SS4 at dt = 0.001"],
      ["3", "8 of 8 errors"],
      ["4", "10 of 10 errors"],
    ],
    remarks: `The errors that are left out have no NumPy figure. Five of them are below 1e-10, where rounding begins to show.`,
  },
  misprints: [
    { place: "(2.12)", printed: "`u_tt` in the remainder", correct: "the third derivative" },
    { place: "Below (2.15)", printed: "summation by parts without a factor", correct: "the right side needs `-1/h^2`" },
    {
      place: "(2.36) to (2.38)",
      printed: "SS1 takes the nonlinear flow first",
      correct: "the tables take the linear flow first",
    },
    {
      place: "(2.39), (2.40)",
      printed: "minus-plus before the `dt^2` term",
      correct: "plus-minus; as printed, SS2 and SS4 have order 1",
    },
    {
      place: "Tables 1 to 4",
      printed: "one L2 error",
      correct: "weights `2 pi/N` in Tables 1 and 2, and `h` in Tables 3 and 4",
    },
    { place: "Table 3", printed: "the long wave's error at t = 1", correct: "at `t = 1 - dt/2`" },
  ],
} satisfies Paper;

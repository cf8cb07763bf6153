import type { Paper, Row, Settings } from "./paper.js";
import { crankNicolson, method, resolution } from "./problems.js";
import { maxError } from "./quantities.js";

const split = (options: Record<string, string | number>) =>
  method("split-step", { ...options, long_wave: "staggered" });

export const METHODS = {
  CNI: crankNicolson("mean-density"),
  "3LE": method("leapfrog", { space: "central" }),
  HOP: method("hopscotch", { nonlinear: "neighbour-density" }),
  SSS: split({ order: 1, first: "nonlinear" }),
  BSP1: split({ order: 1, first: "linear" }),
  BSP2: split({ order: 2, first: "nonlinear" }),
  SRK5: split({ order: 1, first: "nonlinear", linear: "runge-kutta", stencil: 5 }),
  SRK3: split({ order: 1, first: "nonlinear", linear: "runge-kutta", stencil: 3 }),
  RK5: method("runge-kutta", { space: "five-point" }),
};

type Name = keyof typeof METHODS;

const PROBLEMS = {
  P1: ["chang-2008-plane-wave", {}],
  P2: ["chang-2008-plane-wave", { "parameters.wavenumber": "pi/(5*eps)" }],
  P3: ["chang-2008-soliton", {}],
} satisfies Record<string, [string, Settings]>;

const EXACT = { below: 1e-14 };

type Entry = [
  problem: keyof typeof PROBLEMS,
  eps: number,
  method: Name,
  intervals: number,
  dt: number,
  end: number,
  paper: number | string | undefined,
  computed: number | typeof EXACT,
];

const TABLES: Entry[] = [
  ["P1", 1, "CNI", 8, 0.03, 0.51, 1.57e-2, 1.574e-2],
  ["P1", 0.1, "CNI", 4, 0.0015, 0.501, 1.58e-2, 1.578e-2],
  ["P1", 0.01, "CNI", 5, 5e-5, 0.5, 1.62e-2, 1.358e-2],
  ["P1", 1, "3LE", 5, 0.06, 0.54, 1.81e-2, 1.813e-2],
  ["P1", 1, "HOP", 8, 4e-4, 0.5, 1.82e-2, 9.946e-3],
  ["P1", 1, "SSS", 4, 0.5, 0.5, "rounding", EXACT],
  ["P1", 1, "BSP1", 4, 0.5, 0.5, "rounding", EXACT],
  ["P1", 1, "BSP2", 4, 0.5, 0.5, "rounding", EXACT],
  ["P1", 1, "SRK5", 4, 0.5, 0.5, 1.07e-2, 1.073e-2],
  ["P1", 1e-5, "SRK5", 4, 0.5, 0.5, 1.01e-2, 1.073e-7],
  ["P1", 1, "RK5", 5, 0.1, 0.5, 1.66e-2, 1.666e-2],
  ["P2", 0.1, "SRK5", 80, 0.06, 1.02, 1.61e-2, 1.614e-2],
  ["P3", 1, "CNI", 1000, 0.006, 1.002, 9.28e-3, 9.32e-3],
  ["P3", 1, "3LE", 800, 3e-4, 1.0002, 8.74e-3, 8.761e-3],
  ["P3", 1, "HOP", 800, 2.5e-4, 1, undefined, 1.351e-2],
  ["P3", 0.1, "SSS", 256, 0.05, 1, 7.97e-3, 7.977e-3],
  ["P3", 0.01, "SSS", 512, 0.04, 1, 6.15e-3, 9.416e-3],
  ["P3", 0.1, "BSP1", 256, 0.05, 1, 8.02e-3, 8.018e-3],
  ["P3", 1, "BSP2", 64, 0.05, 1, 6.16e-4, 5.772e-4],
  ["P3", 0.1, "BSP2", 256, 0.05, 1, 3.91e-4, 3.896e-4],
  ["P3", 1, "SRK5", 167, 0.015, 1.005, 9.24e-3, 9.209e-3],
  ["P3", 1, "SRK3", 800, 8e-4, 1, 8.73e-3, 8.743e-3],
  ["P3", 1, "RK5", 200, 0.01, 1, 4.35e-3, 4.337e-3],
];

const COUPLED: [method: Name, short: number, long: number][] = [
  ["CNI", 3.13e-3, 8.499e-3],
  ["3LE", 3.128e-3, 8.498e-3],
  ["HOP", 7.299e-3, 5.792e-3],
  ["SSS", 2.178e-3, 1.053e-2],
  ["BSP1", 2.711e-3, 1.055e-2],
  ["BSP2", 2.208e-3, 1.054e-2],
  ["SRK5", 2.139e-3, 1.045e-2],
  ["SRK3", 3.242e-3, 7.266e-3],
  ["RK5", 2.167e-3, 1.045e-2],
];

function uncoupled([problem, eps, name, intervals, dt, end, paper, computed]: Entry): Row {
  const [example, set] = PROBLEMS[problem];
  return {
    problem: `${problem}, eps = ${eps}`,
    method: name,
    example,
    set: {
      ...set,
      "parameters.eps": eps,
      "time.end": end,
      ...METHODS[name],
      ...resolution(intervals, Math.round(end / dt)),
    },
    values: [{ quantity: maxError(), paper, computed }],
  };
}

function coupled([name, short, long]: (typeof COUPLED)[0]): Row {
  return {
    problem: "coupled",
    method: name,
    example: "chang-2008-coupled",
    set: { ...METHODS[name], ...resolution(400, 500) },
    values: [
      { quantity: maxError(), computed: short },
      { quantity: maxError("long_wave"), computed: long },
    ],
    quick: true,
  };
}

export default {
  title: "Chang, Wong and Lin (2008)",
  notes: `P1 and P2 are plane waves and P3 a soliton, here on [-10, 10]. The paper takes whole steps past its end time, and
so do these runs. Its figures look like single precision. Its long wave is constant in all three problems, so the coupled
problem is added to test the coupling.`,
  tolerance: 0.01,
  rows: [...TABLES.map(uncoupled), ...COUPLED.map(coupled)],
  coverage: {
    tables: [
      ["1", "11 of 38 runs", "eps < 1, except CNI at 0.1 and 0.01 and SRK5 at 1e-5"],
      ["2", "1 of 6 runs", "all but SRK5 at eps = 0.1"],
      ["3", "9 of 34 runs", "SSS and BSP1 at eps = 1; eps < 1, except SSS at 0.1 and 0.01, and BSP1 and BSP2 at 0.1"],
      ["4", "0 of 16 runs", "all"],
      ["5", "2 of 12 runs", "eps < 1"],
    ],
    remarks: `The counts are of the runs for which the paper prints figures. A run is checked by the error of its short wave. The long
wave's error and the drifts E1 and E2 are left out, and with them Table 4, which has no errors. Many of these are at the
level of the paper's rounding. The runs that are left out of the other tables have no NumPy figure.`,
  },
  misprints: [
    { place: "(1.6), (3.7)", printed: "no conjugates", correct: "one factor of each product is conjugated" },
    {
      place: "(2.4)",
      printed: "the long wave starts at `t = -dt/2` from its initial data",
      correct: "half a step back from them; as printed the order is 1",
    },
    { place: "(2.8)", printed: "3LE uses the long wave at `n+1/2`", correct: "at `n`; as printed the order is 1" },
    {
      place: "(2.12)",
      printed: "the shortcut `2 u^n - u^(n-1)` in HOP",
      correct: "it holds only while the potential is constant in time",
    },
    { place: "(2.16), (2.19)", printed: "exponent `-i eps/dt`", correct: "`-i dt/eps`" },
    { place: "(2.28)", printed: "the transform of level `n`", correct: "of the result of (2.27)" },
    { place: "Section 2.3", printed: "HOP is always stable", correct: "not in a negative potential" },
    {
      place: "Sections 2.4 to 2.7",
      printed: "SSS, SRK and BSP1 have order 2, RK5 order 4",
      correct: "order 1; RK5 has order 2 when the waves are coupled",
    },
    { place: "(4.2), (4.18), (4.19)", printed: "plus before the `k^2` term; `2p`", correct: "minus; `2p^2`" },
    {
      place: "(6.5)",
      printed: "`a = -2(alpha+c/lambda)`, `b = 2(c^2+eps omega-alpha)`, phase `alpha x/eps`",
      correct: "`a = 2(alpha+lambda/c)`, `b = 2(eps omega-alpha)-c^2`, phase `c x/eps`",
    },
    { place: "E2", printed: "the drift of a sum that is zero", correct: "the relative drift of the energy (3.5)" },
    { place: "Table 4", printed: "problems III to VI", correct: "IV to VII" },
    { place: "Figures 5 and 6", printed: "a bound state", correct: "the data lack the factor `exp(i k x)`" },
  ],
} satisfies Paper;

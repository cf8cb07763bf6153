import type { Paper, Row } from "./paper.js";
import { CHANG_1999, crankNicolson, method, resolution } from "./problems.js";
import { maxError } from "./quantities.js";
import { changRows } from "./split-step-rows.js";

const METHODS = {
  CN: crankNicolson("mean-density"),
  "conservative CN": crankNicolson("conservative"),
  "linearized I": crankNicolson("extrapolated-term"),
  "linearized II": crankNicolson("extrapolated"),
  leapfrog: method("leapfrog", { space: "central" }),
  "hopscotch I": method("hopscotch", { nonlinear: "neighbour-mean" }),
  "hopscotch II": method("hopscotch", { nonlinear: "extrapolated" }),
  FW: { ...method("leapfrog", { space: "fourier" }), "grid.boundary": "periodic" },
};

type Entry = [
  problem: keyof typeof CHANG_1999,
  method: keyof typeof METHODS,
  intervals: number,
  steps: number,
  paper: number | string | undefined,
  computed: number | "overflow",
];

const TABLES: Entry[] = [
  ["one", "CN", 600, 125, 0.0091, 0.009061],
  ["one", "leapfrog", 500, 1112, 0.0098, 0.01193],
  ["one", "hopscotch I", 300, 334, 0.0081, 0.008057],
  ["one", "linearized I", 600, 200, 0.0094, 0.009467],
  ["one", "linearized II", 600, 143, 0.0098, 0.009836],
  ["one", "hopscotch II", 600, 2000, 0.0097, 0.01121],
  ["one", "FW", 192, 250, 0.0011, 0.0007361],
  ["two", "CN", 800, 125, 0.0091, 0.009042],
  ["two", "leapfrog", 800, 1667, 0.0082, 0.008251],
  ["two", "hopscotch I", 400, 334, 0.0081, 0.00804],
  ["two", "linearized I", 800, 200, 0.0094, 0.009444],
  ["two", "linearized II", 800, 143, 0.0098, 0.009815],
  ["two", "hopscotch II", 1000, 2500, 0.0083, 0.008212],
  ["two", "FW", 256, 500, 0.005, 0.004973],
  ["wave-quintic", "CN", 50, 61, 0.0181, 0.01738],
  ["wave-quintic", "leapfrog", 50, 623, 0.006, 0.006093],
  ["wave-quintic", "hopscotch I", 100, 4858, 0.0179, 0.01892],
  ["wave-quintic", "linearized I", 100, 24288, "> 0.4", 0.001577],
  ["wave-quintic", "linearized II", 50, 61, 0.0176, 0.01738],
  ["wave-quintic", "hopscotch II", 50, 1215, 0.0098, 0.009712],
  ["wave-quintic", "FW", 8, 81, 0.0137, 0.01188],
  ["wave-sat", "CN", 100, 95, 0.0112, 0.01069],
  ["wave-sat", "hopscotch I", 50, 1178, 0.0105, 0.01034],
  ["wave-log", "CN", 50, 110, 0.0177, 0.01761],
  ["wave-log", "leapfrog", 50, 1404, 0.0142, 0.01417],
  ["wave-log", "hopscotch II", 50, 2737, 0.0174, 0.0173],
  ["gauss-quintic", "CN", 300, 500, 0.0314, 0.03632],
  ["gauss-quintic", "CN", 750, 500, 0.0082, 0.008083],
  ["gauss-quintic", "conservative CN", 750, 500, undefined, 0.00796],
  ["gauss-quintic", "leapfrog", 300, 6250, 0.0334, "overflow"],
  ["gauss-quintic", "leapfrog", 300, 15000, undefined, 0.03339],
  ["gauss-quintic", "hopscotch I", 375, 5000, 0.0472, 0.0477],
  ["gauss-quintic", "linearized I", 600, 50000, "> 0.4", 0.008265],
  ["gauss-quintic", "linearized II", 300, 250, 0.0397, 0.03926],
  ["gauss-quintic", "linearized II", 750, 500, 0.0067, 0.00664],
  ["gauss-quintic", "hopscotch II", 300, 5000, 0.0374, 0.03798],
  ["gauss-quintic", "FW", 96, 5000, 0.0076, "overflow"],
  ["gauss-quintic", "FW", 96, 20000, undefined, 9.362e-7],
  ["gauss-sat", "CN", 300, 500, 0.049, 0.04906],
  ["gauss-sat", "conservative CN", 300, 500, undefined, 0.04893],
  ["gauss-sat", "hopscotch I", 300, 1667, 0.0499, 0.004119],
  ["gauss-sat", "linearized II", 750, 625, 0.0099, 0.01059],
  ["gauss-sat", "hopscotch II", 375, 5000, 0.0376, 0.03812],
  ["gauss-log", "CN", 750, 500, 0.0094, 0.009312],
  ["gauss-log", "hopscotch I", 600, 5000, 0.0433, 0.04384],
  ["gauss-log", "linearized II", 300, 500, 0.0433, 0.04329],
];

function row([problem, name, intervals, steps, paper, computed]: Entry): Row {
  return {
    ...CHANG_1999[problem],
    method: name,
    set: { ...CHANG_1999[problem].set, ...METHODS[name], ...resolution(intervals, steps) },
    values: computed === "overflow" ? computed : [{ quantity: maxError(), paper, computed }],
    quick: problem === "one" || computed === "overflow" || (problem === "gauss-sat" && intervals === 300),
  };
}

export default {
  title: "Chang, Jia and Sun (1999)",
  notes: `The problems are one and two solitons, then a plane wave and a moving Gaussian under the quintic, saturable and
logarithmic nonlinearities. Steps are the paper's, shortened to divide the end time. The Fourier schemes run on a periodic
grid. The two runs that overflow are past their stability limits once the potential is counted, although the paper prints
errors for them (0.0334 and 0.0076).`,
  tolerance: 0.01,
  rows: [...TABLES.map(row), ...changRows],
  coverage: {
    tables: [
      ["I, II", "16 of 16 runs"],
      [
        "III",
        "13 of 24 runs",
        "saturable: all but CN and hopscotch I; logarithmic: all but CN, leapfrog and hopscotch II",
      ],
      [
        "IV",
        "11 of 24 runs",
        "quintic: FW, split-step; saturable: all but CN and both hopscotches; logarithmic: all but hopscotch I and linearized II",
      ],
      [
        "V",
        "7 of 21 runs",
        "quintic: leapfrog, both hopscotches; saturable: all but linearized II; logarithmic: all but CN and split-step",
      ],
    ],
    remarks: `A run is checked by its error; the drifts of its invariants are left out. In Table III, the spacings of FW and split-step
with the saturable and logarithmic terms do not divide the period. The other runs that are left out have no NumPy figure.`,
  },
  misprints: [
    { place: "Section 2.1", printed: "the cubic case is `q(s) = s`", correct: "`q(s) = -2s`" },
    {
      place: "Section 2.1 (ii)",
      printed: "a collision, solved exactly by (2.6)",
      correct: "the solitons move apart, and their sum is only nearly exact",
    },
    { place: "(1.12)", printed: "the gradient sum starts at `j = 1`", correct: "at `j = 0`" },
    {
      place: "Sections 3.2, 3.3, 3.7",
      printed: "stability limits without the potential",
      correct: "the limits in [methods.md](methods.md)",
    },
    {
      place: "Sections 3.8, 4.1",
      printed: "split-step has order 2 and is not conservative",
      correct: "order 1, and it keeps the mass",
    },
    { place: "Section 4.1", printed: "leapfrog keeps `sum v conj(u)`", correct: "only its real part" },
    {
      place: "Section 4.1",
      printed: "none of the eight schemes keeps the energy",
      correct: "CN does in the cubic case",
    },
    {
      place: "Sections 4.2, 5",
      printed: "linearized I has a phase error of order 1",
      correct: "it converges at order 2",
    },
    { place: "Section 4.3", printed: "the first three-level formula ends in `f U`", correct: "`2 f U`" },
    { place: "Table III", printed: "`h` = 0.3125 and 0.15625", correct: "neither divides the period 2" },
  ],
} satisfies Paper;

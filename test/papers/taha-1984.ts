import type { Paper, Row } from "./paper.js";
import { crankNicolson, method, resolution, TAHA } from "./problems.js";
import { maxError, modulusError } from "./quantities.js";
import { tahaRows } from "./split-step-rows.js";

const METHODS = {
  leapfrog: method("leapfrog", { space: "central" }),
  hopscotch: method("hopscotch", { nonlinear: "neighbour-mean" }),
  "implicit-explicit": crankNicolson("lagged"),
  CN: crankNicolson("trapezoidal"),
  "AL global": method("ablowitz-ladik", { variant: "global" }),
  "AL local": method("ablowitz-ladik", { variant: "local" }),
  FW: method("leapfrog", { space: "fourier" }),
};

type Case = [problem: keyof typeof TAHA, method: keyof typeof METHODS, intervals: number, steps: number];

const TABLES: [...Case, paper: number, modulus: number, complex: number][] = [
  ["S1", "leapfrog", 800, 1600, 0.00564, 0.005641, 0.008277],
  ["S1", "implicit-explicit", 800, 1000, 0.00577, 0.005775, 0.01067],
  ["S1", "CN", 800, 200, 0.00585, 0.005914, 0.008617],
  ["S1", "hopscotch", 500, 500, 0.00538, 0.005373, 0.005908],
  ["S1", "AL local", 667, 61, 0.0058, 0.005738, 0.005749],
  ["S1", "AL global", 800, 25, 0.00561, 0.00561, 0.01845],
  ["S1", "FW", 128, 385, 0.00513, 0.0002307, 0.0003084],
  ["S2", "leapfrog", 2000, 10000, 0.00931, 0.004683, 0.01049],
  ["S2", "implicit-explicit", 1333, 4546, 0.00759, 0.007596, 0.05761],
  ["S2", "CN", 2000, 91, 0.00971, 0.009749, 0.01264],
  ["S2", "hopscotch", 2000, 2500, 0.00963, 0.009629, 0.02928],
  ["S2", "AL local", 667, 34, 0.00695, 0.006574, 0.06087],
  ["S2", "AL global", 571, 84, 0.00937, 0.009174, 0.1575],
  ["S2", "FW", 256, 910, 0.0084, 0.0005297, 0.001667],
  ["S4", "CN", 1000, 250, 0.0738, 0.0734, 0.09244],
  ["S4", "AL local", 1000, 250, 0.0727, 0.07289, 0.2078],
  ["S4", "AL global", 333, 50, 0.07835, 0.07761, 1.563],
  ["S4", "FW", 128, 477, 0.06619, 0.1254, 0.2949],
  ["S6", "CN", 1333, 800, 0.14176, 0.1454, 0.3723],
  ["S6", "AL global", 333, 100, 0.14704, 0.1509, 11.42],
  ["H1", "leapfrog", 308, 695, 0.00265, 0.002609, 0.003608],
  ["H1", "implicit-explicit", 800, 1000, 0.0025, 0.002494, 0.003545],
  ["H1", "CN", 308, 63, 0.00272, 0.002753, 0.003872],
  ["H1", "hopscotch", 800, 2500, 0.00251, 0.002507, 0.003619],
  ["H1", "AL local", 571, 36, 0.00282, 0.002957, 0.00424],
  ["H1", "AL global", 500, 56, 0.00278, 0.002683, 0.00425],
  ["H1", "FW", 64, 353, 0.00266, 0.0001416, 0.0002329],
  ["H2", "leapfrog", 1250, 3907, 0.005, 0.004999, 0.01072],
  ["H2", "implicit-explicit", 1333, 5000, 0.00467, 0.01937, 0.03175],
  ["H2", "CN", 1333, 84, 0.00605, 0.006816, 0.01054],
  ["H2", "hopscotch", 2668, 10000, 0.00704, 0.007034, 0.01217],
  ["H2", "AL local", 2000, 100, 0.00381, 0.00379, 0.00704],
  ["H2", "AL global", 1333, 34, 0.00632, 0.00649, 0.02695],
  ["H2", "FW", 256, 834, 0.00564, 0.0002333, 0.001289],
  ["H3", "AL global", 2000, 200, 0.00406, 0.00406, 0.01746],
  ["H3", "FW", 256, 5000, 0.01024, 0.004073, 0.02985],
];

const REFINEMENTS: [...Case, complex: number][] = [
  ["S1", "AL global", 400, 20, 0.03554],
  ["S1", "AL global", 800, 40, 0.009011],
  ["S1", "AL global", 1600, 80, 0.002261],
  ["S1", "AL local", 400, 20, 0.03953],
  ["S1", "AL local", 800, 40, 0.009674],
  ["S1", "AL local", 1600, 80, 0.002404],
  ["S1", "CN", 400, 20, 0.06728],
  ["S1", "CN", 800, 40, 0.01658],
  ["S1", "CN", 1600, 80, 0.004129],
];

function row([problem, name, intervals, steps]: [...Case, ...number[]], values: Row["values"], quick = false): Row {
  const set = { ...TAHA[problem].set, ...METHODS[name], ...resolution(intervals, steps) };
  return { ...TAHA[problem], method: name, set, values, quick };
}

export default {
  title: "Taha and Ablowitz (1984)",
  notes: `S1, S2, S4 and S6 are the single solitons of those amplitudes, and H1 to H3 the three pairs. Grids and steps are
the paper's, adjusted to fit the interval and the end time. The paper's error compares moduli, which hides an error in the
phase, so the complex error is given too. Its Fornberg-Whitham (FW) errors fit a comparison with the exact solution one step
too early.`,
  tolerance: 0.01,
  rows: [
    ...TABLES.map((entry) => {
      const [problem, , , , paper, modulus, complex] = entry;
      const values = [
        { quantity: modulusError, paper, computed: modulus },
        { quantity: maxError(), computed: complex },
      ];
      return row(entry, values, problem === "S1");
    }),
    ...REFINEMENTS.map((entry) => row(entry, [{ quantity: maxError(), computed: entry[4] }])),
    ...tahaRows,
  ],
  coverage: {
    tables: [
      ["I, II, V, VI", "32 of 32 runs"],
      ["III", "5 of 5 runs"],
      ["IV", "3 of 5 runs", "AL local, FW"],
      ["VII", "3 of 5 runs", "CN, AL local"],
    ],
    remarks: `A run is checked by its error at the end time. Its errors at earlier times and the drifts of its two invariants are left
out, like the four runs above, for want of NumPy figures.`,
  },
  misprints: [
    {
      place: "Tables",
      printed: "the error is the largest modulus of the difference",
      correct: "the largest difference of the moduli",
    },
    { place: "(1.3)", printed: "exponent `-t(...)`", correct: "`-i(...)`" },
    {
      place: "(1.7), (1.9)",
      printed: "`P_i+P_j*` and `(P_i*-P_i*)^2`",
      correct: "`(P_i+P_j*)^(-2)` and `(P_i*-P_j*)^2`",
    },
    {
      place: "(2.1)",
      printed: "no `i` on the left, `q^2`, level `m-`",
      correct: "a factor `i`, `abs(q)^2`, level `m-1`",
    },
    { place: "(2.2), (2.3)", printed: "error `O(dt^2+h^2)`", correct: "there is also a term `dt^2/h^2`" },
    {
      place: "(2.5)",
      printed: "no equals sign; last factor `q_n`",
      correct: "`=` after the time difference; `q_(n+1)`",
    },
    { place: "(2.7)", printed: "`lambda = dt/(2h^2)`", correct: "`dt/h^2`" },
    {
      place: "(2.10)",
      printed: "no `i/dt` on the left; `q_(n+1)* q_(n+1)` at the new level",
      correct: "`q_n* q_(n+1)`; as printed the order is 1",
    },
    {
      place: "(2.11), (2.12)",
      printed: "signs, conjugates and terms are lost",
      correct: "(2.10) without its sums and products",
    },
    { place: "(2.23) to (2.25)", printed: "order 2 in time", correct: "order 1" },
    { place: "(2.27)", printed: "stable for every step", correct: "only without the nonlinear term" },
  ],
} satisfies Paper;

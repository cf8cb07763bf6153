import { PsigridError } from "../../src/errors.js";
import type { Paper, Quantity, Row, Settings } from "./paper.js";
import { crankNicolson, method, resolution } from "./problems.js";
import { distance, distanceTo, lineOf, maxError, maxModulus } from "./quantities.js";
import { ciegisRows } from "./split-step-rows.js";

const WALLS = { "grid.boundary": "dirichlet" };
const FOURTH_ORDER = { ...method("split-step", { order: 4 }), "grid.boundary": "periodic" };
const CONVERGED_COLLISION = { ...FOURTH_ORDER, "time.steps": 2000 };
const fromConverged = distanceTo("max distance from a converged run", CONVERGED_COLLISION);

/** Each of the paper's splitting steps is half of a symmetric one. */
function splitting(intervals: number, paperSteps: number, options = {}): Settings {
  return { ...method("split-step", { first: "linear", ...options }), ...resolution(intervals, paperSteps / 2) };
}

function collision(name: string, set: Settings, quantity: Quantity, paper: number, computed: number): Row {
  return {
    problem: "collision",
    method: name,
    example: "ciegis-collision",
    set,
    values: [{ quantity, paper, computed }],
  };
}

function conservative(intervals: number, steps: number): Settings {
  return { ...crankNicolson("conservative"), ...WALLS, ...resolution(intervals, steps) };
}

/** Richardson's extrapolation from 3200 and 6400 steps removes the error in time. */
const spaceError: Quantity = {
  name: "max distance from a converged run, as dt tends to 0",
  async measure(run, rerun) {
    const coarse = lineOf(await rerun({ "time.steps": 3200 }));
    const limit = lineOf(run).map(({ re, im }, j) => ({
      re: (4 * re - coarse[j].re) / 3,
      im: (4 * im - coarse[j].im) / 3,
    }));
    return distance(limit, lineOf(await rerun(CONVERGED_COLLISION)));
  },
};

const TABLE_2 = [
  [512, 0.3153, 0.3159],
  [1024, 0.0772, 0.07744],
  [2048, 0.019, 0.01923],
  [4096, 0.0046, 0.0048],
  [8192, 0.0011, 0.001199],
].map(([intervals, paper, computed]) => collision("(21)", conservative(intervals, 6400), spaceError, paper, computed));

const TABLE_3 = [
  ...[
    [2048, 800, 0.00675, 6.006e-3],
    [4096, 1600, 0.00154, 1.504e-3],
    [8192, 800, 0.01641, 0.01567],
    [8192, 1600, 0.00305, 3.026e-3],
    [8192, 3200, 0.00038, 3.761e-4],
    [8192, 6400, 0.00094, 9.342e-4],
    [16384, 6400, 0.0001, 9.399e-5],
  ].map(([intervals, steps, paper, computed]) =>
    collision("(21)", conservative(intervals, steps), fromConverged, paper, computed),
  ),
  ...[
    [1024, 800, 0.022, 0.02204],
    [2048, 1600, 0.00669, 6.697e-3],
    [4096, 3200, 0.00176, 1.764e-3],
    [8192, 800, 0.0776, 0.07768],
    [8192, 1600, 0.0203, 0.02033],
    [8192, 3200, 0.00431, 4.316e-3],
    [8192, 6400, 0.00045, 4.472e-4],
  ].map(([intervals, steps, paper, computed]) => {
    const set = { ...splitting(intervals, steps, { linear: "crank-nicolson" }), ...WALLS };
    return { ...collision("(23)", set, fromConverged, paper, computed), quick: intervals === 1024 };
  }),
];

const fromFineGrid = distanceTo("max distance from 2048 intervals", { "grid.intervals": 2048 });
const SPECTRAL_ACCURACY = [
  collision("(24)", splitting(256, 200_000), fromFineGrid, 4.12e-4, 4.129e-4),
  collision("(24)", splitting(512, 200_000), fromFineGrid, 6.36e-7, 7.578e-8),
];

function solitary(name: string, set: Settings, paper: string, computed: number | "overflow", tolerance?: number): Row {
  return {
    problem: "solitary wave",
    method: name,
    example: "ciegis-solitary-wave",
    set,
    values: computed === "overflow" ? computed : [{ quantity: maxError(), paper, computed, tolerance }],
    quick: set["grid.intervals"] === 256,
  };
}

function fehlberg(intervals: number, steps: number, options = {}): Settings {
  return {
    ...method("runge-kutta", { tableau: "fehlberg", derivative_modes: 60, ...options }),
    ...resolution(intervals, steps),
  };
}

const SOLITARY = [
  solitary("(33), all modes", splitting(512, 400), "unstable", 6.708e-5),
  solitary("(33), all modes", splitting(1024, 400), "unstable", 6.714e-5),
  solitary("(36), J0 = J1 = 60", fehlberg(256, 100, { dispersion_modes: 60 }), "about 1e-6", 1.724e-6),
  solitary("(36), J0 = J1 = 60", fehlberg(1024, 100, { dispersion_modes: 60 }), "about 1e-6", 1.845e-6),
  solitary("(36), J0 = 60", fehlberg(256, 300), "unstable", "overflow"),
  // Known to two digits.
  solitary("(36), J0 = 60", fehlberg(256, 400), "stable", 1.2e-3, 0.05 / 1.2),
  solitary("(36), J0 = 60", fehlberg(256, 800), "stable", 3.6e-6, 0.05 / 3.6),
  solitary("(36), J0 = 60", fehlberg(512, 3000), "unstable", "overflow"),
  solitary("(36), J0 = 60", fehlberg(1024, 18_000), "unstable", "overflow"),
];

function dispersive(name: string, eps: number, set: Settings, value: Row["values"][0]): Row {
  const example = "ciegis-third-order-dispersion";
  return {
    problem: `dispersion ${eps}`,
    method: name,
    example,
    set: { "parameters.eps": eps, ...set },
    values: [value] as never,
  };
}

const APPROXIMATION = "sech(x)*exp(i*eps*(2*x-3*tanh(x)))";
const LONG = { "time.end": 500 };
const fromApproximation = { ...maxError(), name: "max distance from the approximate solution" };
const inTime = distanceTo("max distance from a converged run", { ...FOURTH_ORDER, "time.steps": 10_000 });

const THIRD_ORDER = [
  dispersive("(33)", 0.02, splitting(128, 50_000), { quantity: inTime, paper: "about 1e-4", computed: 1.425e-4 }),
  dispersive("(33)", 0.02, splitting(256, 50_000), { quantity: inTime, paper: "about 1e-4", computed: 1.438e-4 }),
  ...[
    [0.02, 0.0619, 0.0609, 0.06152, 0.02505],
    [0.01, 0.0164, 0.0153, 0.01599, 3.179e-3],
    [0.005, 0.0048, 3.697e-3, 4.406e-3, 4.125e-4],
  ].flatMap(([eps, paper, converged, split, restarted]) => {
    const fine = (intervals: number) => ({ ...FOURTH_ORDER, ...LONG, ...resolution(intervals, 25_000) });
    const quantity = fromApproximation;
    return [
      dispersive("converged in time", eps, fine(512), { quantity, paper, computed: converged }),
      dispersive("(33)", eps, { ...splitting(512, 250_000), ...LONG }, { quantity, computed: split }),
      dispersive(
        "converged, started from it",
        eps,
        { ...fine(256), "initial.u": APPROXIMATION },
        { quantity, computed: restarted },
      ),
    ];
  }),
];

/** Bisects for the fewest steps at which `quantity` is within `bound`, between 10% below and above the row's. */
function fewestSteps(quantity: Quantity, bound: number): Quantity {
  return {
    name: `fewest steps for ${quantity.name} up to ${bound}`,
    async measure(run, rerun) {
      const suffices = async (steps: number) => {
        try {
          return (await quantity.measure(await rerun({ "time.steps": steps }), rerun)) <= bound;
        } catch (error) {
          if (error instanceof PsigridError && error.kind === "numerical") return false;
          throw error;
        }
      };
      let tooFew = Math.floor(0.9 * run.summary.steps) - 1;
      let enough = Math.ceil(1.1 * run.summary.steps);
      while (enough - tooFew > 1) {
        const middle = Math.floor((tooFew + enough) / 2);
        if (await suffices(middle)) enough = middle;
        else tooFew = middle;
      }
      return enough;
    },
  };
}

/** One Fourier mode, i u' = (pi n)^2 u/2: a constant field in a constant potential, on a box too wide to disperse. */
function oneMode(tableau: string, quantity: Quantity, papers: number[], counts: number[]): Row[] {
  return [1, 2, 4, 8].map((n, at) => ({
    problem: `mode ${n}`,
    method: tableau === "classical" ? "RK4" : "Fehlberg",
    example: "ciegis-third-order-dispersion",
    set: {
      ...method("runge-kutta", { tableau }),
      ...resolution(4, counts[at]),
      equation: { kinetic: 0.5, potential: `(pi*${n})^2/2` },
      "initial.u": 1,
      "exact.u": `exp(-i*t*(pi*${n})^2/2)`,
      "time.end": 5,
    },
    values: [{ quantity, paper: papers[at], computed: counts[at] }],
    quick: n === 1 && counts[at] > 100,
  }));
}

const bounded = fewestSteps(maxModulus(), 2.1);
const accurate = fewestSteps(maxError(), 1.22e-4);
const TABLE_1 = [
  ...oneMode("classical", bounded, [9, 35, 140, 560], [9, 35, 140, 559]),
  ...oneMode("fehlberg", bounded, [11, 66, 400, 2200], [8, 71, 400, 2169]),
  ...oneMode("classical", accurate, [160, 900, 5120, 28_800], [159, 895, 5059, 28_618]),
  ...oneMode("fehlberg", accurate, [100, 565, 3200, 17_920], [101, 564, 3178, 17_949]),
];

export default {
  title: "Čiegis, Amiranashvili and Radziunas (2013)",
  notes: `Methods go by their equation numbers. One \`split-step\` step is two of the paper's, so the steps shown for (23),
(24) and (33) are half of its N. Errors in space and time partly cancel in the rows of (21) and (23). The two stable runs
of (36) without J1 are known to two digits only, which explains the largest difference.`,
  tolerance: 0.01,
  rows: [...TABLE_1, ...TABLE_2, ...TABLE_3, ...ciegisRows, ...SPECTRAL_ACCURACY, ...SOLITARY, ...THIRD_ORDER],
  coverage: {
    tables: [
      ["1", "16 of 16 step counts"],
      ["2, 4, 6, 8", "23 of 23 errors"],
      ["3", "16 of 24 errors", "the two rows corrected for the error in space"],
      ["5, 7", "0 of 6 step counts", "all"],
    ],
    remarks: `Two runs of Table 3 stand in it twice, and its corrected errors are its other entries shifted by 0.0011. Tables 5 and 7
count adaptive steps, for which the paper gives no controller. Table 8 is checked by runs converged in time, not by (36).`,
  },
  misprints: [
    { place: "Section 3.2, S and H", printed: "`sigma1`, `sigma2`", correct: "the two exchanged" },
    { place: "(33)", printed: "read as operators, N acts first", correct: "Table 6 has L acting first" },
    { place: "(35), second term", printed: "`sigma1`", correct: "`sigma2`" },
    { place: "(36)", printed: "`+i F(D U - f U)`", correct: "`-i F(D U + f U)`" },
    { place: "(36) with J1 = 60", printed: "stable for every step", correct: "a step limit remains" },
    { place: "(40), phase", printed: "`3 tanh`", correct: "`3 A tanh`" },
    { place: "J0, J1", printed: "degrees J0/2 and J1/2", correct: "the modes up to J0 and J1 on either side" },
  ],
} satisfies Paper;

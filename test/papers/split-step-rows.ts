// The rows of three papers that the split-step scheme answers for.
import type { Quantity, Row, Settings } from "./paper.js";
import { CHANG_1999, method, resolution, TAHA } from "./problems.js";
import { distanceTo, maxError, modulusError } from "./quantities.js";

const FIRST_ORDER = { ...method("split-step", { order: 1 }), "grid.boundary": "periodic" };

function row(setup: (typeof TAHA)["S1"], name: string, set: Settings, values: Row["values"], quick: boolean): Row {
  return { ...setup, method: name, set: { ...setup.set, ...set }, values, quick };
}

const TAHA_TABLES = [
  ["S1", 128, 50, 0.00466, 0.004663, 0.008065],
  ["S2", 256, 209, 0.00464, 0.004655, 0.01316],
  ["S4", 128, 143, 0.05859, 0.05797, 0.6695],
  ["S6", 256, 223, 0.1318, 0.1363, 4.876],
  ["H1", 64, 500, 0.00251, 0.002506, 0.003286],
  ["H2", 256, 1000, 0.00598, 0.007599, 0.008813],
  ["H3", 256, 2500, 0.00512, 0.005248, 0.02809],
] as const;

export const tahaRows: Row[] = [
  ...TAHA_TABLES.map(([problem, intervals, steps, paper, modulus, complex]) => {
    const values = [
      { quantity: modulusError, paper, computed: modulus },
      { quantity: maxError(), computed: complex },
    ];
    return row(TAHA[problem], "split-step", { ...FIRST_ORDER, ...resolution(intervals, steps) }, values, steps <= 1000);
  }),
  ...[
    [50, 3.575e-4],
    [100, 8.944e-5],
  ].map(([steps, computed]) => {
    const set = { ...method("split-step"), ...resolution(512, steps) };
    return row(TAHA.S1, "split-step, order 2", set, [{ quantity: maxError(), computed }], true);
  }),
];

const CHANG_TABLES = [
  ["one", 192, 250, 0.0038, 0.001624],
  ["two", 256, 1000, 0.0087, 0.004886],
  ["wave-quintic", 16, 122, 0.0185, { below: 1e-13 }],
  ["gauss-quintic", 192, 7143, 0.0094, 0.0006883],
  ["gauss-log", 96, 6250, 0.0051, 0.0008751],
] as const;

export const changRows: Row[] = CHANG_TABLES.map(([problem, intervals, steps, paper, computed]) => {
  const set = { ...FIRST_ORDER, ...resolution(intervals, steps) };
  return row(CHANG_1999[problem], "split-step", set, [{ quantity: maxError(), paper, computed }], steps <= 1000);
});

/** Each of the paper's steps is half of a symmetric one. */
function ciegisRow(isCollision: boolean, quantity: Quantity, [intervals, paperSteps, paper, computed]: number[]): Row {
  const options = { first: "linear", ...(!isCollision && { derivative_modes: 60 }) };
  return {
    problem: isCollision ? "collision" : "solitary wave",
    method: isCollision ? "(24)" : "(33), J0 = 60",
    example: isCollision ? "ciegis-collision" : "ciegis-solitary-wave",
    set: { ...method("split-step", options), "grid.boundary": "periodic", ...resolution(intervals, paperSteps / 2) },
    values: [{ quantity, paper, computed }],
    quick: intervals <= 512 && paperSteps <= 400,
  };
}

const fromConverged = distanceTo("max distance from a converged run", { "method.order": 4, "time.steps": 2000 });

const TABLE_4 = [
  [512, 400, 0.6466, 0.6466],
  [512, 800, 0.1934, 0.1934],
  [512, 1600, 0.0506, 0.05064],
  [512, 3200, 0.0128, 0.01281],
  [512, 6400, 0.00321, 3.213e-3],
];

const TABLE_6 = [
  [256, 100, 1.077e-3, 1.077e-3],
  [256, 200, 2.672e-4, 2.672e-4],
  [256, 400, 6.667e-5, 6.67e-5],
  [256, 800, 1.665e-5, 1.665e-5],
  [256, 1600, 4.15e-6, 4.15e-6],
  [1024, 100, 1.082e-3, 1.083e-3],
  [1024, 200, 2.686e-4, 2.686e-4],
  [1024, 400, 6.702e-5, 6.705e-5],
  [1024, 800, 1.676e-5, 1.676e-5],
  [1024, 1600, 4.197e-6, 4.197e-6],
];

export const ciegisRows: Row[] = [
  ...TABLE_4.map((entry) => ciegisRow(true, fromConverged, entry)),
  ...TABLE_6.map((entry) => ciegisRow(false, maxError(), entry)),
];

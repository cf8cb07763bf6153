import { l2Distance } from "../operators/galerkin/polynomials.js";
import type { Paper, Quantity, Row, Settings, Value } from "./paper.js";
import { method, resolution } from "./problems.js";
import { invariant, maxModulus } from "./quantities.js";

const EXAMPLES = { "4.1": "yi-attractive", "4.2": "yi-vortex", periodic: "poisson-periodic" };

type Case = [
  problem: keyof typeof EXAMPLES,
  degree: number,
  wallPenalty: number | undefined,
  cells: number,
  steps: number,
];

const againstHalvedCells: Quantity = {
  name: "L2 distance from halved cells",
  measure: async (run, rerun) => l2Distance(run, await rerun({ "grid.intervals": 2 * run.axes[0].intervals })),
};

const TABLE_1: [...Case, paper: number | undefined, computed?: number][] = [
  ["4.1", 1, 10, 50, 100, 1.7534e-1, 1.7513e-1],
  ["4.1", 1, 10, 100, 100, 4.4228e-2, 4.4208e-2],
  ["4.1", 1, 10, 200, 100, 1.1066e-2],
  ["4.1", 2, 10, 50, 100, 3.1607e-3, 3.184e-3],
  ["4.1", 2, 10, 100, 100, 3.4212e-4, 3.4901e-4],
  ["4.1", 2, 10, 200, 100, 3.9861e-5, 4.1632e-5],
  ["4.1", 1, 10, 50, 10, undefined, 1.6766e-1],
  ["4.1", 1, 10, 50, 50, undefined, 1.7495e-1],
  ["4.1", 1, 10, 50, 200, undefined, 1.7542e-1],
];

const END_VALUES: [...Case, mass: number, energy: number, modulus: number][] = [
  ["4.1", 1, 10, 50, 100, 15.70667282, 113.9082358, 4.6030434],
  ["4.1", 1, 10, 100, 100, 15.70788175, 110.3980539, 4.6558083],
  ["4.1", 2, 10, 50, 100, 15.70795867, 109.3551137, 4.6726812],
  ["4.1", 2, 20, 50, 100, 15.70795867, 109.3551137, 4.6749093],
  ["4.1", 2, 10, 100, 100, 15.7079632, 109.3300298, 4.6742608],
  ["4.1", 3, 10, 50, 100, 15.70796326, 109.3285558, 4.6741901],
  ["4.2", 2, 10, 40, 100, 1.999999849, 1117.40467, 0.46283102],
  ["4.2", 2, 20, 40, 100, 1.999999849, 1117.40461, 0.46281841],
  ["4.2", 2, 10, 40, 1000, 1.999999849, 1117.40467, 0.48948076],
  ["4.2", 2, 10, 80, 100, 1.999999998, 1117.404639, 0.46217323],
  ["periodic", 1, undefined, 16, 100, 42.24142546, 36.79604775, 1.4059259],
  ["periodic", 2, undefined, 16, 100, 42.24190495, 36.78734046, 1.3750043],
  ["periodic", 3, undefined, 16, 100, 42.24190683, 36.78677111, 1.3744159],
];

function row([problem, degree, wallPenalty, cells, steps]: [...Case, ...unknown[]], values: Value[]): Row {
  const isLong = steps === 1000;
  const set: Settings = {
    ...method("galerkin", { degree, ...(wallPenalty && { wall_penalty: wallPenalty }) }),
    ...resolution(cells, steps),
    ...(isLong && { "time.end": 10 }),
  };
  return {
    problem: isLong ? `${problem} to t = 10` : problem,
    method: `Q${degree}${wallPenalty === 20 ? ", default wall penalty" : ""}`,
    example: EXAMPLES[problem],
    set,
    values,
    quick:
      steps === 10 || problem === "periodic" || (problem === "4.2" && cells === 40 && wallPenalty === 10 && !isLong),
  };
}

export default {
  title: "Yi and Liu (2021)",
  notes:
    "Both penalties are 10, as in the paper, unless a row has the default wall penalty of 20. The distances are those " +
    "of the paper's Table 1, which states no step. With dt = 0.001 its Q1 entries are met to 0.12%, but its Q2 entries " +
    "are not reproduced: psigrid and NumPy are both 0.7%, 2.0% and 4.4% above them. The Q2 distances depend on the " +
    "step by as much: for dt = 0.004, 0.002 and 0.001, NumPy gives 3.44e-3, 3.06e-3 and 3.18e-3 on 50 cells, and " +
    "3.35e-4, 3.43e-4 and 3.49e-4 on 100. No step that was tried gives all three printed entries. " +
    "psigrid leaves out the paper's term in `beta1`, which spoils the conservation of energy and moves the first Q2 entry by " +
    "0.1%. The mass, the energy, max abs(u) over the Gauss points and the periodic problem are not in the paper; they " +
    "are held to a relative 1e-6.",
  tolerance: 0.005,
  rows: [
    ...TABLE_1.map((entry) => row(entry, [{ quantity: againstHalvedCells, paper: entry[5], computed: entry[6] }])),
    ...END_VALUES.map((entry) =>
      row(
        entry,
        [invariant("mass"), invariant("energy"), maxModulus()].map((quantity, index) => ({
          quantity,
          computed: entry[5 + index],
          tolerance: 1e-6,
        })),
      ),
    ),
  ],
  coverage: {
    tables: [["1", "6 of 6 distances"]],
    remarks: `The paper has no other table. The finest Q1 distance is held to the paper and the others to NumPy, all to 0.5%.`,
  },
  misprints: [
    {
      place: "The scheme and the energies",
      printed: "a = 1, while the examples have a = 1/2",
      correct: "the whole form, penalty included, is multiplied by a",
    },
    { place: "Table 1", printed: "the error of the real or imaginary part", correct: "the complex L2 norm" },
    { place: "Table 1", printed: "a row for k = 3 is announced", correct: "there is none" },
    {
      place: "(2.12a), (2.12b)",
      printed: "no penalty on the periodic seam",
      correct: "the seam is an ordinary face; otherwise the form is indefinite",
    },
    { place: "(2.12d)", printed: "`beta`", correct: "`beta0`" },
    { place: "Theorem 2.1", printed: "the energy is conserved for any `beta1`", correct: "only for `beta1 = 0`" },
    { place: "The iteration", printed: "`Phi` outside the inner product", correct: "inside, as in (2.19a)" },
    { place: "The first `Psi`", printed: "the density", correct: "its projection" },
    { place: "Remark 3.1", printed: "the penalty may be 0", correct: "the form is then indefinite" },
  ],
} satisfies Paper;

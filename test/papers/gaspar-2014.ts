import type { Paper, Row } from "./paper.js";
import { method } from "./problems.js";
import { maxError } from "./quantities.js";

const PROBLEMS = {
  "Example 1, zero walls": { example: "gaspar-packet", set: { "walls.u": 0 } },
  "Example 1, exact walls": { example: "gaspar-packet", set: {} },
  "Example 1 to t = 0.25": { example: "gaspar-packet", set: { "walls.u": 0, "time.end": 0.25 } },
  "Example 2": { example: "gaspar-potential", set: {} },
  "Example 3": { example: "gaspar-plane-wave", set: {} },
  "oblique soliton": { example: "oblique-soliton", set: {} },
  "forced wave": { example: "forced-wave", set: {} },
};

const TREATMENTS = { "(20)": "midpoint-explicit", "(21)": "midpoint", "(23)": "relaxation" };

type Case = [problem: keyof typeof PROBLEMS, treatment: keyof typeof TREATMENTS | "", intervals: number | number[]];

const TABLE: [...Case, steps: number, central: number, compact: number, adi: number, quick?: true][] = [
  ["Example 1, zero walls", "", 128, 100, 8.083e-2, 2.917e-2, 2.917e-2],
  ["Example 1, zero walls", "", 256, 200, 3.067e-2, 2.918e-2, 2.918e-2],
  ["Example 1, exact walls", "", 128, 100, 8.258e-2, 1.48e-2, 1.467e-2],
  ["Example 1, exact walls", "", 256, 200, 2.537e-2, 3.099e-3, 3.081e-3],
  ["Example 1 to t = 0.25", "", 128, 50, 4.94e-2, 2.478e-3, 2.354e-3, true],
  ["Example 2", "", 16, 50, 3.239e-5, 1.036e-6, 1.468e-5],
  ["Example 2", "", 32, 200, 1.767e-5, 4.633e-8, 9.422e-7],
  ["Example 2", "", [40, 24], 100, 2.334e-5, 1.827e-7, 4.134e-6, true],
  ["Example 2", "", 128, 100, 1.068e-6, 1.848e-7, 4.146e-6],
  ["Example 3", "(20)", 32, 50, 1.532e-2, 1.331e-4, 3.786e-4],
  ["Example 3", "(20)", 64, 100, 3.889e-3, 3.934e-5, 1.012e-4],
  ["Example 3", "(21)", 32, 50, 1.532e-2, 1.331e-4, 1.331e-4, true],
  ["Example 3", "(23)", 32, 50, 1.556e-2, 1.121e-4, 1.122e-4],
  ["oblique soliton", "(20)", [48, 30], 50, 2.037e-2, 1.483e-4, 4.514e-4, true],
  ["oblique soliton", "(23)", [48, 30], 50, 2.125e-2, 8.58e-4, 7.276e-4, true],
  ["forced wave", "", [24, 18], 40, 2.135e-3, 7.054e-5, 6.911e-5, true],
  ["forced wave", "", [48, 36], 80, 5.164e-4, 1.698e-5, 1.626e-5],
];

const rows = TABLE.flatMap(([problem, treatment, intervals, steps, central, compact, adi, quick]): Row[] => {
  const { example, set } = PROBLEMS[problem];
  const row = (name: string, scheme: string, options: object, computed: number): Row => ({
    problem,
    method: treatment ? `${name}, with ${treatment}` : name,
    example,
    set: {
      ...set,
      ...method(scheme, { ...options, ...(treatment && { nonlinear: TREATMENTS[treatment] }) }),
      "grid.intervals": intervals,
      "time.steps": steps,
    },
    values: [{ quantity: maxError(), computed }],
    quick,
  });
  return [
    ...["fft", "multigrid"].flatMap((solver) => [
      row(`(6) by ${solver}`, "crank-nicolson", { space: "central", solver }, central),
      row(`(7) by ${solver}`, "crank-nicolson", { space: "compact", solver }, compact),
    ]),
    row("ADI (8)", "adi", { phase: "factored" }, adi),
  ];
});

export default {
  title: "Gaspar, Rodrigo, Čiegis and Mirinavičius (2014)",
  notes:
    "The paper gives timings and no errors. (6) is central and (7) compact Crank-Nicolson; (20), (21) and (23) are " +
    "`midpoint-explicit`, `midpoint` and `relaxation`. The oblique soliton and the forced wave are not from the paper: " +
    "they add a varying density, a source, a moving potential and a negative `kinetic`.",
  tolerance: 0.002,
  rows,
  coverage: {
    tables: [
      ["1, 4", "nothing", "computing times"],
      ["2, 3", "nothing", "computing times; 30 predicted convergence factors"],
      ["5", "nothing", "computing times; 20 counts of iterations"],
    ],
    remarks: `The rows below check the paper's schemes and problems, but no entry of its tables. The factors of Tables 2 and 3 depend on
nine ratios \`tau/h^2\`, at which [the tests of \`lfa\`](../test/studies/lfa.test.ts) hold psigrid to NumPy. That agrees with
Table 2 to 0.007; Table 3 has a sequential smoother, which psigrid does not use. The counts of Table 5 seem to be of
V-cycles rather than of nonlinear iterations.`,
  },
  misprints: [
    { place: "Example 2, solution", printed: "`cosh(x) cos(y)` as the denominator", correct: "`cosh(x) cosh(y)`" },
    {
      place: "Example 1",
      printed: "zero walls up to t = 1",
      correct: "the solution reaches 0.029 on the left wall, and no run with zero walls gets below that error",
    },
    {
      place: "ADI (8)-(10)",
      printed: "no wall values for the intermediate field",
      correct:
        "they are the y factor applied to the wall data; the wall data alone give 18 times the error on Example 2",
    },
    { place: "Theorem 1, beta", printed: "`lambda_m + q`", correct: "`lambda_m + q gamma_m`" },
    {
      place: "Section 4.2",
      printed: "the convergence factors do not depend on `tau/h^2`",
      correct: "they depend on the step and the spacing through that ratio alone",
    },
  ],
} satisfies Paper;

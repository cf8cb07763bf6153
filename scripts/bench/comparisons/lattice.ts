// A vortex lattice by the search and by imaginary time, from one start.
import type { RunFile } from "../../../src/problem/run-file.js";
import { type Solution, solve } from "../../../src/run/solve.js";
import type { Comparison } from "../harness.js";

const POINTS = 256;
const LATTICE: RunFile = {
  grid: { x: [-16, 16], y: [-16, 16], intervals: POINTS },
  equation: { kinetic: 0.5, potential: "(x^2+y^2)/2", nonlinearity: "1000*rho", rotation: 0.9 },
  initial: { u: "normalize((0.1 + 0.9*(x-0.3 + i*(y-0.1)))*exp(-(x^2+1.1*y^2)/40))" },
};
/** Of split-step, which is unstable at 0.08. A step of interaction-picture takes four times H, and must be far shorter. */
const STEPS = [0.07, 0.05];
/** Imaginary time is stopped after so many times the search's seconds. */
const MOST_RATIO = 12;
const SETTLED = 1e-6;

/** The turns of the phase round the cells within a radius of 8. */
function countVortices(u: Float64Array): number {
  const phase = (i: number, j: number): number => Math.atan2(u[2 * (j * POINTS + i) + 1], u[2 * (j * POINTS + i)]);
  let turns = 0;
  for (let j = 0; j < POINTS; j++) {
    for (let i = 0; i < POINTS; i++) {
      if (Math.hypot(i - POINTS / 2, j - POINTS / 2) > POINTS / 4) continue;
      const corners = [phase(i, j), phase(i + 1, j), phase(i + 1, j + 1), phase(i, j + 1)];
      for (const [at, angle] of corners.entries()) turns -= Math.round((corners[(at + 1) % 4] - angle) / (2 * Math.PI));
    }
  }
  return turns;
}

/** Until the energy last lay outside the margin round its final value. For a run that has not settled, that is too few. */
function secondsToSettle({ diagnostics: { t, energy }, summary }: Solution): number {
  const final = energy[energy.length - 1];
  const last = energy.findLastIndex((value) => Math.abs(value - final) > SETTLED);
  return (summary.seconds.stepping * t[last]) / summary.t;
}

/** Each is run once, since the paths are the same every time, and long. */
export async function vortexLattice(): Promise<Comparison> {
  const search: RunFile = { ...LATTICE, ground_state: { tolerance: 1e-8, guess: "as-given" } };
  const { summary, fields } = await solve(
    { ...search, output: { diagnostic_steps: 500 } },
    { groundState: true, threads: 2 },
  );
  const vortices = countVortices(fields.u);
  if (vortices <= 30) throw new Error(`the lattice has only ${vortices} vortices`);
  const checks = [
    `the search took ${summary.steps} iterations to ${vortices} vortices and the energy ${summary.energy?.toFixed(7)}`,
  ];
  const maxTime = MOST_RATIO * summary.seconds.stepping;
  const seconds: number[] = [];
  for (const dt of STEPS) {
    const time = { end: 1e6 * dt, steps: 1e6, imaginary: true, keep_mass: true };
    const runFile = {
      ...LATTICE,
      time,
      method: { scheme: "split-step" },
      output: { snapshots: 1, diagnostic_steps: 500 },
    };
    const run = await solve(runFile, { threads: 2, maxTime });
    seconds.push(secondsToSettle(run));
    const [earlier, final] = [Math.floor(0.8 * (run.diagnostics.t.length - 1)), -1].map(
      (row) => run.diagnostics.energy.at(row) ?? 0,
    );
    const isMoving = Math.abs(final - earlier) > SETTLED;
    const end = `${run.summary.steps} steps, at the energy ${run.diagnostics.energy.at(-1)?.toFixed(7)}`;
    checks.push(
      `imaginary time with dt = ${dt} ${isMoving ? "had not settled, so its time is a lower bound," : "had settled"} after ${end}`,
    );
  }
  return {
    checks,
    subjects: { search: async () => summary.seconds.stepping, "imaginary time": async () => Math.min(...seconds) },
    ratios: [{ label: "times as fast as imaginary time", of: "imaginary time", to: "search", atLeast: 10 }],
  };
}

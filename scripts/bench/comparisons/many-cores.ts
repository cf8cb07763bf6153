// What decides the speed on more cores than the machine may have, and on several machines.
import { spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../../../src/installation.js";
import { formatRunFile, type RunFile } from "../../../src/problem/run-file.js";
import type { Summary } from "../../../src/run/types.js";
import { median } from "../../../src/studies/statistics.js";
import { formatBytes } from "../../../src/units.js";
import { barriersPerStep } from "../barriers.js";
import { against, type Comparison, type Figure, type Subject } from "../harness.js";
import { balanceOf, buildThreadClock, serialShareOf } from "../model/model.js";
import { cubicTrap, packet, trap, trapGroundState, withSteps } from "../problems.js";
import { workFolder } from "../processes.js";
import { FIRST_RELEASE, releaseAt } from "../release.js";

const THREADS = 64;

export async function manyThreads(): Promise<Comparison> {
  const solvedBy = (solver: string): RunFile => packet(2048, { scheme: "crank-nicolson", space: "compact", solver });
  // The busiest of many noisy medians is too large, so short stretches need many steps.
  const balances = [
    { name: "split-step on 2048^2", runFile: trap(2048), steps: 200, atLeast: 0.85 },
    { name: "ADI on 2048^2", runFile: packet(2048, { scheme: "adi" }), steps: 400, atLeast: 0.85 },
    { name: "fft on 2048^2", runFile: solvedBy("fft"), steps: 200, atLeast: 0.85 },
    { name: "split-step on 256^3", runFile: cubicTrap(256), steps: 40, atLeast: 0.85 },
    { name: "multigrid on 2048^2", runFile: solvedBy("multigrid"), steps: 32, atLeast: 0.7 },
    { name: "ADI on 1024^2", runFile: packet(1024, { scheme: "adi" }), steps: 400 },
  ];
  const withSnapshots = [
    { name: "2048^2", runFile: trap(2048), warmUp: 200, steps: 600 },
    { name: "256^3", runFile: cubicTrap(256), warmUp: 100, steps: 200 },
  ];
  async function figures(): Promise<Figure[]> {
    const clock = await buildThreadClock();
    const found: Figure[] = [];
    for (const { name, runFile, steps, atLeast } of balances) {
      const value = clock ? await balanceOf(clock, withSteps(runFile, 1000), THREADS, steps) : undefined;
      found.push({ label: `${name}, ${THREADS} threads: mean work over the busiest's`, value, atLeast });
    }
    for (const { name, runFile, warmUp, steps } of withSnapshots) {
      const run = { ...withSteps(runFile, steps), output: { snapshots: steps / 100 } };
      const shares = clock ? await serialShareOf(clock, run, THREADS, warmUp) : undefined;
      const label = `${name}, a snapshot every 100 steps: % of CPU time on one thread`;
      found.push({ label, value: shares && 100 * shares.byDesign, atMost: 1 });
      found.push({ label: "  with the threads' jitter", value: shares && 100 * shares.withJitter });
    }
    return found;
  }
  return { subjects: {}, ratios: [], figures };
}

export async function barriers(): Promise<Comparison> {
  const solvedBy = (solver: string): RunFile => trap(256, { method: { scheme: "crank-nicolson", solver } });
  const problems = {
    "nonlinear step with fft": solvedBy("fft"),
    "nonlinear step with multigrid": solvedBy("multigrid"),
    "ground-state iteration": trapGroundState(256),
  };
  async function figures(): Promise<Figure[]> {
    const release = releaseAt(FIRST_RELEASE);
    const found: Figure[] = [];
    for (const [name, runFile] of Object.entries(problems)) {
      const count = await barriersPerStep(packagePath("."), runFile, 2, 24);
      const released = release ? await barriersPerStep(release, runFile, 2, 24) : undefined;
      found.push({ label: `${name}: barriers`, value: count });
      found.push({ label: "  against release 0.1.0", value: released && count / released, atMost: 0.5 });
    }
    return found;
  }
  return { subjects: {}, ratios: [], figures };
}

const REPORT_PEAK = "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";
const ON_THIS_HOST = [
  "--allow-run-as-root",
  "--mca",
  "pml",
  "ob1",
  "--mca",
  "btl",
  "self,vader",
  "--mca",
  "oob_tcp_if_include",
  "lo",
];

export async function ranks(): Promise<Comparison> {
  writeFileSync(
    join(workFolder, "ranks.toml"),
    formatRunFile(withSteps(cubicTrap(256, { "output.snapshots": 1 }), 20)),
  );
  const command = [
    process.execPath,
    "--import",
    REPORT_PEAK,
    packagePath("dist/cli.js"),
    "run",
    "ranks.toml",
    "--out",
    "ranks.h5",
    "--json",
  ];
  const peaks: Record<string, number[]> = { threads: [], ranks: [] };
  const stepOf =
    (name: string, [program, ...args]: string[]): Subject =>
    async () => {
      const { stdout, stderr, status } = spawnSync(program, args, { cwd: workFolder, encoding: "utf8" });
      if (status !== 0) throw new Error(stderr);
      for (const file of ["ranks.h5", "ranks.h5.checkpoint"]) rmSync(join(workFolder, file));
      peaks[name].push(1024 * Math.max(...[...stderr.matchAll(/peak (\d+)/g)].map(([, size]) => Number(size))));
      const { seconds, steps }: Summary = JSON.parse(stdout);
      return seconds.stepping / steps;
    };
  const hasMpi = spawnSync("mpicc", ["--version"]).status === 0;
  const onRanks = ["mpirun", ...ON_THIS_HOST, "--oversubscribe", "-n", "2", ...command, "--threads", "1", "--mpi"];
  return {
    isSlow: true,
    subjects: {
      "2 threads": stepOf("threads", [...command, "--threads", "2"]),
      "2 ranks": hasMpi ? stepOf("ranks", onRanks) : undefined,
    },
    ratios: [against("2 ranks", "2 threads", 1.5)],
    figures: async () => [
      {
        label: `the larger rank's peak memory against ${formatBytes(median(peaks.threads))}`,
        value: hasMpi ? median(peaks.ranks) / median(peaks.threads) : undefined,
        atMost: 0.75,
      },
    ],
  };
}

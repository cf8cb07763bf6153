// Whole processes, with their start-up and their files.
import type { RunFile } from "../../../src/problem/run-file.js";
import { solve } from "../../../src/run/solve.js";
import { against, type Comparison, type Subject } from "../harness.js";
import { cubicTrap, packet, soliton, trap, withSteps } from "../problems.js";
import { wholeProcess } from "../processes.js";
import { command, released, wholeRun } from "../subjects.js";

export async function shortLargeRun(): Promise<Comparison> {
  const runFile = withSteps(cubicTrap(256, { "output.snapshots": 1 }), 20);
  return {
    isSlow: true,
    subjects: {
      "20 steps on 256^3": wholeRun("cube", runFile, { threads: 2 }),
      "release 0.1.0": released((root) => wholeRun("cube", runFile, { threads: 2, root })),
    },
    ratios: [against("20 steps on 256^3", "release 0.1.0", 0.5)],
  };
}

export async function snapshots(): Promise<Comparison> {
  const storing = (count: number): Subject =>
    wholeRun(`storing-${count}`, withSteps(trap(1024, { "output.snapshots": count }), 500), { threads: 2 });
  return {
    isSlow: true,
    subjects: { "start and end only": storing(1), "every 50 steps": storing(10) },
    ratios: [
      { label: "a snapshot every 50 steps, 1024^2", of: "every 50 steps", to: "start and end only", atMost: 1.1 },
    ],
  };
}

const FIVE_OBSERVABLES = {
  centre: "expect(x)",
  width: "sqrt(expect((x - centre)^2))",
  current: "integral(imag(conj(u)*diff(u, x)))",
  top: "peak(rho)",
  right: "integral(rho*(x > 0))",
};

/** A run counts per second of its own steps, whose speed drifts by more than is at stake. Start-up would hide the cost. */
export async function observables(): Promise<Comparison> {
  const running =
    (runFile: RunFile): Subject =>
    async () => {
      const { seconds } = (await solve(runFile)).summary;
      return (seconds.stepping + seconds.output) / seconds.stepping;
    };
  const runFiles = { "256^2": trap(256), "4096 points": soliton(4096, "split-step", 50_000) };
  return {
    subjects: Object.fromEntries(
      Object.entries(runFiles).flatMap(([name, runFile]) => [
        [name, running(runFile)],
        [`${name} with five observables`, running({ ...runFile, observables: FIVE_OBSERVABLES })],
      ]),
    ),
    ratios: Object.keys(runFiles).map((name) => against(`${name} with five observables`, name, 1.05)),
  };
}

export async function startUp(): Promise<Comparison> {
  const tiny = packet(32, { scheme: "adi" }, { "time.steps": 20 });
  return {
    subjects: {
      "Node alone": wholeProcess(process.execPath, ["--eval", "0"]),
      help: command(["--help"]),
      "tiny 2D": wholeRun("tiny", tiny),
      "tiny 2D, 2": wholeRun("tiny", tiny, { threads: 2 }),
      "small 1D": wholeRun("small", soliton(1024, "split-step", 1000)),
      "small 1D, implicit": wholeRun("implicit", soliton(1024, "crank-nicolson", 1000)),
    },
    ratios: [
      { label: "psigrid --help, seconds", of: "help", atMost: 0.25 },
      { label: "32^2 and 20 steps, seconds", of: "tiny 2D", atMost: 0.7 },
      { label: "the same on 2 threads, seconds", of: "tiny 2D, 2" },
      { label: "1024 points and 1000 split steps, seconds", of: "small 1D", atMost: 0.8 },
      { label: "the same by crank-nicolson, seconds", of: "small 1D, implicit", atMost: 0.8 },
    ],
  };
}

import { join } from "node:path";
import type { RunFile } from "../../src/problem/run-file.js";
import { solve } from "../../src/run/solve.js";
import { loadHdf5 } from "../../src/storage/hdf5/library.js";
import { openResult } from "../../src/storage/read-result.js";
import { type Comparison, confirmAgreement, type Ratio, type Subject } from "./harness.js";
import { cPeer, type Peer, scipyPeer, xmdsProgram } from "./peers.js";
import { attractivePoisson, packet, soliton, trap } from "./problems.js";
import {
  command,
  modulusAtCentre,
  perCycle,
  perStep,
  twoApart,
  wholeProcess,
  wholeRun,
  workFolder,
} from "./subjects.js";

const splitStepInC = (): Peer | undefined => cPeer("split_step", "-lfftw3_omp", "-lfftw3");

function timed(peer: Peer | undefined, size: number, threads: number, steps: number): Subject | undefined {
  const next = peer?.(size, threads, steps);
  return next && (async () => (await next()).secondsPerStep);
}

function secondOfTwo(subject: Subject | undefined): Subject | undefined {
  return subject && (() => subject().then(subject));
}

/** Subjects named "NAME, 1" and "NAME, 2", by their threads. */
function onOneAndTwo(name: string, subject: (threads: number) => Subject | undefined): Comparison["subjects"] {
  return { [`${name}, 1`]: subject(1), [`${name}, 2`]: subject(2) };
}

function speedUp(name: string, atLeast: number): Ratio {
  return { label: `${name}: 2 threads against 1`, of: `${name}, 1`, to: `${name}, 2`, atLeast };
}

async function agreement(
  runFile: RunFile,
  size: number,
  steps: number,
  peers: Record<string, Peer | undefined>,
): Promise<string[]> {
  const ours = await modulusAtCentre(runFile);
  const checks: string[] = [];
  for (const [name, peer] of Object.entries(peers)) {
    if (peer) checks.push(confirmAgreement(`${name} on ${size}^2`, (await peer(size, 2, steps)()).centre, ours));
  }
  return checks;
}

/** The peers take first-order steps, which cost what our merged second-order steps do. */
function trapAgreement(size: number, steps: number, peers: Record<string, Peer | undefined>): Promise<string[]> {
  return agreement(
    trap(size, { "method.order": 1, "time.end": steps / 1000, "time.steps": steps }),
    size,
    steps,
    peers,
  );
}

async function splitStep(): Promise<Comparison> {
  const [c, scipy] = [splitStepInC(), scipyPeer()];
  return {
    checks: [
      ...(await trapAgreement(1024, 20, { C: c, SciPy: scipy })),
      ...(await trapAgreement(4096, 2, { C: c, SciPy: scipy })),
    ],
    subjects: {
      ...onOneAndTwo("1024", (threads) => perStep(trap(1024), threads, 8 * threads)),
      ...onOneAndTwo("C 1024", (threads) => timed(c, 1024, threads, 8 * threads)),
      "SciPy 1024, 2": timed(scipy, 1024, 2, 3),
      "4096, 2": perStep(trap(4096), 2, 3),
      "C 4096, 2": timed(c, 4096, 2, 3),
      // After a pause, its first step pays for fresh pages for its temporary arrays.
      "SciPy 4096, 2": secondOfTwo(timed(scipy, 4096, 2, 1)),
    },
    ratios: [
      { label: "1024^2 against C, 1 thread", of: "1024, 1", to: "C 1024, 1", atMost: 1.25 },
      { label: "1024^2 against C", of: "1024, 2", to: "C 1024, 2", atMost: 1 },
      { label: "4096^2 against C", of: "4096, 2", to: "C 4096, 2", atMost: 0.85 },
      { label: "1024^2: times as fast as SciPy", of: "SciPy 1024, 2", to: "1024, 2", atLeast: 7 },
      { label: "4096^2: times as fast as SciPy", of: "SciPy 4096, 2", to: "4096, 2", atLeast: 7 },
      speedUp("1024", 1.8),
      { label: "4096^2 against 1024^2, per point", of: "4096, 2", to: "1024, 2", factor: 1 / 16, atMost: 1.3 },
    ],
  };
}

async function smallGrid(): Promise<Comparison> {
  const c = splitStepInC();
  return {
    checks: await trapAgreement(256, 20, { C: c }),
    subjects: { "256": perStep(trap(256), 2, 200), "C 256": timed(c, 256, 2, 200) },
    ratios: [{ label: "256^2 against C", of: "256", to: "C 256" }],
  };
}

async function variations(): Promise<Comparison> {
  const step = (intervals: number, settings = {}, threads = 2): Subject =>
    perStep(trap(intervals, settings), threads, 16);
  return {
    subjects: {
      "1024": step(1024),
      "1000": step(1000),
      "1009": step(1009),
      "static Gaussian": step(1024, { "equation.potential": "10*exp(-(x-1)^2-y^2)" }),
      "moving Gaussian": step(1024, { "equation.potential": "10*exp(-(x-cos(t))^2-(y-sin(t))^2)" }),
      saturable: step(1024, { "equation.nonlinearity": "100*rho/(1+rho)" }),
      "8 threads": step(1024, {}, 8),
    },
    ratios: [
      { label: "1000 intervals against 1024", of: "1000", to: "1024", atMost: 1.4 },
      { label: "1009 intervals against 1024", of: "1009", to: "1024", atMost: 5 },
      { label: "moving against static potential", of: "moving Gaussian", to: "static Gaussian", atMost: 1.6 },
      { label: "saturable against cubic g", of: "saturable", to: "1024", atMost: 1.6 },
      { label: "8 threads against 2", of: "8 threads", to: "1024", atMost: 1.5 },
    ],
  };
}

async function implicit(): Promise<Comparison> {
  const c = cPeer("adi");
  const adi = packet(1024, { scheme: "adi" });
  const withPotential = packet(1024, { scheme: "adi" }, { "equation.potential": "(x^2+y^2+x*y)/10" });
  const solvedBy = (solver: string): RunFile => packet(1024, { scheme: "crank-nicolson", space: "compact", solver });
  const againstAdi = (name: string, atMost: number): Ratio[] =>
    [1, 2].map((threads) => ({
      label: `${name} against ADI, ${threads} thread(s)`,
      of: `${name}, ${threads}`,
      to: `ADI, ${threads}`,
      atMost,
    }));
  return {
    checks: await agreement(adi, 1024, 200, { C: c }),
    subjects: {
      ...onOneAndTwo("ADI", (threads) => perStep(adi, threads, 16 * threads)),
      "ADI, two runs apart": twoApart(adi, 16),
      ...onOneAndTwo("C", (threads) => timed(c, 1024, threads, 16 * threads)),
      ...onOneAndTwo("ADI with V", (threads) => perStep(withPotential, threads, 8 * threads)),
      ...onOneAndTwo("fft step", (threads) => perStep(solvedBy("fft"), threads, 8 * threads)),
      ...onOneAndTwo("V-cycle", (threads) => perCycle(solvedBy("multigrid"), threads, threads)),
    },
    ratios: [
      { label: "ADI against C, 1 thread", of: "ADI, 1", to: "C, 1", atMost: 1.1 },
      { label: "ADI against C", of: "ADI, 2", to: "C, 2", atMost: 0.9 },
      { label: "ADI with V(x, y) against ADI", of: "ADI with V, 2", to: "ADI, 2", atMost: 2 },
      { label: "ADI with V(x, y) against C without", of: "ADI with V, 2", to: "C, 2", atMost: 1.8 },
      ...againstAdi("fft step", 3),
      ...againstAdi("V-cycle", 2.5),
      ...["ADI", "fft step", "V-cycle"].map((name) => speedUp(name, 1.8)),
      { label: "C: 2 threads against 1", of: "C, 1", to: "C, 2" },
      { label: "the machine: 2 separate ADI runs against 1", of: "ADI, 1", to: "ADI, two runs apart" },
    ],
  };
}

async function longLines(): Promise<Comparison> {
  const schemes = { "split-step": 6, "crank-nicolson": 3 };
  const subjects = Object.entries(schemes).map(([scheme, steps]) =>
    onOneAndTwo(scheme, (threads) => perStep(soliton(2 ** 20, scheme, 1000), threads, steps)),
  );
  return {
    subjects: Object.assign({}, ...subjects),
    ratios: Object.keys(schemes).map((scheme) => speedUp(scheme, 1.5)),
  };
}

async function poisson(): Promise<Comparison> {
  const galerkin = (cells: number): RunFile => attractivePoisson(cells, { scheme: "galerkin", degree: 2 });
  return {
    subjects: {
      "galerkin 200, 2": perStep(galerkin(200), 2, 4),
      ...onOneAndTwo("galerkin 400", (threads) => perStep(galerkin(400), threads, 1)),
      ...onOneAndTwo("semi-implicit 1024", (threads) =>
        perStep(attractivePoisson(1024, { scheme: "semi-implicit" }), threads, 4 * threads),
      ),
    },
    ratios: [
      { label: "galerkin: 400^2 cells against 200^2", of: "galerkin 400, 2", to: "galerkin 200, 2", atMost: 5 },
      speedUp("galerkin 400", 1.8),
      speedUp("semi-implicit 1024", 1.8),
    ],
  };
}

const TARGET_ERROR = 1.2e-7;

async function readXmdsField(): Promise<(at: number) => number> {
  const { File } = await loadHdf5();
  const file = new File(join(workFolder, "trap.h5"), "r");
  const parts = ["re", "im"].map((name) => (file.get(`1/${name}`) as { value: Float64Array }).value);
  file.close();
  return (at) => parts[at % 2][Math.floor(at / 2)];
}

async function timeToAccuracy(): Promise<Comparison> {
  const fourthOrder = (steps: number, composition: string): RunFile =>
    trap(512, { "method.order": 4, "method.composition": composition, "time.steps": steps, "output.snapshots": 1 });
  const reference = (await solve(fourthOrder(800, "blanes-moan"))).fields.u;
  function confirmError(name: string, field: (at: number) => number): string {
    let error = 0;
    for (let at = 0; at < reference.length; at += 2) {
      error = Math.max(error, Math.hypot(field(at) - reference[at], field(at + 1) - reference[at + 1]));
    }
    if (!(error <= TARGET_ERROR)) throw new Error(`${name} has an error of ${error}`);
    return `${name} has an error of ${error.toExponential(2)}`;
  }

  const ours = wholeRun("accurate", fourthOrder(104, "aba1064"), "--threads", "2");
  await ours();
  const result = await openResult(join(workFolder, "accurate.h5"));
  const { values } = result.read("u", -1);
  result.close();
  const checks = [confirmError("psigrid", (at) => values[at])];
  const program = xmdsProgram();
  const xmds = program === undefined ? undefined : wholeProcess(program, []);
  if (xmds) {
    await xmds();
    checks.push(confirmError("XMDS2", await readXmdsField()));
  }
  return {
    checks,
    isSlow: true,
    subjects: { psigrid: ours, XMDS2: xmds },
    ratios: [{ label: "times as fast as XMDS2", of: "XMDS2", to: "psigrid", atLeast: 3 }],
  };
}

async function snapshots(): Promise<Comparison> {
  const storing = (count: number): Subject =>
    wholeRun(
      `storing-${count}`,
      trap(1024, { time: { end: 0.5, steps: 500 }, "output.snapshots": count }),
      "--threads",
      "2",
    );
  return {
    isSlow: true,
    subjects: { "start and end only": storing(1), "every 50 steps": storing(10) },
    ratios: [
      { label: "a snapshot every 50 steps, 1024^2", of: "every 50 steps", to: "start and end only", atMost: 1.1 },
    ],
  };
}

async function startUp(): Promise<Comparison> {
  return {
    subjects: {
      "Node alone": wholeProcess(process.execPath, ["--eval", "0"]),
      help: command(["--help"]),
      "tiny 2D": wholeRun("tiny", packet(32, { scheme: "adi" }, { "time.steps": 20 })),
      "small 1D": wholeRun("small", soliton(1024, "split-step", 1000)),
      "small 1D, implicit": wholeRun("implicit", soliton(1024, "crank-nicolson", 1000)),
    },
    ratios: [
      { label: "psigrid --help, seconds", of: "help", atMost: 0.25 },
      { label: "32^2 and 20 steps, seconds", of: "tiny 2D", atMost: 0.7 },
      { label: "1024 points and 1000 split steps, seconds", of: "small 1D", atMost: 0.8 },
      { label: "the same by crank-nicolson, seconds", of: "small 1D, implicit", atMost: 0.8 },
    ],
  };
}

export const COMPARISONS: Record<string, () => Promise<Comparison>> = {
  "split-step": splitStep,
  "small-grid": smallGrid,
  variations,
  implicit,
  "long-lines": longLines,
  poisson,
  xmds2: timeToAccuracy,
  snapshots,
  "start-up": startUp,
};

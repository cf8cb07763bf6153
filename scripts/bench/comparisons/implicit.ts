// The implicit steps on 1024^2, and the ground state's iteration.
import type { RunFile } from "../../../src/problem/run-file.js";
import { against, type Comparison, onOneAndTwo, speedUp } from "../harness.js";
import { cPeer, startPeers } from "../peers.js";
import { attractivePoisson, packet, trapGroundState } from "../problems.js";
import { perStep, released, twoApart } from "../subjects.js";

export async function adi(): Promise<Comparison> {
  const free = packet(1024, { scheme: "adi" });
  const withPotential = packet(1024, { scheme: "adi" }, { "equation.potential": "(x^2+y^2+x*y)/10" });
  const peer = cPeer("adi");
  const { subjects, checks } = await startPeers(free, {
    "C, 1": { peer, threads: 1, steps: 16 },
    "C, 2": { peer, threads: 2, steps: 32 },
  });
  return {
    checks,
    subjects: {
      ...onOneAndTwo("ADI", (threads) => perStep(free, { threads })),
      "ADI, two runs apart": twoApart(free),
      "ADI with V(x, y)": perStep(withPotential),
      wasm: perStep(free, { backend: "wasm" }),
      ...subjects,
    },
    ratios: [
      against("ADI, 2", "C, 2", 0.5),
      against("ADI with V(x, y)", "C, 2", 1),
      against("ADI, 1", "C, 1"),
      against("wasm", "C, 2"),
      speedUp("ADI", 1.8),
      speedUp("C"),
      { label: "the machine: 2 separate ADI runs against 1", of: "ADI, 1", to: "ADI, two runs apart" },
    ],
  };
}

export async function solvers(): Promise<Comparison> {
  const solvedBy = (solver: string): RunFile => packet(1024, { scheme: "crank-nicolson", space: "compact", solver });
  const work = [
    { name: "fft step", runFile: solvedBy("fft"), per: "steps" },
    { name: "V-cycle", runFile: solvedBy("multigrid"), per: "linearIterations" },
    { name: "ground-state iteration", runFile: trapGroundState(1024), per: "steps" },
  ] as const;
  const subjects = work.map(({ name, runFile, per }) => ({
    ...onOneAndTwo(name, (threads) => perStep(runFile, { threads, per })),
    [`${name} of release 0.1.0`]: released((root) => perStep(runFile, { root, per })),
  }));
  return {
    subjects: Object.assign({}, ...subjects),
    ratios: [
      ...work.map(({ name }) => against(`${name}, 2`, `${name} of release 0.1.0`, 0.5)),
      speedUp("fft step", 1.8),
      speedUp("V-cycle", 1.8),
      speedUp("ground-state iteration"),
    ],
  };
}

export async function poisson(): Promise<Comparison> {
  const galerkin = (cells: number): RunFile => attractivePoisson(cells, { scheme: "galerkin", degree: 2 });
  const semiImplicit = attractivePoisson(1024, { scheme: "semi-implicit" });
  return {
    subjects: {
      "galerkin 200^2, 2": perStep(galerkin(200)),
      ...onOneAndTwo("galerkin 400^2", (threads) => perStep(galerkin(400), { threads })),
      ...onOneAndTwo("semi-implicit 1024^2", (threads) => perStep(semiImplicit, { threads })),
    },
    ratios: [
      against("galerkin 400^2, 2", "galerkin 200^2, 2", 5),
      speedUp("galerkin 400^2", 1.8),
      speedUp("semi-implicit 1024^2", 1.8),
    ],
  };
}

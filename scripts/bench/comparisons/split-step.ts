// The split step in 2D and 3D.
import { against, type Comparison, onOneAndTwo, speedUp } from "../harness.js";
import { cPeer, scipyPeer, startPeers } from "../peers.js";
import { cubicTrap, trap } from "../problems.js";
import { SECOND_RELEASE } from "../release.js";
import { onBackend, perStep, released } from "../subjects.js";

/** `steps` make a turn of the C programs, and `scipySteps` one of SciPy. */
export async function againstPeers(
  intervals: number,
  { threads, steps, scipySteps }: { threads: number; steps: number; scipySteps: number },
): Promise<Comparison> {
  const runFile = trap(intervals);
  // The peers take first-order steps, which cost what our merged second-order steps do.
  const { subjects, checks } = await startPeers(trap(intervals, { "method.order": 1 }), {
    "tuned C": { peer: cPeer("split_step_fused", "-lfftw3"), threads, steps },
    "plain C": { peer: cPeer("split_step", "-lfftw3_omp", "-lfftw3"), threads, steps },
    SciPy: { peer: scipyPeer(), threads, steps: scipySteps },
  });
  const scipy = subjects.SciPy;
  return {
    checks,
    subjects: {
      psigrid: perStep(runFile, { threads }),
      avx2: await onBackend("avx2", runFile, { threads }),
      wasm: perStep(runFile, { threads, backend: "wasm" }),
      "release 0.1.0": released((root) => perStep(runFile, { threads, root })),
      ...subjects,
      // After a pause, its first step pays for fresh pages for its temporary arrays.
      SciPy: scipy && (() => scipy().then(scipy)),
    },
    ratios: [
      against("psigrid", "tuned C", 0.7),
      against("psigrid", "plain C", 0.45),
      against("psigrid", "release 0.1.0"),
      against("avx2", "tuned C", 1),
      against("avx2", "plain C"),
      against("wasm", "tuned C"),
      against("wasm", "plain C"),
      against("wasm", "release 0.1.0", 1.1),
      { label: "times as fast as SciPy", of: "SciPy", to: "psigrid", atLeast: 7 },
    ],
  };
}

export async function largeGrids(): Promise<Comparison> {
  return {
    subjects: {
      ...onOneAndTwo("1024^2", (threads) => perStep(trap(1024), { threads })),
      "4096^2": perStep(trap(4096)),
      "256^3": perStep(cubicTrap(256)),
      "256^3 with Poisson": perStep(cubicTrap(256, { "equation.poisson": { coupling: -1 } })),
    },
    ratios: [
      speedUp("1024^2", 1.8),
      { label: "4096^2 against 1024^2, per point", of: "4096^2", to: "1024^2, 2", factor: 1 / 16, atMost: 1.3 },
      // These have as many points as 4096^2.
      against("256^3", "4096^2", 1.3),
      against("256^3 with Poisson", "4096^2", 3),
    ],
  };
}

export async function variations(): Promise<Comparison> {
  const changed = (key: string, value: string) => perStep(trap(1024, { [key]: value }));
  return {
    subjects: {
      "1024^2": perStep(trap(1024)),
      "1000^2": perStep(trap(1000)),
      "1009^2": perStep(trap(1009)),
      "Dirichlet walls": changed("grid.boundary", "dirichlet"),
      "Neumann walls": changed("grid.boundary", "neumann"),
      "static Gaussian": changed("equation.potential", "10*exp(-(x-1)^2-y^2)"),
      "moving Gaussian": changed("equation.potential", "10*exp(-(x-cos(t))^2-(y-sin(t))^2)"),
      "saturable g": changed("equation.nonlinearity", "100*rho/(1+rho)"),
      "8 threads": perStep(trap(1024), { threads: 8 }),
    },
    ratios: [
      against("1000^2", "1024^2", 1.4),
      against("1009^2", "1024^2", 4),
      against("Dirichlet walls", "1024^2", 2),
      against("Neumann walls", "1024^2", 2),
      against("moving Gaussian", "static Gaussian", 1.6),
      against("saturable g", "1024^2", 1.6),
      against("8 threads", "1024^2", 1.5),
    ],
  };
}

export async function generalTerms(): Promise<Comparison> {
  const before = `release ${SECOND_RELEASE}`;
  const mixture = trap(1024, {
    equation: {
      components: ["a", "b"],
      kinetic: { a: 0.5, b: 0.3 },
      potential: { a: "(x^2+y^2)/2", b: "((x-1)^2+y^2)/3" },
      nonlinearity: { a: "100*rho_a + 80*rho_b", b: "80*rho_a + 90*rho_b" },
    },
    initial: { a: "exp(-(x^2+y^2)/2)/sqrt(pi)", b: "exp(-((x-1)^2+y^2)/2)/sqrt(pi)" },
  });
  const softCore = { "fields.w": { kernel: "exp(-k^2/4)" }, "equation.nonlinearity": "100*rho + 50*w" };
  return {
    subjects: {
      plain: perStep(trap(1024)),
      [before]: released((root) => perStep(trap(1024), { root }), SECOND_RELEASE),
      "two unlike components": perStep(mixture),
      rotation: perStep(trap(1024, { "equation.rotation": 0.6 })),
      "a kernel": perStep(trap(1024, softCore)),
    },
    ratios: [
      against("two unlike components", "plain", 2.3),
      against("rotation", "plain", 1.6),
      against("a kernel", "plain", 2.2),
      against("plain", before, 1.05),
    ],
  };
}

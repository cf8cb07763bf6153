// No count of points here is a multiple of 2, 3 or 5 along the last axis. Each field straddles the cuts between the slabs.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../../src/index.js";

const box = (intervals, boundary = "periodic") => ({
  ...Object.fromEntries(intervals.map((_, axis) => ["xyz"[axis], [-6 - axis, 6]])),
  intervals,
  boundary,
});
const CLOUD_2D = "exp(-(x-0.5)^2/3 - (y+0.3)^2/5 + i*(x - 0.5*y))";
const CLOUD_3D = "exp(-(x-0.5)^2/3 - y^2/4 - (z+1)^2/6 + i*(x + 0.7*z))";
const output = { snapshots: 2, diagnostic_steps: 5 };

/** Each of several slabs is large enough for its rank to write to the files itself. */
export const CONDENSATE = {
  grid: box([44, 22, 47]),
  equation: { kinetic: 0.5, potential: "(x^2+y^2+z^2)/8", nonlinearity: "3*rho" },
  initial: { u: CLOUD_3D },
  time: { end: 1, steps: 600 },
  output: { snapshots: 12, diagnostic_steps: 20 },
};

async function fromFiles(folder) {
  const grid = box([30, 21, 36], ["periodic", "periodic", "dirichlet"]);
  const file = join(folder, "cloud.h5");
  const first = {
    grid,
    equation: { kinetic: 0.5 },
    fields: { w: { kernel: "exp(-k^2/4)" } },
    initial: { u: CLOUD_3D },
  };
  await run({ ...first, time: { end: 0.1, steps: 1 }, output: { snapshots: 1 } }, { out: file });
  writeFileSync(join(folder, "ramp.csv"), "0,0\n1,0.5\n2,0.7\n3,2\n");
  return {
    grid,
    inputs: { seed: { file, dataset: "u" }, density: { file, dataset: "w" } },
    tables: { ramp: { file: join(folder, "ramp.csv") } },
    equation: { components: ["a", "b"], kinetic: 0.5, potential: { a: { file, dataset: "w" }, b: "density*ramp(t)" } },
    initial: { a: { file, dataset: "u" }, b: "normalize(conj(seed)*(1 + rand()/10))" },
    time: { end: 0.3, steps: 12 },
    output,
  };
}

export const PROBLEMS = {
  "split-step in 3D with Poisson, a kernel, noise and observables": {
    grid: box([14, 11, 23]),
    equation: { kinetic: 0.5, potential: "z^2/9 + xi/20", nonlinearity: "w - rho", poisson: { coupling: 0.7 } },
    fields: { w: { kernel: "k == 0 ? 0 : 3*kz^2/k^2 - 1" } },
    noise: { xi: { kind: "real" } },
    initial: { u: CLOUD_3D },
    observables: {
      centre: "expect(z)",
      current: "integral(imag(conj(u)*diff(u, z)))",
      open: "peak(abs(diff(z*u, z)))",
    },
    time: { end: 0.4, steps: 16 },
    output,
  },
  "split-step in 2D between walls, with two components and a moving trap": {
    grid: box([21, 36], ["neumann", "dirichlet"]),
    equation: {
      components: ["a", "b"],
      kinetic: 0.5,
      potential: "(x - sin(3*t))^2 + y^2 + w",
      nonlinearity: { a: "rho_a + 2*rho_b", b: "rho" },
      coupling: { a: "b/2", b: "a/2" },
    },
    fields: { w: { kernel: "exp(-k^2/4)" } },
    initial: { a: CLOUD_2D, b: "exp(-x^2 - y^2/2)" },
    observables: { open: "integral(abs(diff(a + y, y)))" },
    time: { end: 0.6, steps: 24 },
    method: { scheme: "split-step" },
    output: { ...output, precision: "single", stride: [2, 3] },
  },
  "split-step in 2D with rotation, Poisson and a kernel, in adaptive steps": {
    grid: box([150, 37]),
    equation: {
      kinetic: 0.5,
      potential: "(x^2+y^2)/4",
      nonlinearity: "w",
      rotation: 0.4,
      dispersion: "kx*ky/10",
      poisson: { coupling: 1 },
    },
    fields: { w: { kernel: "exp(-k^2/8 + i*ky/5)" } },
    initial: { u: CLOUD_2D },
    time: { end: 0.1, tolerance: 1e-4 },
    output,
  },
  "split-step in 3D, in imaginary time with a kept mass": {
    grid: box([12, 8, 30], ["dirichlet", "neumann", "neumann"]),
    equation: { kinetic: 0.5, potential: "(x^2+y^2+z^2)/2", nonlinearity: "9*rho" },
    initial: { u: CLOUD_3D },
    time: { end: 0.3, steps: 30, imaginary: true, keep_mass: true },
    method: { scheme: "split-step" },
    output: { ...output, stride: [1, 3, 4] },
  },
  "interaction-picture in 2D with spin-orbit coupling and a field with a rate, in adaptive steps": {
    grid: box([26, 31]),
    equation: {
      components: ["a", "b"],
      kinetic: 0.5,
      potential: "(x^2+y^2)/4 + i*n/5",
      nonlinearity: "rho",
      coupling: { a: "(kx - i*ky)*b", b: "(kx + i*ky)*a" },
      poisson: { coupling: -1 },
    },
    fields: { n: { rate: "exp(-y^2)*(1 + sin(9*t)) - (1 + rho)*n" } },
    initial: { a: CLOUD_2D, b: "exp(-x^2 - y^2)", n: "0.1" },
    time: { end: 0.2, tolerance: 1e-5 },
    output,
  },
  "interaction-picture in 3D with Poisson, a kernel, noise and observables": {
    grid: box([10, 9, 17]),
    equation: { kinetic: 0.5, nonlinearity: "w", source: "eta/50", damping: 0.02, poisson: { coupling: 1 } },
    fields: { w: { kernel: "exp(-k^2/4)" } },
    noise: { eta: { kind: "complex" } },
    initial: { u: CLOUD_3D },
    observables: { width: "sqrt(expect(z^2))", top: "peak(rho)" },
    time: { end: 0.2, steps: 10 },
    output,
  },
  "interaction-picture in 3D between walls, with a vector potential and a drive": {
    grid: box([10, 7, 12], ["periodic", "periodic", "dirichlet"]),
    equation: {
      kinetic: 0.5,
      nonlinearity: "rho",
      source: "exp(-x^2-z^2+4*i*t)",
      vector_potential: ["z/9", "0", "sin(x)/5"],
    },
    initial: { u: CLOUD_3D },
    time: { end: 0.4, steps: 26 },
    output,
  },
  "split-step in 3D from input files and a table": fromFiles,
};

export const TEAMS = [1, 2, 3, 5].flatMap((ranks) => [1, 2].map((threads) => ({ ranks, threads })));

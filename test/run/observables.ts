// Observables beside NumPy's, in every scheme.
import { spawnSync } from "node:child_process";
import { expect } from "vitest";
import { packagePath } from "../../src/installation.js";
import { accepted, METHODS } from "../schemes/methods.js";
import { solve } from "../support/solve.js";

const ENDS = { x: [-4, 4], y: [-3, 4], z: [-3, 3] };
const BOUNDARIES = [
  ["periodic"],
  ["dirichlet"],
  ["neumann"],
  ["periodic", "periodic"],
  ["dirichlet", "dirichlet"],
  ["neumann", "periodic"],
  ["periodic", "neumann", "dirichlet"],
];

export function observablesAlong(last) {
  return {
    centre: "expect(x)",
    width: "sqrt(expect((x - centre)^2))",
    current: "integral(imag(conj(u)*diff(u, x)))",
    top: "peak(rho)",
    right: "t*integral(rho_u*(x > 0.31))",
    overlap: "abs(integral(exp(-x^2 - i*x)*u))^2",
    across: `integral(abs(diff(u, ${last}))^2)`,
    curvature: `real(integral(conj(u)*diff(diff(u, ${last}), ${last})))`,
    mixed: `peak(abs(diff(diff(u, x), ${last})))`,
    slope: "peak(diff(abs(u)^2, x))",
    force: "expect(-diff(x^2, x))",
    moment: "integral(abs(diff(x*u, x))^2)",
  };
}

/** The field reaches the ends, so that they count. */
function runFileWith(boundary) {
  const names = Object.keys(ENDS).slice(0, boundary.length);
  const r2 = names.map((name) => `(${name} - 0.4)^2`).join(" + ");
  return {
    grid: {
      ...Object.fromEntries(names.map((name) => [name, ENDS[name]])),
      intervals: [24, 16, 8].slice(0, names.length),
      boundary,
    },
    equation: { kinetic: 0.5, nonlinearity: "-rho" },
    initial: { u: `exp(-(${r2})/4 + 0.7*i*x)` },
    time: { end: 0.003, steps: 3 },
    output: { snapshots: 1 },
    observables: observablesAlong(names.at(-1)),
  };
}

/** The derivative that the docs promise. */
function formOf({ scheme, space, linear, stencil }) {
  if (scheme === "galerkin") return "cells";
  if (space === "quadrature" || space === "fourier") return space;
  if (space === "compact" || space === "five-point" || ["adi", "semi-implicit"].includes(scheme)) return 5;
  if (["split-step", "interaction-picture", "ground-state"].includes(scheme) && (linear ?? "fourier") === "fourier")
    return "fourier";
  return stencil ?? 3;
}

export async function allCases() {
  const cases = [];
  for (const boundary of BOUNDARIES) {
    const runFile = runFileWith(boundary);
    for (const { method, name } of METHODS) {
      const found = await accepted(runFile, method.space === "quadrature" ? { ...method, stencil: 5 } : method);
      const form = found && formOf({ scheme: method.scheme, ...found.plan.options });
      if (found) cases.push({ name: `${name} ${boundary}`, scheme: method.scheme, boundary, form, ...found });
    }
    const { time: _time, ...still } = runFile;
    const trap = { ...still, equation: { kinetic: 0.5, potential: "(x - 1)^2/2" }, ground_state: { tolerance: 1e-4 } };
    cases.push({ name: `ground state ${boundary}`, scheme: "ground-state", boundary, form: "fourier", runFile: trap });
  }
  return cases;
}

/** Returns the largest difference. */
export async function compareWithNumPy(python, cases) {
  const solutions = [];
  for (const { runFile } of cases) solutions.push(await solve(runFile, { groundState: !runFile.time }));
  const input = solutions.map(({ axes, layout, times, fields }, index) => ({
    axes: axes.map((axis, at) => ({ ...axis, coordinates: [...layout.axes[at].coordinates] })),
    form: cases[index].form,
    t: times.at(-1),
    u: [...fields.u],
  }));
  const script = packagePath("test/run/observables.py");
  const { stdout, stderr } = spawnSync(python, [script], { input: JSON.stringify(input), encoding: "utf8" });
  expect(stderr).toBe("");
  let largest = 0;
  for (const [index, expected] of JSON.parse(stdout).entries()) {
    const { summary, diagnostics } = solutions[index];
    expect(Object.keys(summary.observables)).toEqual(Object.keys(expected));
    for (const [name, value] of Object.entries(expected)) {
      const difference = Math.abs(summary.observables[name].final - value) / Math.max(1, Math.abs(value));
      expect.soft(difference, `${name} in ${cases[index].name}`).toBeLessThan(1e-10);
      expect(diagnostics[name].at(-1)).toBe(summary.observables[name].final);
      largest = Math.max(largest, difference);
    }
  }
  return largest;
}

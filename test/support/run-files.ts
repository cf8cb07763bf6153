import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { formatRunFile } from "../../src/problem/run-file.js";
import { withSettings } from "../../src/problem/settings.js";
import { openResult } from "../../src/storage/read-result.js";

/** A bright soliton, with its exact solution. */
export const SOLITON = {
  grid: { x: [-20, 20], intervals: 128 },
  equation: { kinetic: 0.5, nonlinearity: "-rho" },
  exact: { u: "sech(x-t)*exp(i*x)" },
  time: { end: 1, steps: 20 },
};

/** A Gaussian that spreads, with its exact solution. */
export const PACKET = {
  grid: { x: [-8, 8], y: [-7, 9], intervals: [32, 24], boundary: "dirichlet" },
  equation: { kinetic: 0.5 },
  exact: { u: "exp(-(x^2+y^2)/(2*(1+i*t)))/(1+i*t)" },
  time: { end: 0.5, steps: 10 },
  method: { scheme: "adi" },
};

export function saveRunFile(folder, runFile, settings = {}) {
  const path = join(folder, "run.toml");
  writeFileSync(path, formatRunFile(withSettings(runFile, settings)));
  return path;
}

/** All the numbers of a result, in a form in which equal means equal bits. */
export async function contentsOf(path) {
  const result = await openResult(path);
  const { times, diagnostics, fields } = result;
  const hex = ({ buffer, byteOffset, byteLength }) => Buffer.from(buffer, byteOffset, byteLength).toString("hex");
  const snapshots = fields.map(({ name }) => Array.from(times, (_, index) => hex(result.read(name, index).values)));
  result.close();
  return { times: [...times], diagnostics, snapshots };
}

import { solve } from "../support/solve.js";
import { save } from "./problems.js";

export const evenly = (from, to, count) =>
  Array.from({ length: count }, (_, at) => from + ((to - from) * at) / (count - 1));

/** A table of two columns. */
export const tableOf = (name, knots, f, header = "") =>
  save(name, header + knots.map((knot) => `${knot},${f(knot)}\n`).join(""));

export function npy(name, shape, values, fortran = "False") {
  const header = `{'descr': '<f8', 'fortran_order': ${fortran}, 'shape': (${shape},), }`.padEnd(118);
  const start = Buffer.from(`\x93NUMPY\x01\0\x76\0${header}`, "latin1");
  return save(name, Buffer.concat([start, Buffer.from(Float64Array.from(values).buffer)]));
}

/** The field with which a run starts, interleaved. */
export async function startOf(runFile, options = {}) {
  let start;
  const onSnapshot = (_, fields) => (start ??= structuredClone(fields));
  const whole = { equation: { kinetic: 0 }, time: { end: 1e-9, steps: 1 }, ...runFile };
  const { summary, diagnostics } = await solve(whole, { threads: 1, ...options, onSnapshot });
  return { ...start, summary, diagnostics, re: start.u?.filter((_, at) => at % 2 === 0) };
}

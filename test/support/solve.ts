import { packagePath } from "../../src/installation.js";

export { solve } from "../../src/run/solve.js";

export const example = (name) => packagePath(`examples/${name}.toml`);

/** The largest modulus of the difference of two interleaved complex arrays. */
export function maxDifference(a, b) {
  if (a.length !== b.length) throw new Error(`lengths ${a.length} and ${b.length} differ`);
  let largest = 0;
  for (let at = 0; at < a.length; at += 2)
    largest = Math.max(largest, Math.hypot(a[at] - b[at], a[at + 1] - b[at + 1]));
  return largest;
}

/** The largest change of a diagnostic, relative to its first value. */
export function drift(series) {
  return series.reduce((largest, value) => Math.max(largest, Math.abs(value - series[0])), 0) / Math.abs(series[0]);
}

/** Equal bit for bit, and far quicker than a deep comparison. */
export function sameBits(a, b) {
  const bytes = (values) => Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  return bytes(a).equals(bytes(b));
}

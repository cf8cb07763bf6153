import { solve } from "../support/solve.js";

/** Components a and b on a line, or with `grid.y` on a plane. Keys that are no table of the run file go to the equation. */
export function pair({ grid, fields, noise, initial, time, method, output, ...equation }) {
  const packet = grid?.y ? "exp(-((x-1)^2 + y^2)/2)" : "exp(-x^2/2)";
  const rates = Object.keys(fields ?? {}).filter((name) => fields[name].rate);
  return {
    grid: { x: [-12, 12], intervals: 96, ...grid },
    equation: { components: ["a", "b"], kinetic: 0.5, ...equation },
    ...(fields && { fields }),
    ...(noise && { noise }),
    ...(method && { method }),
    initial: {
      a: packet,
      b: `${packet}*exp(i*x)/2`,
      ...Object.fromEntries(rates.map((name) => [name, 0])),
      ...initial,
    },
    time: { end: 1, ...(!time?.tolerance && { steps: 50 }), ...time },
    output: { snapshots: 1, ...output },
  };
}

export const warningsOf = async (keys) => (await solve(pair(keys))).summary.warnings;

/** The relative L2 distance over all stored fields, apart from one phase for all components. */
export function distanceOf({ layout, fields }, reference) {
  let [re, im, squares, size] = [0, 0, 0, 0];
  for (const { name, complex } of layout.fields) {
    const [a, b] = [fields[name], reference.fields[name]];
    size += b.reduce((sum, value) => sum + value * value, 0);
    if (!complex) squares += a.reduce((sum, value, at) => sum + (value - b[at]) ** 2, 0);
    for (let at = 0; complex && at < a.length; at += 2) {
      re += a[at] * b[at] + a[at + 1] * b[at + 1];
      im += a[at] * b[at + 1] - a[at + 1] * b[at];
      squares += a[at] ** 2 + a[at + 1] ** 2 + b[at] ** 2 + b[at + 1] ** 2;
    }
  }
  return Math.sqrt(Math.abs(squares - 2 * Math.hypot(re, im)) / size);
}

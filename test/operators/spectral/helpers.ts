import { rowValues } from "../../../src/fields/field.js";

export const BOUNDARIES = ["periodic", "dirichlet", "neumann"];

export function axisOf(intervals, boundary, index = 0) {
  const length = 2 + index;
  const points = boundary === "periodic" ? intervals : intervals + 1;
  return { name: "xyz"[index], from: 0, to: length, intervals, points, spacing: length / intervals, boundary };
}

/** Repeatable values between -1/2 and 1/2. */
export function noise(count, seed = 1) {
  let state = seed;
  return Float64Array.from({ length: count }, () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647 - 0.5;
  });
}

export function distance(a, b) {
  let largest = 0;
  for (let at = 0; at < a.length; at++) largest = Math.max(largest, Math.abs(a[at] - b[at]));
  return largest;
}

export function valuesOf(team, field) {
  return Array.from({ length: field.rows }, (_, row) => [...rowValues(team, field, row)]).flat();
}

export function setValues(team, field, values) {
  const length = values.length / field.rows;
  for (let row = 0; row < field.rows; row++)
    rowValues(team, field, row).set(values.slice(row * length, (row + 1) * length));
}

/** `value` of each point's coordinates, in a field's order. */
export function sample(axes, value) {
  const along = (axis) => (axis ? Array.from({ length: axis.points }, (_, index) => index * axis.spacing) : [0]);
  return along(axes[2]).flatMap((z) => along(axes[1]).flatMap((y) => along(axes[0]).flatMap((x) => value([x, y, z]))));
}

/** A real eigenfunction of the second derivative on the axis. */
export function standingWave({ boundary, to }, mode) {
  const k = ((boundary === "periodic" ? 2 : 1) * Math.PI * mode) / to;
  const phase = { periodic: 0.4, dirichlet: -Math.PI / 2, neumann: 0 }[boundary];
  return { k, at: (x) => Math.cos(k * x + phase), slope: (x) => -k * Math.sin(k * x + phase) };
}

export const GRIDS = [
  [[64, "periodic"]],
  [[97, "dirichlet"]],
  [[100, "neumann"]],
  [[67, "neumann"]],
  [
    [70, "periodic"],
    [64, "dirichlet"],
  ],
  [
    [9, "dirichlet"],
    [74, "dirichlet"],
  ],
  [
    [10, "neumann"],
    [112, "periodic"],
  ],
  [
    [36, "dirichlet"],
    [11, "periodic"],
  ],
  [
    [13, "periodic"],
    [40, "neumann"],
  ],
  [
    [1500, "neumann"],
    [8, "dirichlet"],
  ],
  [
    [8, "neumann"],
    [9, "periodic"],
    [10, "dirichlet"],
  ],
  [
    [18, "periodic"],
    [7, "dirichlet"],
    [8, "periodic"],
  ],
].map((grid) => ({ name: grid.join(" x "), axes: grid.map(([n, boundary], index) => axisOf(n, boundary, index)) }));

import { fileURLToPath } from "node:url";
import { problemWith } from "../problems.js";

export const fixture = (name) => fileURLToPath(new URL(`../../fixtures/input/${name}`, import.meta.url));

/** Grids whose points are 0, 1, 2, ... */
export const LINE = {};
export const PLANE = { "grid.y": [0, 4], "grid.intervals": [5, 4] };
export const SQUARE = { "grid.x": [0, 4], "grid.y": [0, 4], "grid.intervals": 4 };
export const SOLID = { "grid.y": [0, 4], "grid.z": [0, 6], "grid.intervals": [5, 4, 6] };

/** In the grid's order, with x fastest. */
export function pointsOf(grid) {
  const intervals = grid["grid.intervals"] ?? [5];
  const [nx, ny = 1, nz = 1] = Array.isArray(intervals) ? intervals : [intervals, intervals];
  return Array.from({ length: nx * ny * nz }, (_, point) => ({
    x: point % nx,
    y: Math.floor(point / nx) % ny,
    z: Math.floor(point / nx / ny),
  }));
}

export const re = ({ x, y, z }) => 100 * z + 10 * y + x;
export const im = ({ x, y }) => (x - y) / 4;
export const realOn = (grid) => pointsOf(grid).map(re);
export const complexOn = (grid) => pointsOf(grid).flatMap((point) => [re(point), im(point)]);

/** The values of an input, and the warnings about it as one text. */
export async function read(source, grid, key = "initial.u") {
  const problem = await problemWith({ ...grid, [key]: source });
  const array = key === "equation.potential" ? problem.equation.potential : problem.initial[key.split(".")[1]];
  return { values: [...new Float64Array(array.buffer)].map((value) => value + 0), warning: problem.warnings.join() };
}

import { expect } from "vitest";
import { complexField, realField, rowValues } from "../../../src/fields/field.js";
import { gridMesh } from "../../../src/fields/mesh.js";
import { startAlone } from "../../../src/parallel/team.js";
import { createPlaneSolver } from "../../../src/solvers/plane/index.js";
import { maxDifference } from "../../support/solve.js";
import { BACKEND } from "../../support/team.js";

export function axis(name, intervals, boundary = "dirichlet", length = 1) {
  const points = boundary === "periodic" ? intervals : intervals + 1;
  return { name, from: 0, to: length, intervals, points, spacing: length / intervals, boundary };
}

export function noise(count, seed = 1) {
  let state = seed;
  return Float64Array.from({ length: count }, () => {
    state = (state * 48271) % 2147483647;
    return (2 * state) / 2147483647 - 1;
  });
}

/** `W` is a pair (re, im), or a function of (x, y) that gives a number or a pair. */
export function setUp(
  { axes, space = "central", kinetic = 1, weight = 0.005, W = [0, 0], tolerance = 1e-10, backend = BACKEND },
  build,
) {
  const mesh = gridMesh(axes);
  const valueAt = (j, k) => (typeof W === "function" ? [W(j * axes[0].spacing, k * axes[1].spacing), 0].flat() : W);
  const parts = startAlone(backend, (team) => {
    const isComplex = typeof W === "function" && Array.isArray(W(0, 0));
    const potential =
      typeof W === "function"
        ? { kind: "field", re: realField(team, mesh), im: isComplex ? realField(team, mesh) : undefined }
        : { kind: "constant", re: W[0], im: W[1] };
    const system = { axes, space, kinetic, weight, potential, tolerance };
    return { system, fields: [0, 1, 2].map(() => complexField(team, mesh)), ...build(team, system) };
  });
  const { team, system } = parts;
  // Nothing may depend on the spare points between the rows.
  for (const field of [
    ...parts.fields,
    ...(system.potential.kind === "field" ? [system.potential.re, system.potential.im] : []),
  ]) {
    if (field) team.doubles(field.address - 32, (field.rows * field.stride + 32) / 8).fill(Number.NaN);
    for (let k = 0; field && k < mesh.rows; k++) rowValues(team, field, k).fill(0);
  }
  const setPotential = (at) => {
    for (const [part, field] of [system.potential.re, system.potential.im].entries()) {
      for (let k = 0; field && k < mesh.rows; k++) {
        rowValues(team, field, k).set(Array.from({ length: mesh.width }, (_, j) => at(j, k)[part]));
      }
    }
  };
  if (typeof W === "function") setPotential(valueAt);
  const rowLength = 2 * mesh.width;
  return {
    ...parts,
    size: rowLength * mesh.rows,
    reference: (factors, u, source) => reference(system, valueAt, factors, u, source),
    /** `inside` where the system holds, and `walls` elsewhere. */
    merge: (inside, walls) => inside.map((value, at) => (isWall(axes, at >> 1) ? (walls?.[at] ?? 0) : value)),
    write(field, values) {
      for (let k = 0; k < mesh.rows; k++)
        rowValues(team, field, k).set(values.subarray(k * rowLength, (k + 1) * rowLength));
    },
    read(field) {
      const values = new Float64Array(rowLength * mesh.rows);
      for (let k = 0; k < mesh.rows; k++) values.set(rowValues(team, field, k), k * rowLength);
      return values;
    },
  };
}

function isWall([x, y], point) {
  const onWall = (line, index) => line.boundary === "dirichlet" && index % line.intervals === 0;
  return onWall(x, point % x.points) || onWall(y, Math.floor(point / x.points));
}

/** M((1 + i sign s W) u + i forcing S) - i sign a s A u, written out point by point. Zero on Dirichlet walls. */
function reference({ axes, space, kinetic, weight }, potentialAt, { sign, forcing = 0 }, u, source) {
  const [x, y] = axes;
  const fold = ({ points }, index) => (index + points) % points;
  const mass = (offset) => (space === "compact" ? [1, 10, 1][offset + 1] / 12 : Number(offset === 0));
  const second = (line, offset) => [1, -2, 1][offset + 1] / line.spacing ** 2;
  const s = sign * weight;
  const result = new Float64Array(u.length);
  for (let point = 0; point < u.length / 2; point++) {
    if (isWall(axes, point)) continue;
    for (let neighbour = 0; neighbour < 9; neighbour++) {
      const [dj, dk] = [(neighbour % 3) - 1, Math.floor(neighbour / 3) - 1];
      const j = fold(x, (point % x.points) + dj);
      const k = fold(y, Math.floor(point / x.points) + dk);
      const at = 2 * (j + k * x.points);
      const m = mass(dj) * mass(dk);
      const a = second(x, dj) * mass(dk) + mass(dj) * second(y, dk);
      const W = potentialAt(j, k);
      const [re, im] = [m * (1 - s * W[1]), m * s * W[0] - kinetic * s * a];
      result[2 * point] += re * u[at] - im * u[at + 1] - m * forcing * (source?.[at + 1] ?? 0);
      result[2 * point + 1] += re * u[at + 1] + im * u[at] + m * forcing * (source?.[at] ?? 0);
    }
  }
  return result;
}

/** Solves for a known solution, from zero inside. */
export function recover(name, options, shape = noise) {
  const { team, solver, fields, size, write, read, reference, merge } = setUp(options, (team, system) => ({
    solver: createPlaneSolver(team, system, name),
  }));
  const plannedBytes = team.allocatedBytes;
  const exact = shape(size);
  const [solution, rightSide] = fields;
  write(solution, merge(new Float64Array(size), exact));
  write(rightSide, merge(reference({ sign: 1 }, exact), noise(size, 5)));
  solver.update();
  const iterations = solver.solve(solution, rightSide);
  expect(team.allocatedBytes).toBe(plannedBytes);
  const found = read(solution);
  const zeros = new Float64Array(size);
  expect(maxDifference(merge(zeros, found), merge(zeros, exact))).toBe(0);
  return { iterations, found, error: maxDifference(found, exact) };
}

export const square = (intervals, boundary) => [axis("x", intervals, boundary), axis("y", intervals, boundary)];

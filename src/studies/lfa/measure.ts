import type { Backend } from "../../backend/backend.js";
import { COMPLEX_BYTES, complexField, pointAddress, rowValues } from "../../fields/field.js";
import { gridMesh } from "../../fields/mesh.js";
import { startAlone } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import type { ImplicitSystem } from "../../solvers/implicit-system.js";
import { createCycle } from "../../solvers/multigrid/cycle.js";
import { NO_POTENTIAL } from "../../solvers/plane/potential-range.js";

export const MEASURED_INTERVALS = 128;
const SETTLING_CYCLES = 60;
const COUNTED_CYCLES = 40;

function unitAxis(name: Axis["name"]): Axis {
  const intervals = MEASURED_INTERVALS;
  return { name, from: 0, to: intervals, intervals, points: intervals + 1, spacing: 1, boundary: "dirichlet" };
}

/** The factor by which the solver's own cycle, with all its levels, shrinks the slowest error. A power iteration. */
export function measuredContraction(ratio: number, space: ImplicitSystem["space"], backend: Backend): number {
  const axes = [unitAxis("x"), unitAxis("y")];
  const potential = { kind: "constant", re: 0, im: 0 } as const;
  const { team, cycle, error, zero } = startAlone(backend, (team) => ({
    cycle: createCycle(team, { axes, space, kinetic: 1, weight: ratio / 2, potential, tolerance: 0 }),
    error: complexField(team, gridMesh(axes)),
    zero: complexField(team, gridMesh(axes)),
  }));
  const { combine, dot } = team.kernels("vector");
  const operands = { solution: error, rightSide: zero };

  const rows = Array.from({ length: MEASURED_INTERVALS - 1 }, (_, index) => index + 1);
  let seed = 1;
  for (const row of rows) {
    const values = rowValues(team, error, row).subarray(2, -2);
    for (let at = 0; at < values.length; at++) {
      seed = (48271 * seed) % 2147483647;
      values[at] = seed / 2147483647 - 1 / 2;
    }
  }

  cycle.update(NO_POTENTIAL);
  const addresses = rows.map((row) => pointAddress(error, row));
  let logarithms = 0;
  for (let count = 0; count < SETTLING_CYCLES + COUNTED_CYCLES; count++) {
    cycle.complete(operands);
    const norm = Math.sqrt(addresses.reduce((total, row) => total + dot(row, row, 2 * error.width), 0));
    if (norm === 0) return 0;
    for (const row of addresses) combine(row, 1 / norm, row, 0, row, error.width * COMPLEX_BYTES);
    if (count >= SETTLING_CYCLES) logarithms += Math.log(norm);
  }
  return Math.exp(logarithms / COUNTED_CYCLES);
}

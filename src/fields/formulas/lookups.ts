// Tables, inputs and random numbers in a graph. They are functions of the coordinates, so they serve on any mesh.

import { type Address, CACHE_LINE } from "../../backend/memory.js";
import { cached } from "../../cached.js";
import type { Complex } from "../../complex.js";
import type { Team } from "../../parallel/team.js";
import { type GridValues, type Lookup, samplerOf } from "../../problem/formula/lookup.js";
import { CELL_MARGIN, type RandomValues } from "../../problem/formula/random.js";
import { noteOverrun, PIECE_NUMBERS, type Spline } from "../../problem/formula/spline.js";
import { REAL_BYTES } from "../field.js";
import { realTable } from "../tables.js";
import { add, call, divide, floor, max, min, multiply, type PointFunction, type Real, subtract } from "./graph.js";

// Each lookup has one function, so that equal calls merge and a team holds a table once.
const splineFunction = cached(({ pieces, from, to, outside = Number.NaN }: Spline): PointFunction => {
  const tableIn = cached((team: Team): Address => realTable(team, pieces.length, (index) => pieces[index]));
  return {
    create(team) {
      const { splineAt } = team.kernels("spline");
      const table = tableIn(team);
      return (target, [places], count) =>
        splineAt(target, places, count, table, pieces.length / PIECE_NUMBERS, from, to, outside);
    },
  };
});

const inputFunctions = cached((input: GridValues): PointFunction[] =>
  ([0, 1] as const).map((part) => ({
    create(team) {
      const valueAt = samplerOf(input, part);
      const place = input.axes.map(() => 0.5);
      return (target, rows, count) => {
        const [values, ...coordinates] = [target, ...rows].map((address) => team.doubles(address, count));
        for (let index = 0; index < count; index++) {
          for (let axis = 0; axis < place.length; axis++) place[axis] = coordinates[axis][index];
          values[index] = valueAt(place);
        }
      };
    },
  })),
);

const randomFunction = cached(
  ({ isNormal, seed, stream }: RandomValues): PointFunction => ({
    create(team) {
      const { drawAt } = team.kernels("random");
      const scratch = team.scratch(2 * CACHE_LINE);
      return (target, [points], count) => drawAt(target, points, count, scratch, isNormal, seed, stream);
    },
  }),
);

function pointAt({ axes }: RandomValues, coordinates: readonly Real[]): Real {
  return axes.reduceRight<Real>((outer, { from, spacing, points }, axis) => {
    const index = floor(add(divide(subtract(coordinates[axis], from), spacing), CELL_MARGIN));
    return add(multiply(outer, points), min(max(index, 0), points - 1));
  }, 0);
}

export function lookUp(lookup: Lookup, args: readonly Real[]): Complex<Real> {
  if (lookup.kind === "table") return { re: call(splineFunction(lookup), ...args), im: 0 };
  if (lookup.kind === "random") return { re: call(randomFunction(lookup), pointAt(lookup, args)), im: 0 };
  const [re, im] = inputFunctions(lookup).map((part) => call(part, ...args));
  return { re, im: lookup.array.complex ? im : 0 };
}

const overrunWatch = cached(
  (spline: Spline): PointFunction => ({
    create(team) {
      const { firstNonFinite } = team.kernels("formula");
      const { copy } = team.kernels("vector");
      return (target, [values, places], count) => {
        const spoilt = firstNonFinite(values, count);
        if (spoilt >= 0) noteOverrun(spline, team.doubles(places, count)[spoilt]);
        copy(target, values, count * REAL_BYTES);
      };
    },
  }),
);

/** The same value. Where it is not finite, the table is told the argument that it had, in case that is the cause. */
export const notingOverrun = (value: Real, spline: Spline, place: Real): Real =>
  typeof value === "number" ? value : call(overrunWatch(spline), value, place);

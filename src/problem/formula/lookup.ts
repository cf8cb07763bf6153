// The operations that have data of their own: a table of one variable, and values for each point of the grid.
import { cached } from "../../cached.js";
import type { Complex } from "../../complex.js";
import { partReader } from "../input/array-values.js";
import { type Interpolation, interpolationOnAxis } from "../interpolation.js";
import type { Axis, InputArray } from "../problem.js";
import type { Expression, Operation } from "./expression.js";
import { type RandomValues, randomValueAt } from "./random.js";
import { type Spline, splineAt } from "./spline.js";

/** One of `[inputs]`. Like `RandomValues`, it takes the coordinates. */
export interface GridValues {
  kind: "input";
  array: InputArray;
  axes: readonly Axis[];
}

export type Lookup = Spline | GridValues | RandomValues;
export type LookupCall<Kind extends Lookup = Lookup> = Extract<Expression, { kind: "call" }> & { operation: Kind };

export const isLookup = (operation: Operation): operation is Lookup => typeof operation === "object";

/** Of higher order than any degree of `galerkin`, the one scheme that needs values between the points. */
export const STENCIL_POINTS = 6;
/** In spacings: a coordinate this near a point is that point. */
const ON_POINT = 1e-6;
const MOST_STENCILS = 2 ** 16;

function stencilsAlong(axis: Axis): (coordinate: number) => Interpolation {
  const known = new Map<number, Interpolation>();
  return (coordinate) => {
    let stencil = known.get(coordinate);
    if (!stencil) {
      const within = Math.min(Math.max(coordinate, axis.from), axis.to);
      const position = (within - axis.from) / axis.spacing;
      stencil =
        Math.abs(position - Math.round(position)) < ON_POINT
          ? { indices: [Math.round(position) % axis.points], weights: [1] }
          : interpolationOnAxis(axis, within, STENCIL_POINTS);
      if (known.size >= MOST_STENCILS) known.clear();
      known.set(coordinate, stencil);
    }
    return stencil;
  };
}

/** Gives a part of an input anywhere in the box: its own values at the grid's points, and a polynomial's between them. */
export function samplerOf({ array, axes }: GridValues, part: 0 | 1): (coordinates: readonly number[]) => number {
  const valueAt = partReader(array, part);
  const stencils = axes.map(stencilsAlong);
  function sumFrom(axis: number, outer: number, coordinates: readonly number[]): number {
    if (axis < 0) return valueAt(outer);
    const { from, spacing, points } = axes[axis];
    const position = (coordinates[axis] - from) / spacing;
    const nearest = Math.round(position);
    if (Math.abs(position - nearest) < ON_POINT && nearest >= 0 && nearest < points)
      return sumFrom(axis - 1, outer * points + nearest, coordinates);
    if (Number.isNaN(position)) return position;
    const { indices, weights } = stencils[axis](coordinates[axis]);
    let sum = 0;
    for (let term = 0; term < indices.length; term++)
      sum += weights[term] * sumFrom(axis - 1, outer * points + indices[term], coordinates);
    return sum;
  }
  return (coordinates) => sumFrom(axes.length - 1, 0, coordinates);
}

const samplersOf = cached((input: GridValues) => [samplerOf(input, 0), samplerOf(input, 1)]);

export function lookUp(lookup: Lookup, args: readonly number[]): Complex {
  if (lookup.kind === "table") return { re: splineAt(lookup, args[0]), im: 0 };
  if (lookup.kind === "random") return { re: randomValueAt(lookup, args), im: 0 };
  const parts = samplersOf(lookup);
  return { re: parts[0](args), im: lookup.array.complex ? parts[1](args) : 0 };
}

const callLists = new WeakMap<Expression, readonly LookupCall[]>();

/** Inner ones come first. */
export function lookupsIn(tree: Expression): readonly LookupCall[] {
  if (tree.kind !== "call") return [];
  let calls = callLists.get(tree);
  if (!calls) {
    calls = [...new Set([...tree.args.flatMap(lookupsIn), ...(isLookup(tree.operation) ? [tree as LookupCall] : [])])];
    callLists.set(tree, calls);
  }
  return calls;
}

/** The calls of tables that have no value past their ends. There they give NaN, which only an unchosen branch may hide. */
export const boundedTablesIn = (tree: Expression): LookupCall<Spline>[] =>
  lookupsIn(tree).filter(
    (call): call is LookupCall<Spline> => call.operation.kind === "table" && call.operation.outside === undefined,
  );

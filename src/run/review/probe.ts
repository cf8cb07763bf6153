import { abs, type Complex } from "../../complex.js";
import { evaluate } from "../../problem/formula/evaluate.js";
import type { Expression, Formula, Variable } from "../../problem/formula/expression.js";
import { extentOf } from "../../problem/formula/nodes.js";
import type { Axis } from "../../problem/problem.js";
import { scatteredFraction } from "../scatter.js";

export type Point = Partial<Record<Variable, number>>;
/** The range of a coordinate, and the distance between the values that a scheme keeps along it. */
export type Span = Pick<Axis, "name" | "from" | "to" | "spacing">;

/** Operations for one formula: some tens of milliseconds. An ordinary one needs a hundredth of them. */
const BUDGET = 2e6;
const UNKNOWN: Complex = { re: Number.NaN, im: Number.NaN };

export const coordinateOf = (point: Point, { name }: Span): number => point[name] ?? Number.NaN;

/** All points have one shape, which makes them several times faster to copy and to read. */
export function placed({ x, y, z, t, rho }: Point, { name }: Span, coordinate: number): Point {
  return {
    x: name === "x" ? coordinate : x,
    y: name === "y" ? coordinate : y,
    z: name === "z" ? coordinate : z,
    t,
    rho,
  };
}

export const moved = (point: Point, span: Span, distance: number): Point =>
  placed(point, span, coordinateOf(point, span) + distance);

export const contains = ({ from, to }: Span, coordinate: number): boolean => from <= coordinate && coordinate <= to;

/** A formula, to be read anywhere in a box. The work is bounded whatever the grid, and done on the calling thread. */
export class Probe {
  private spent = 0;

  /** `fixed` holds the variables that are not spanned. */
  constructor(
    readonly formula: Formula,
    readonly spans: readonly Span[],
    readonly fixed: Point = {},
  ) {}

  /** The formula, or a part of it. NaN once the budget is spent, and NaN leads to no finding. */
  at(point: Point, tree: Expression = this.formula.tree): Complex {
    this.spent += extentOf(tree).size;
    return this.isSpent ? UNKNOWN : evaluate(tree, point);
  }

  get isSpent(): boolean {
    return this.spent > BUDGET;
  }

  /** 0 where the formula is not finite. */
  size(point: Point): number {
    const size = abs(this.at(point));
    return Number.isFinite(size) ? size : 0;
  }

  largest(points: readonly Point[]): number {
    return points.reduce((largest, point) => Math.max(largest, this.size(point)), 0);
  }

  scattered(count: number): Point[] {
    const points: Point[] = [];
    for (let index = 0; index < count; index++) {
      const place = (point: Point, span: Span, axis: number): Point =>
        placed(point, span, span.from + scatteredFraction(index, axis) * (span.to - span.from));
      points.push(this.spans.reduce(place, this.fixed));
    }
    return points;
  }

  /** A share of a spacing further on every axis, since a vortex or an odd packet is zero at its centre. */
  beside(point: Point, share: number): Point {
    return this.spans.reduce((at, span) => moved(at, span, share * span.spacing), point);
  }

  /** Points on both sides of one, from a spacing away to the ends of the box: they meet a packet of any width. */
  outwards(point: Point, span: Span): Point[] {
    const points: Point[] = [];
    for (let distance = 0.9 * span.spacing; distance < span.to - span.from; distance *= 1.3)
      points.push(moved(point, span, -distance), moved(point, span, distance));
    return points.filter((each) => contains(span, coordinateOf(each, span)));
  }
}

/** Narrows down where `holds`, which is true at `inside` and false at `outside`, changes. Gives the two ends. */
export function bisect(inside: number, outside: number, holds: (place: number) => boolean): [number, number] {
  for (let halving = 0; halving < 30; halving++) {
    const middle = (inside + outside) / 2;
    if (holds(middle)) inside = middle;
    else outside = middle;
  }
  return [inside, outside];
}

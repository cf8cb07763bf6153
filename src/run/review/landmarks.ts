// Where a formula has its features. No bounded sampling would meet a narrow one, but the formula itself tells: a packet
// sits where some `x - x0` in it vanishes, and a barrier between the places where its comparisons turn.
import type { Expression, Operation, Variable } from "../../problem/formula/expression.js";
import { flanksOf } from "../../problem/formula/flanks.js";
import { isLookup } from "../../problem/formula/lookup.js";
import { call, realNumber } from "../../problem/formula/nodes.js";
import { bisect, type Point, type Probe, placed, type Span } from "./probe.js";

/** A real part of a formula, whose zeros are landmarks. */
interface Marker {
  tree: Expression;
  variables: ReadonlySet<Variable>;
  /** A comparison turns at its zeros, so the features lie between them. */
  isEdge: boolean;
}

const EDGES: readonly Operation[] = ["less", "lessOrEqual", "greater", "greaterOrEqual", "min", "max"];
const POLYNOMIAL: readonly Operation[] = ["add", "subtract", "negate", "multiply"];
const POSITIVE: readonly Operation[] = ["abs", "sqrt", "exp", "sech", "cosh", "erfc"];
const FIRST_SAMPLES = 8;
const MOST_ZEROS = 4;
const MOST_CROSSINGS = 96;
const MOST_LINES = 6;

/** Whether the operation can make a narrow feature of its argument at `place`. A polynomial has none. */
function sharpens({ operation, args }: Extract<Expression, { kind: "call" }>, place: number): boolean {
  if (isLookup(operation)) return operation.kind === "table";
  if (operation === "divide") return place === 1;
  if (operation !== "power") return !POLYNOMIAL.includes(operation);
  const [, exponent] = args;
  return !(exponent.kind === "number" && [1, 2, 3, 4].includes(exponent.re));
}

/** 1 or -1 if the form of a real tree shows that it keeps that sign, as a sum of squares does. Otherwise 0. */
function signOf(tree: Expression): number {
  if (tree.kind !== "call") return tree.kind === "number" ? Math.sign(tree.re) : 0;
  const { operation, args } = tree;
  const [a, b] = args;
  if (operation === "negate") return -signOf(a);
  if (operation === "multiply" || operation === "divide") return signOf(a) * signOf(b);
  if (operation === "power") return b.kind === "number" && b.re % 2 === 0 ? 1 : 0;
  if (operation !== "add" && operation !== "subtract") return POSITIVE.includes(operation) ? 1 : 0;
  const sign = signOf(b) * (operation === "add" ? 1 : -1);
  return sign !== 0 && signOf(a) === sign ? sign : 0;
}

/** Inner ones come first. */
function markersOf(tree: Expression): Marker[] {
  const markers: Marker[] = [];
  const seen = new Map<Expression | Variable, ReadonlySet<Variable>>();

  function visit(node: Expression, isSharpened: boolean): ReadonlySet<Variable> {
    if (node.kind === "number") return new Set();
    const key = node.kind === "variable" ? node.name : node;
    const known = seen.get(key);
    if (known) return known;
    const variables = new Set(
      node.kind === "variable"
        ? [node.name]
        : node.args.flatMap((part, place) => [...visit(part, isSharpened || sharpens(node, place))]),
    );
    if (isSharpened) seen.set(key, variables);
    const mark = (part: Expression, isEdge = false): unknown =>
      part.complex || signOf(part) !== 0 || markers.push({ tree: part, variables, isEdge });
    if (node.kind === "variable" || node.operation === "add" || node.operation === "subtract") {
      if (isSharpened) mark(node);
      return variables;
    }
    const [first, second] = node.args;
    if (EDGES.includes(node.operation)) mark(call("subtract", first, second), true);
    if (isLookup(node.operation) && node.operation.kind === "table") {
      const narrowest = flanksOf(node.operation).toSorted((a, b) => a.width - b.width);
      for (const { end } of narrowest.slice(0, MOST_ZEROS)) mark(call("subtract", first, realNumber(end)));
    }
    if (node.operation === "floor") mark(call("subtract", call("subtract", first, node), realNumber(0.5)), true);
    if (isSharpened && (node.operation === "sin" || node.operation === "cos"))
      for (const wave of ["sin", "cos"] as const) mark(call(wave, first));
    return variables;
  }

  visit(tree, false);
  return markers;
}

/** The places on a line that deserve a look: the centres, and the middles of the stretches that edges bound. */
function landmarksOnLine(probe: Probe, markers: readonly Marker[], through: Point, span: Span): number[] {
  const { from, to } = span;
  const samples = Array.from({ length: FIRST_SAMPLES + 1 }, (_, index) =>
    index === FIRST_SAMPLES ? to : from + (to - from) * (index / FIRST_SAMPLES) ** 1.1,
  );
  const [centres, edges]: number[][] = [[], []];

  for (const { tree, isEdge } of markers) {
    const valueAt = (place: number): number => probe.at(placed(through, span, place), tree).re;
    const values = samples.sort((a, b) => a - b).map(valueAt);
    let found = 0;
    for (let index = 1; index < values.length && found < MOST_ZEROS; index++) {
      const [a, b, before, after] = [samples[index - 1], samples[index], values[index - 1], values[index]];
      if (!((before < 0 && after >= 0) || (before >= 0 && after < 0))) continue;
      const secant = a + (b - a) * (before / (before - after));
      const isLinear = Math.abs(valueAt(secant)) <= 1e-12 * Math.abs(before - after);
      const ends = isLinear ? [secant] : bisect(a, b, (place) => valueAt(place) < 0 === before < 0);
      (isEdge ? edges : centres).push(ends[0]);
      // An outer part, such as abs(x - x0) - w, may change its sign only around here.
      samples.push(...ends);
      found++;
    }
    if (probe.isSpent) break;
  }

  const bounds = edges.length > 0 ? [from, ...edges.sort((a, b) => a - b), to] : [];
  const middles = bounds.slice(1).map((bound, index) => (bounds[index] + bound) / 2);
  const places = [...centres, ...middles];
  return places.filter(
    (place, index) => places.findIndex((other) => Math.abs(other - place) < 1e-7 * span.spacing) === index,
  );
}

/** Every choice of a place on each axis. Of too many, a share in which every place occurs as evenly as may be. */
function crossings(start: Point, spans: readonly Span[], places: readonly (readonly number[])[]): Point[] {
  const total = places.reduce((count, { length }) => count * length, 1);
  return Array.from({ length: Math.min(total, MOST_CROSSINGS) }, (_, index) => {
    let [point, rest] = [start, index];
    for (const [axis, span] of spans.entries()) {
      const { length } = places[axis];
      // The terms of a sum of packets give their centres in the same order on each axis, so the diagonal comes first.
      const choice = axis === 0 ? index : (index % places[0].length) + rest;
      point = placed(point, span, places[axis][choice % length]);
      rest = Math.floor(rest / length);
    }
    return point;
  });
}

/** The points of the box at which the formula may have a feature, and at least one point. */
export function landmarksOf(probe: Probe): Point[] {
  const { spans } = probe;
  const [anywhere] = probe.scattered(1);
  const markers = markersOf(probe.formula.tree);
  const along = (span: Span): Marker[] => markers.filter(({ variables }) => variables.has(span.name));
  const isMixed = ({ variables }: Marker): boolean => spans.filter(({ name }) => variables.has(name)).length > 1;
  const places = spans.map((span) => {
    const own = along(span).filter((marker) => !isMixed(marker));
    return [...landmarksOnLine(probe, own, anywhere, span), anywhere[span.name] as number];
  });
  const points = crossings(anywhere, spans, places);

  // Rings and oblique walls are met on lines through those points.
  const met = spans.flatMap((span) => {
    if (!along(span).some(isMixed)) return [];
    const lines = new Map(points.map((point) => [JSON.stringify(placed(point, span, 0)), point]));
    return [...lines.values()].slice(0, MOST_LINES).flatMap((point) =>
      landmarksOnLine(probe, along(span), point, span)
        .filter((place) => !places[spans.indexOf(span)].includes(place))
        .map((place) => placed(point, span, place)),
    );
  });
  return [...points, ...met.slice(0, MOST_CROSSINGS)];
}

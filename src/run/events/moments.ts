// Finds the pulses and switches in a formula's dependence on t.
//
// A narrow pulse hides between any samples of the formula, but the arguments of its functions are smooth and easy to
// sample. Whatever is sudden happens where one of those crosses a level or turns round.

import { memoized } from "../../fields/formulas/graph.js";
import { realFunctionOf, valueAt } from "../../problem/formula/evaluate.js";
import type { Expression, Operation } from "../../problem/formula/expression.js";
import { type Flank, flanksOf } from "../../problem/formula/flanks.js";
import { isLookup } from "../../problem/formula/lookup.js";
import { knotBefore } from "../../problem/formula/spline.js";
import { variablesOf } from "../../problem/formula/variables.js";
import type { Axis } from "../../problem/problem.js";
import { SHORTEST_STEP } from "../../problem/time.js";
import type { Place } from "../scatter.js";
import { crossingsOf, type Signal, turningPointsOf, widthAt } from "./signal.js";

type Call = Extract<Expression, { kind: "call" }>;

export interface Moment {
  t: number;
  /** The time within which the formula changes here: 0 at a switch, and Infinity if nothing is sudden. */
  width: number;
  /** For what moves: the time that it takes from one grid point to the next. */
  cellTime?: number;
  /** How far the surroundings of this moment reach. */
  reach: number;
}

export interface Stretch {
  from: number;
  to: number;
  /** The arguments are sampled at this many times. */
  samples: number;
}

const LINEAR: readonly Operation[] = ["add", "subtract", "negate", "multiply", "real", "imag", "conj"];
const COMPARISONS: readonly Operation[] = ["less", "lessOrEqual", "greater", "greaterOrEqual"];
const JUMPS: readonly Operation[] = [...COMPARISONS, "sign", "floor"];
const KINKS: readonly Operation[] = ["abs", "min", "max"];
/** These act on the difference of their arguments. */
const OF_DIFFERENCE: readonly Operation[] = [...COMPARISONS, "min", "max"];
/** These repeat along the real axis, and the others here along the imaginary one. */
const CIRCULAR: readonly Operation[] = ["sin", "cos", "tan"];
const HYPERBOLIC: readonly Operation[] = ["exp", "sinh", "cosh", "tanh", "sech"];
const QUARTER_TURN = Math.PI / 2;
/** As a share of the stretch: short enough for a derivative, and long enough to outweigh rounding. */
const INSTANT = 1e-6;

const isTimed = (tree: Expression): boolean => variablesOf(tree).has("t");
const isLinear = ({ operation, args }: Call): boolean =>
  LINEAR.includes(operation) || (operation === "divide" && !isTimed(args[1]));

/** An argument to watch, and the spacing of its levels. Without one, the only level is 0. */
interface Watch {
  at(place: Place): Signal;
  spacing?: number;
}

/** A rising function that passes a whole number in the middle of each flank, with a slope of 1 over its width. */
function rankAmong(flanks: readonly Flank[], argument: number): number {
  const before = knotBefore((index) => flanks[index].middle, flanks.length, argument);
  const isNearerNext = argument > (flanks[before].middle + flanks[before + 1]?.middle) / 2;
  const nearest = before + Number(isNearerNext);
  const distance = (argument - flanks[nearest].middle) / flanks[nearest].width;
  return nearest + distance / (1 + 2 * Math.abs(distance));
}

function watchesOf({ operation, args }: Call, isInner: boolean): Watch[] {
  const [first, second] = args;
  function part(tree: Expression, name: "re" | "im", spacing?: number): Watch[] {
    if (!isTimed(tree) || (name === "im" && !tree.complex)) return [];
    const partAt = name === "re" ? realFunctionOf(tree) : (place: Place, t: number) => valueAt(tree, place, t).im;
    return [{ at: (place) => (t) => partAt(place, t), spacing }];
  }
  if (OF_DIFFERENCE.includes(operation)) {
    return part({ kind: "call", complex: false, operation: "subtract", args: [first, second] }, "re");
  }
  if (isLookup(operation)) {
    const flanks = operation.kind === "table" ? flanksOf(operation) : [];
    const argumentAt = realFunctionOf(first);
    return flanks.length > 0 ? [{ at: (place) => (t) => rankAmong(flanks, argumentAt(place, t)), spacing: 1 }] : [];
  }
  if (operation === "floor") return part(first, "re", 1);
  // A wave is no pulse, unless another function sharpens it.
  const wave = (name: "re" | "im"): Watch[] => (isInner ? part(first, name, QUARTER_TURN) : []);
  if (CIRCULAR.includes(operation)) return [...wave("re"), ...part(first, "im")];
  if (HYPERBOLIC.includes(operation)) return [...part(first, "re"), ...wave("im")];
  return (operation === "divide" ? [second] : args).flatMap((tree) => [...part(tree, "re"), ...part(tree, "im")]);
}

/**
 * The moments of a formula in a stretch of time, as they are seen from the places. Undefined if there are too many to
 * list. A part that mixes t with the coordinates is left out if there are no places.
 */
export function momentsOf(
  formula: Expression,
  { from, to, samples }: Stretch,
  axes: readonly Axis[],
  places: readonly Place[],
): Moment[] | undefined {
  const length = to - from;
  const lattice = Array.from({ length: samples + 3 }, (_, index) => from + (length * (index - 1)) / samples);
  const isSpatial = (tree: Expression): boolean => axes.some(({ name }) => variablesOf(tree).has(name));
  // An argument may jump at a moment, so it is sampled on both sides.
  const aside = (SHORTEST_STEP / 4) * Math.max(Math.abs(from), Math.abs(to));
  const found = new Set<Moment>();
  let isCrowded = false;

  function crossingAt(t: number, { at, spacing }: Watch, place: Place | undefined): Moment {
    const signal = at(place ?? {});
    const instant = INSTANT * length;
    const speed = Math.abs(signal(t + instant) - signal(t - instant)) / (2 * instant);
    const moment = { t, width: Infinity, reach: Math.min(length, spacing ? spacing / speed : length) };
    if (!place) return moment;
    const changes = axes.map(({ name, spacing: h }) => at({ ...place, [name]: (place[name] ?? 0) + h })(t) - signal(t));
    return { ...moment, cellTime: Math.hypot(...changes) / speed };
  }

  /** The moments of a function's own, beside those of its arguments, whose widths it may narrow. */
  function examine(node: Call, inherited: readonly Moment[], isInner: boolean, place?: Place): Moment[] {
    const known = new Set(inherited.flatMap(({ t }) => [t - aside, t, t + aside]));
    const times = [...new Set([...lattice, ...known])].sort((a, b) => a - b);
    const isJump = JUMPS.includes(node.operation);
    const isKink = KINKS.includes(node.operation) && !node.args[0].complex;
    const own: Moment[] = [];
    for (const watch of watchesOf(node, isInner)) {
      const signal = watch.at(place ?? {});
      const turns = turningPointsOf(signal, times).filter((t) => !known.has(t));
      const crossings = crossingsOf(
        signal,
        [...times, ...turns].sort((a, b) => a - b),
        watch.spacing,
      );
      isCrowded ||= !crossings;
      for (const t of turns) own.push({ t, width: Infinity, reach: length });
      for (const t of crossings ?? []) {
        const moment = crossingAt(t, watch, place);
        if (isJump || (isKink && !place)) moment.width = moment.cellTime ?? 0;
        if (isLookup(node.operation)) moment.width = moment.reach;
        own.push(moment);
      }
    }
    const all = [...inherited, ...own];
    for (const moment of own) found.add(moment);
    for (const moment of isJump ? [] : all.filter(({ width }) => width > 0)) {
      const width = widthAt((t) => valueAt(node, place ?? {}, t), moment.t, moment.reach);
      moment.width = Math.min(moment.width, width);
    }
    return all;
  }

  /** Gives the moments of a subformula. What does not depend on the place is examined once for all. */
  function visitorAt(place?: Place): (tree: Expression, isInner: boolean) => Moment[] {
    const visitors = [false, true].map((isInner) =>
      memoized((tree: Expression): Moment[] => {
        if (tree.kind !== "call" || !isTimed(tree) || isCrowded) return [];
        if (place && !isSpatial(tree)) return everywhere(tree, isInner);
        const isPassive = isLinear(tree) || tree.operation === "select";
        const inherited = [...new Set(tree.args.flatMap((argument) => visit(argument, isInner || !isPassive)))];
        return isPassive || (!place && isSpatial(tree)) ? inherited : examine(tree, inherited, isInner, place);
      }),
    );
    const visit = (tree: Expression, isInner: boolean): Moment[] => visitors[Number(isInner)](tree);
    return visit;
  }

  const everywhere = visitorAt();
  everywhere(formula, false);
  for (const place of isSpatial(formula) ? places : []) visitorAt(place)(formula, false);
  return isCrowded ? undefined : [...found].filter(({ t }) => t >= from && t <= to);
}

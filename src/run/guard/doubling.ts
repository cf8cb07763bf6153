// The error of a step, from the distance between two steps and one of twice their length. Only the probe's points are compared.
import { conservedBy } from "../../equation/conservation.js";
import { isDriven } from "../../equation/features.js";
import type { Accuracy } from "../../stepping/accuracy.js";
import { momentsOf } from "../events/moments.js";
import type { TimedFormula } from "../events/variation.js";
import type { Guarded } from "./phases.js";
import { type Point, valuesAt } from "./points.js";

/** Plain data, kept in checkpoints: the values at the points, by component and by field with a rate. */
export interface Reading {
  u: number[][];
  rates: number[][];
}

/** Of one step, relative to the field. */
export interface StepError {
  /** All of it, but for a phase that is the same everywhere. */
  whole: number;
  /** Of the field's size alone. */
  size: number;
  /** Of the worst field with a rate. */
  rates: number;
}

export function readingOf(
  { team }: Guarded,
  { u, rates = [] }: ReturnType<NonNullable<Accuracy["lookAhead"]>>,
  points: readonly Point[],
): Reading {
  return {
    u: u.map((field) => valuesAt(team, [field], points)),
    rates: rates.map((field) => valuesAt(team, [field], points)),
  };
}

/** The error of the steps at a pulse or a switch says nothing of the others, and is booked with the formula. */
export function isSudden({ problem, time }: Guarded, timed: readonly TimedFormula[], t: number): boolean {
  const [from, to] = [t, t + 2 * time.dt].sort((a, b) => a - b);
  return timed.some(({ formula }) =>
    momentsOf(formula.tree, { from, to, samples: 4 }, problem.axes, [])?.some(({ width }) => width < to - from),
  );
}

/** Of the error of a splitting of order 2. The rest is a shift that the next step undoes. */
const LASTING = 1 / 2;

const norm = (values: readonly number[]): number => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
const distance = (a: readonly number[], b: readonly number[]): number => norm(a.map((value, at) => value - b[at]));

function scaledLike(values: number[], model: readonly number[]): number[] {
  const factor = norm(model) / norm(values) || 0;
  return values.map((value) => factor * value);
}

/** With the phase that brings the values nearest to the model. */
function turnedLike(values: number[], model: readonly number[]): number[] {
  let [re, im] = [0, 0];
  for (let at = 0; at < values.length; at += 2) {
    re += values[at] * model[at] + values[at + 1] * model[at + 1];
    im += values[at] * model[at + 1] - values[at + 1] * model[at];
  }
  const [cos, sin] = [Math.cos(Math.atan2(im, re)), Math.sin(Math.atan2(im, re))];
  return values.map((value, at) => cos * value + sin * (at % 2 === 0 ? -values[at + 1] : values[at - 1]));
}

export function stepErrorOf({ problem, time, order }: Guarded, long: Reading, short: Reading): StepError {
  const model = short.u.flat();
  const each = time.keepMass === "each" ? long.u.map((values, m) => scaledLike(values, short.u[m])) : long.u;
  const sized = time.keepMass ? scaledLike(each.flat(), model) : each.flat();
  // A source keeps its own time. A component that exchanges nothing has a phase of its own.
  const isApart = conservedBy(problem).masses;
  const length = model.length / short.u.length;
  const together = isDriven(problem) ? sized : turnedLike(sized, model);
  const turned = short.u.flatMap((own, m) => {
    const values = together.slice(m * length, (m + 1) * length);
    return isApart[m] ? turnedLike(values, own) : values;
  });
  const perStep = (order === 2 ? LASTING : 1) / (2 ** (order + 1) - 2);
  const ofRates = short.rates.map((values, at) => distance(long.rates[at], values) / norm(values) || 0);
  return {
    whole: (perStep * distance(turned, model)) / norm(model),
    size: perStep * Math.abs(norm(sized) / norm(model) - 1),
    rates: perStep * Math.max(0, ...ofRates),
  };
}

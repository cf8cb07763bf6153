// Rough sizes of a problem's fields and terms, from a bounded number of their values.
import { kineticRates, timesOf } from "../../equation/scales.js";
import { distinctTerms } from "../../problem/components.js";
import { partReader } from "../../problem/input/array-values.js";
import type { FieldSource, InputArray, Problem } from "../../problem/problem.js";
import { durationOf } from "../../problem/time.js";
import { landmarksOf } from "./landmarks.js";
import { type Point, Probe, placed } from "./probe.js";
import { readsUnknown, typical } from "./typical.js";

/** The rate at which a phase starts to matter: a radian in the run, or the kinetic term of the box's longest wave. */
export function slowestRate(problem: Problem): number {
  const { time } = problem;
  return time.kind === "ground-state" ? kineticRates(problem).slowest : 1 / durationOf(time);
}

function largestInArray(array: InputArray, enough: number): number {
  const valueAt = partReader({ ...array, complex: false }, 0);
  const count = array.buffer.byteLength / Float64Array.BYTES_PER_ELEMENT;
  let largest = 0;
  for (let index = 0; index < count && largest <= enough; index++)
    largest = Math.max(largest, Math.abs(valueAt(index)));
  return largest;
}

/** Ever more thorough sets of points. */
function* searches(probe: Probe): Generator<Point[]> {
  const isUniform = !probe.spans.some(({ name }) => probe.formula.variables.includes(name));
  yield probe.scattered(isUniform ? 1 : 4);
  if (isUniform) return;
  const landmarks = landmarksOf(probe);
  yield landmarks;
  yield landmarks.map((point) => probe.beside(point, 0.01));
  yield landmarks.slice(0, 4).flatMap((point) => probe.spans.flatMap((span) => probe.outwards(point, span)));
  yield probe.spans.reduce(
    (points, span) => points.flatMap((point) => [point, placed(point, span, span.from), placed(point, span, span.to)]),
    landmarks.slice(0, 2),
  );
  yield probe.scattered(512);
}

/** The largest modulus in the box, or the first that is found above `enough`. NaN if the formula is too long to tell, or reads a field or a noise. */
export function largestOf(
  source: FieldSource | undefined,
  { axes, equation, time }: Problem,
  enough: number,
  fixed: Point = {},
): number {
  if (!source) return 0;
  if (source.kind === "array") return largestInArray(source, enough);
  if (readsUnknown(source, equation)) return Number.NaN;
  const formula = typical(source, equation);
  let largest = 0;
  for (const t of timesOf(source, time)) {
    const probe = new Probe(formula, axes, { ...fixed, t });
    for (const points of searches(probe)) {
      largest = Math.max(largest, probe.largest(points));
      if (largest > enough) return largest;
    }
    if (probe.isSpent) return Number.NaN;
  }
  return largest;
}

/** The largest at the start, or the mean of a ground state. With `enough`, it may be any density above that. */
export function typicalDensity(problem: Problem, enough = Infinity): number {
  const { axes, equation, initial, time } = problem;
  if (time.kind === "ground-state") return axes.reduce((density, { from, to }) => density / (to - from), time.mass);
  return Math.max(...equation.components.map((name) => largestOf(initial[name], problem, Math.sqrt(enough)))) ** 2;
}

/** How fast the pointwise couplings change a field of that density. */
export function couplingRate(problem: Problem, rho: number): number {
  const sizes = distinctTerms(problem.equation, "coupling").map((C) => largestOf(C, problem, Infinity, { rho }));
  return Math.max(0, ...sizes.map((size) => size && size / Math.sqrt(rho)));
}

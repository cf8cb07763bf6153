// Whether the grid can hold the formulas of a problem.
import { timesOf } from "../../equation/scales.js";
import { distinctTerms } from "../../problem/components.js";
import type { Formula } from "../../problem/formula/expression.js";
import type { Axis, FieldSource, Problem } from "../../problem/problem.js";
import type { Plan } from "../../schemes/scheme.js";
import { formatNumber } from "../../units.js";
import { adviseIntervals, largestPhasePerInterval } from "../coarseness.js";
import type { Concern } from "../watch.js";
import { findAliasing } from "./carriers.js";
import { landmarksOf } from "./landmarks.js";
import { findNarrowPeaks, type Peak } from "./narrow.js";
import { moved, type Point, Probe, type Span } from "./probe.js";
import { slowestRate, typicalDensity } from "./sizes.js";
import { typical } from "./typical.js";

/** Of a field's largest value, or in radians for a potential. Less is no concern. */
const LEAST_SHARE = 0.02;

interface Subject {
  probe: Probe;
  /** For a factor of u. Other formulas are measured against their own largest value. */
  rate?: number;
}

const isFormula = (source: FieldSource | undefined): source is Formula => source?.kind === "formula";

function subjectsOf(problem: Problem, spans: readonly Span[]): Subject[] {
  const { axes, equation, initial, walls, time } = problem;
  const of = (source: FieldSource | undefined, rate?: number, over = spans, fixed = (): Point => ({})): Subject[] =>
    isFormula(source) && over.some(({ name }) => source.variables.includes(name))
      ? timesOf(source, time).map((t) => ({
          probe: new Probe(typical(source, equation), over, { ...fixed(), t }),
          rate,
        }))
      : [];
  const onWalls = (formula: Formula): Subject[] =>
    axes
      .filter(({ boundary }) => boundary === "dirichlet")
      .flatMap(({ name, from, to }) => {
        const others = spans.filter((span) => span.name !== name);
        return [from, to].flatMap((wall) => of(formula, undefined, others, () => ({ [name]: wall })));
      });
  const rate = slowestRate(problem);
  const dense = (): Point => ({ rho: typicalDensity(problem) });
  return [
    // A ground state does not depend on its guess.
    ...(time.kind === "ground-state" ? [] : Object.values(initial).flatMap((source) => of(source))),
    ...distinctTerms(equation, "potential").flatMap((V) => of(V, rate)),
    ...distinctTerms(equation, "nonlinearity").flatMap((g) => of(g, rate, spans, dense)),
    ...distinctTerms(equation, "source").flatMap((f) => of(f)),
    ...[
      ...distinctTerms(equation, "coupling"),
      ...(equation.vectorPotential ?? []),
      ...(equation.rates ?? []).map((field) => field.rate),
      ...(equation.kernels ?? []).map((field) => field.of),
    ].flatMap((formula) => of(formula, undefined, spans, () => ({ rho: dense().rho || 1 }))),
    ...Object.values(walls).flatMap(onWalls),
  ];
}

function placeOf({ formula, spans }: Probe, point: Point): string {
  // Rounded to the box, since a landmark at 0 is found to rounding only.
  const coordinates = spans
    .filter(({ name }) => formula.variables.includes(name))
    .map(
      ({ name, spacing }) =>
        `${name} = ${formatNumber(Math.abs(point[name] ?? 0) < 1e-6 * spacing ? 0 : (point[name] ?? 0))}`,
    );
  return [...coordinates, ...(formula.variables.includes("t") ? [`t = ${formatNumber(point.t ?? 0)}`] : [])].join(", ");
}

/** As beside the core of a vortex, which is a deliberate jump. */
function isPhaseOnly(probe: Probe, { point, span, height }: Peak): boolean {
  const changeTo = (side: number): number => probe.size(moved(point, span, side * span.spacing)) - probe.size(point);
  return Math.abs(changeTo(-1) + changeTo(1)) < height / 2;
}

function concernAbout({ probe, rate }: Subject, { axes }: Problem, plan: Plan): string | undefined {
  const { key } = probe.formula;
  const axisOf = (span: Span): Axis => axes.find(({ name }) => name === span.name) as Axis;
  const spacingOf = (span: Span): string => formatNumber(axisOf(span).spacing, 3);
  const advice = (wavenumberAlong: (axis: Axis) => number): string =>
    adviseIntervals(axes, (axis) => (wavenumberAlong(axis) * axis.spacing) / largestPhasePerInterval(plan));
  const landmarks = landmarksOf(probe);
  const leastAmplitude = (points: readonly Point[]): number => LEAST_SHARE * (rate ?? probe.largest(points));

  const oscillations = findAliasing(probe, landmarks, leastAmplitude);
  if (oscillations.length > 0) {
    const [{ span, wavelength }] = oscillations;
    // A lattice gives the field its harmonics too.
    const margin = rate === undefined ? 1.25 : 2;
    const needed = ({ name }: Axis): number =>
      (margin * 2 * Math.PI) / (oscillations.find((each) => each.span.name === name)?.wavelength ?? Infinity);
    return `${key} oscillates faster than the grid can hold, so the run sees a slower wave in its place (aliasing): its wavelength in ${span.name} comes down to ${formatNumber(wavelength, 2)}, and the spacing is ${spacingOf(span)}. ${advice(needed)}`;
  }

  const found = findNarrowPeaks(probe, landmarks);
  if (found.length === 0) return undefined;
  const least = leastAmplitude([...landmarks, ...found.map(({ point }) => point), ...probe.scattered(16)]);
  const peaks = found.filter((peak) =>
    rate ? (peak.height * peak.width) / peak.span.spacing > least : peak.height > least && !isPhaseOnly(probe, peak),
  );
  if (peaks.length === 0) return undefined;
  const narrowest = peaks.reduce((a, b) => (b.width / b.span.spacing < (0.99 * a.width) / a.span.spacing ? b : a));
  const { span, point, width } = narrowest;
  // The spectrum of a Gaussian has fallen to 1e-4 at 10 over its width.
  const needed = ({ name }: Axis): number =>
    Math.max(0, ...peaks.filter((peak) => peak.span.name === name).map((peak) => 10 / peak.width));
  return `${key} has a feature that is narrower than the grid can hold, so the run misses it or sees it too wide: at ${placeOf(probe, point)} its width in ${span.name} is ${formatNumber(width, 2)}, and the spacing is ${spacingOf(span)}. ${advice(needed)}`;
}

/** At most one concern for each formula. */
export function samplingConcerns(problem: Problem, plan: Plan): Concern[] {
  const valuesPerInterval = (plan.unknownsPerPoint ?? 1) ** (1 / problem.axes.length);
  const spans = problem.axes.map((axis) => ({ ...axis, spacing: axis.spacing / valuesPerInterval }));
  const concerns = new Map<string, string>();
  for (const subject of subjectsOf(problem, spans)) {
    const topic = `sampling ${subject.probe.formula.key}`;
    const message = concerns.get(topic) ?? concernAbout(subject, problem, plan);
    if (message) concerns.set(topic, message);
  }
  return [...concerns];
}

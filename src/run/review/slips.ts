// Input that is valid, but most likely not what its writer meant.

import { abs } from "../../complex.js";
import { symbolsOf } from "../../equation/analysis/symbols.js";
import { conservedBy } from "../../equation/conservation.js";
import { dependsOnTime, isDriven } from "../../equation/features.js";
import { kineticRates, sizeOfCoefficient, symbolValues } from "../../equation/scales.js";
import { distinctTerms, formulasOf } from "../../problem/components.js";
import { namesUsedBy } from "../../problem/describe.js";
import type { Formula } from "../../problem/formula/expression.js";
import { isZero } from "../../problem/formula/nodes.js";
import { densityOf, isDensity } from "../../problem/formula/variables.js";
import type { ComponentTerms, FieldSource, Problem } from "../../problem/problem.js";
import { formatNumber } from "../../units.js";
import type { Concern } from "../watch.js";
import { landmarksOf } from "./landmarks.js";
import { contains, coordinateOf, moved, type Point, Probe, placed } from "./probe.js";
import { couplingRate, largestOf, slowestRate, typicalDensity } from "./sizes.js";
import { typical } from "./typical.js";

/** In radians over the whole run. */
const LEAST_CHANGE = 1e-8;
/** A term this far from the others is in other units. A faint field is a usual way to idle a nonlinearity, so that needs more. */
const OUT_OF_SCALE = { linear: 1e-12, nonlinear: 1e-20 };
/** Of a packet's height: less than this in the box, and it lies outside. */
const LEAST_INSIDE = 1e-3;

const show = (value: number): string => formatNumber(value, 2);

/** By its text, since a sweep may set the coefficient of rho to 0. */
function constantNonlinearity({ equation, parameters }: Problem, nonlinearity: Formula): string | undefined {
  const { components, kernels = [], rates = [], noises = [] } = equation;
  const state = ["rho", ...components.map(densityOf), ...[...kernels, ...rates, ...noises].map(({ name }) => name)];
  const used = namesUsedBy([nonlinearity.text], parameters);
  if (state.some((name) => used.has(name))) return undefined;
  const text = nonlinearity.text.trim().replace(/\s+/g, " ");
  const meant = /^-?[\p{L}\d_.]+$/u.test(text) ? `${text}*rho` : `(${text})*rho`;
  return `${nonlinearity.key} does not depend on rho, so it only adds to the potential. It is the whole factor of u: for a cubic term write "${meant}". If you mean a potential, move it to equation.potential.`;
}

/** The usual case, and quick to see: some value inside is no smaller than those on the faces of the box around it. */
function peaksInside(formula: Formula, { axes }: Problem): boolean {
  const probe = new Probe(formula, axes);
  return probe.scattered(4).some((point) => {
    const faces = axes.flatMap((axis) => [placed(point, axis, axis.from), placed(point, axis, axis.to)]);
    return probe.size(point) > 0.99 * probe.largest(faces);
  });
}

/** Where the formula has a smooth peak outside the box that dwarfs all that is inside. */
function packetOutside(formula: Formula, problem: Problem): string | undefined {
  const { axes } = problem;
  for (const reach of [1e2, 1e10]) {
    const around = axes.map((axis) => {
      const margin = reach * (axis.to - axis.from);
      return { ...axis, from: axis.from - margin, to: axis.to + margin };
    });
    const probe = new Probe(formula, around);
    for (const point of landmarksOf(probe)) {
      const outside = axes.filter(
        (axis) => formula.variables.includes(axis.name) && !contains(axis, coordinateOf(point, axis)),
      );
      if (outside.length === 0) continue;
      const height = probe.size(point);
      const isPeak = outside.every((axis) => {
        const beside = (distance: number): number => abs(probe.at(moved(point, axis, distance)));
        const length = axis.to - axis.from;
        return beside(0.1 * axis.spacing) > height / 2 && beside(length) < height && beside(-length) < height;
      });
      if (!isPeak || !(largestOf(formula, problem, LEAST_INSIDE * height) < LEAST_INSIDE * height)) continue;
      return outside.map((axis) => `${axis.name} = ${formatNumber(coordinateOf(point, axis))}`).join(", ");
    }
  }
  return undefined;
}

const isEmpty = (source: FieldSource, problem: Problem): boolean => largestOf(source, problem, 0) === 0;

function absentField(source: FieldSource, problem: Problem): string | undefined {
  if (source.kind === "formula" && isZero(source.tree)) return undefined;
  const centre = source.kind === "formula" && !peaksInside(source, problem) && packetOutside(source, problem);
  const box = problem.axes
    .map(({ name, from, to }) => `${name} = [${formatNumber(from)}, ${formatNumber(to)}]`)
    .join(", ");
  if (centre)
    return `${source.key} lies outside the box, around ${centre}, and the box is ${box}. Move it inside, or widen the grid.`;
  if (!isEmpty(source, problem)) return undefined;
  const advice =
    source.kind === "array" ? `Check ${source.text}.` : `Check its place and its width against the box, ${box}.`;
  return `${source.key} is 0 everywhere in the box, and nothing drives it, so it stays 0. ${advice}`;
}

/** A bound on how fast the terms other than the kinetic one change the field, or any value above `enough`. */
function fastestOtherRate(problem: Problem, enough: number): number {
  const { axes, equation, initial } = problem;
  const { steepening = [], poisson, longWave, rotation, vectorPotential = [] } = equation;
  const rho = typicalDensity(problem);
  const wavenumber = Math.PI / axes[0].spacing;
  const longest = Math.max(...axes.map(({ from, to }) => to - from));
  const wave =
    longWave &&
    largestOf(initial.long_wave, problem, Infinity) +
      (Math.abs(longWave.drive) * rho * wavenumber) / slowestRate(problem);
  const slowest = kineticRates(problem).slowest;
  return Math.max(
    ...distinctTerms(equation, "potential").map((V) => largestOf(V, problem, enough)),
    ...distinctTerms(equation, "nonlinearity").flatMap((g) =>
      [rho, 0.4 * rho].map((each) => largestOf(g, problem, enough, { rho: each })),
    ),
    ...distinctTerms(equation, "source").map((f) => largestOf(f, problem, Infinity) / Math.sqrt(rho)),
    couplingRate(problem, rho),
    ...symbolsOf(problem)
      .flatMap((symbol) => [0.4, 1].flatMap((share) => symbolValues(symbol, problem, share * wavenumber)))
      .map(abs),
    sizeOfCoefficient(rotation, problem),
    ...vectorPotential.map((A) => slowest * (longest * largestOf(A, problem, Infinity)) ** 2),
    ...steepening.map((coefficient) => sizeOfCoefficient(coefficient, problem) * rho * wavenumber),
    sizeOfCoefficient(poisson?.coupling, problem) * (rho + Math.abs(poisson?.background ?? 0)) * longest ** 2,
    Math.abs(longWave?.coupling ?? 0) * (wave ?? 0),
  );
}

function frozenRun(problem: Problem): string | undefined {
  const { equation, time, parameters = {} } = problem;
  const rate = slowestRate(problem);
  const { fastest } = kineticRates(problem);
  if (time.kind === "ground-state" || fastest > LEAST_CHANGE * rate) return undefined;
  // A short pulse may lie between the times that are looked at.
  if (fastest === 0 && formulasOf(equation).some(dependsOnTime)) return undefined;
  if (equation.rates || equation.noises) return undefined;
  const phase = Math.max(fastest, fastestOtherRate(problem, LEAST_CHANGE * rate)) / rate;
  if (!(phase < LEAST_CHANGE)) return undefined;
  const value = Object.hasOwn(parameters, "hbar") ? '"hbar"' : "1.054571817e-34";
  const advice =
    equation.hbar === undefined
      ? `If the terms are energies, set equation.hbar, which is 1 by default: for joules and seconds, write hbar = ${value} under [equation]. Otherwise check the unit of time.end.`
      : "Check that equation.hbar is in the units of the terms and of time.end.";
  return `Nothing can change in this run: no term turns the phase by more than ${show(phase)} radians from start to end. ${advice}`;
}

const sameUnits = ({ equation }: Problem): string =>
  equation.hbar === undefined
    ? 'Give all terms in the same units: as energies, with kinetic = "hbar^2/(2*m)" and equation.hbar, or all divided by hbar.'
    : 'With equation.hbar every term is an energy, as in kinetic = "hbar^2/(2*m)", and none is divided by hbar.';

/** The opposite of a frozen run: hbar has been divided out twice, or lengths in metres meet a kinetic term of 1. */
function racingRun(problem: Problem): string | undefined {
  const phase = kineticRates(problem).slowest / slowestRate(problem);
  if (!(phase * OUT_OF_SCALE.linear > 1)) return undefined;
  return `equation.kinetic turns the phase of even the longest wave in the box by ${show(phase)} radians in this run, which double precision cannot follow. Check its units against those of the grid and of time.end. ${sameUnits(problem)}`;
}

function idleKineticTerm(problem: Problem): boolean {
  const { axes, equation, time } = problem;
  const { fastest } = kineticRates(problem);
  if (time.kind !== "ground-state") return fastest > 0 && fastest < OUT_OF_SCALE.linear * slowestRate(problem);
  return (
    fastest > 0 &&
    equation.byComponent.every(({ potential }) => {
      if (potential?.kind !== "formula") return false;
      // Everywhere, since a hard wall may be as high as its writer likes.
      const probe = new Probe(typical(potential, equation), axes, { t: time.start });
      const dwarfs = (point: Point): boolean => OUT_OF_SCALE.linear * probe.size(point) > fastest;
      const aside = (): Point[] => landmarksOf(probe).map((point) => probe.beside(point, 0.3));
      return probe.scattered(64).every(dwarfs) && aside().every(dwarfs);
    })
  );
}

function idleTerms(problem: Problem): Concern[] {
  const { equation } = problem;
  const rate = slowestRate(problem);
  const concerns: Concern[] = [];
  const add = (key: string, message: string): unknown => concerns.push([`slip ${key}`, `${key} ${message}`]);
  const tooSmall = `is too small to have any effect beside the other terms, by a factor of over 1e12. ${sameUnits(problem)}`;
  if (idleKineticTerm(problem)) add("equation.kinetic", tooSmall);

  for (const potential of distinctTerms(equation, "potential").filter((V) => !dependsOnTime(V))) {
    const largest = largestOf(potential, problem, OUT_OF_SCALE.linear * rate);
    // A file of zeros is a usual way to switch a potential off.
    if (largest === 0 && potential.kind === "formula")
      add(potential.key, "is 0 everywhere in the box. Check the places and the widths in it against the grid.");
    else if (largest > 0 && largest < OUT_OF_SCALE.linear * rate) add(potential.key, tooSmall);
  }

  const canGrow = !conservedBy(problem).mass;
  for (const nonlinearity of canGrow ? [] : distinctTerms(equation, "nonlinearity")) {
    if (!nonlinearity.variables.some(isDensity) || dependsOnTime(nonlinearity)) continue;
    const limit = OUT_OF_SCALE.nonlinear * rate;
    const isIdleAt = (rho: number): boolean =>
      rho > 0 && [rho, 0.4 * rho].every((each) => largestOf(nonlinearity, problem, limit, { rho: each }) < limit);
    // The search for the largest density may end at the first one for which the term counts.
    let rho = typicalDensity(problem, 0);
    while (isIdleAt(rho)) {
      const larger = typicalDensity(problem, 2 * rho);
      if (!(larger > 2 * rho)) break;
      rho = larger;
    }
    if (isIdleAt(rho)) add(nonlinearity.key, tooSmall);
  }
  return concerns;
}

export function slipsIn(problem: Problem): Concern[] {
  const { equation, initial, time } = problem;
  const concern = (topic: string, message: string | undefined): Concern[] => (message ? [[topic, message]] : []);
  const canStartEmpty = time.kind === "ground-state" || isDriven(problem);
  const isFed = ({ coupling, spectralCouplings }: ComponentTerms): boolean => Boolean(coupling ?? spectralCouplings);
  const absent = equation.components.flatMap((name, m) =>
    canStartEmpty || !initial[name] || (isFed(equation.byComponent[m]) && isEmpty(initial[name], problem))
      ? []
      : concern(`slip initial.${name}`, absentField(initial[name], problem)),
  );
  const ofUnits = concern("slip units", frozenRun(problem) ?? racingRun(problem));
  return [
    ...concern(
      "linear",
      distinctTerms(equation, "nonlinearity")
        .map((g) => constantNonlinearity(problem, g))
        .find(Boolean),
    ),
    ...absent,
    // One cause, one warning.
    ...(ofUnits.length + absent.length > 0 ? ofUnits : idleTerms(problem)),
  ];
}

// Whether an equation has an energy, and what it conserves. Its formulas are tried on numbers, so the way they are written does
// not matter, and neither do their units.
import { cached } from "../cached.js";
import { add, multiply } from "../complex.js";
import { formulasOf } from "../problem/components.js";
import type { Formula } from "../problem/formula/expression.js";
import { isAffineIn } from "../problem/formula/linearity.js";
import type { Equation, KernelField, Problem } from "../problem/problem.js";
import { areMutual, followsComponents } from "./analysis/kernels.js";
import { computedPotential, densitiesKept, type Force, forceAt, isGradient } from "./analysis/pointwise.js";
import { type Skew, skewAt, symbolsOf } from "./analysis/symbols.js";
import { createDraw, type Site, sitesFor, type Values } from "./analysis/trials.js";
import { CLASSICAL_FEATURES, dependsOnTime, featuresOf, isComplex } from "./features.js";

/** The key to blame, and a sentence. */
export interface Obstacle {
  key: string;
  reason: string;
}

export interface Conserved {
  mass: boolean;
  /** By component. */
  masses: readonly boolean[];
  energy: boolean;
}

/** The formulas of N that may depend on the state. */
const pointwiseFormulas = ({ byComponent }: Equation): Formula[] => [
  ...new Set(
    byComponent
      .flatMap((terms) => [computedPotential(terms), terms.nonlinearity, terms.coupling])
      .filter((formula) => formula !== undefined),
  ),
];

const readerOf = (equation: Equation, { name }: { name: string }): Formula | undefined =>
  pointwiseFormulas(equation).find(({ variables }) => variables.includes(name));

/** The kernel fields that N reads. The others are only stored. */
const actingKernels = (equation: Equation): KernelField[] =>
  (equation.kernels ?? []).filter((kernel) => readerOf(equation, kernel));

/** Those of them that the components make, and whose energy is therefore halved. */
export const selfFieldsOf = (equation: Equation): KernelField[] => actingKernels(equation).filter(followsComponents);

/** Whether every term is real, diagonal and alike for all components, so that there is nothing to try. */
const isPlain = (problem: Problem): boolean =>
  featuresOf(problem).every((feature) => CLASSICAL_FEATURES.includes(feature));

const sitesOf = cached((problem: Problem): Site[] => {
  const { equation } = problem;
  const formulas = [
    ...pointwiseFormulas(equation),
    ...symbolsOf(problem),
    ...selfFieldsOf(equation).map(({ of }) => of),
  ];
  const trees = formulas.map(({ tree }) => tree);
  return sitesFor(problem, trees, { kx: 1, ky: 1, kz: 1, k: 1 });
});

/** Values for the fields and the noises. */
function drawValues({ kernels = [], rates = [], noises = [] }: Equation, draw: () => number, size: number): Values {
  return Object.fromEntries([
    ...[...kernels, ...rates].map(({ name }) => [name, size * Math.abs(draw())]),
    ...noises.map(({ name, complex }) => [name, { re: size * draw(), im: complex ? size * draw() : 0 }]),
  ]);
}

const withSkew =
  (force: Force, { constant }: Skew): Force =>
  (u) =>
    force(u).map((value, m) => constant[m].reduce((sum, entry, n) => add(sum, multiply(entry, u[n])), value));

function obstacleInSymbols(
  { equation: { components, byComponent } }: Problem,
  { varying }: Skew,
): Obstacle | undefined {
  if (varying.length === 0) return undefined;
  const [[m, n]] = varying;
  if (m === n && isComplex(byComponent[m].dispersion))
    return { key: "equation.dispersion", reason: "It is complex, which is a loss or a gain and has no energy." };
  const [a, b] = [components[m], components[n]];
  const rule =
    m === n
      ? `the factor of ${a} in its own equation must be real`
      : `the factor of ${b} in the equation of ${a} must be the conjugate of that of ${a} in the equation of ${b}`;
  return { key: "equation.coupling", reason: `It is not Hermitian, so the equation has no energy: ${rule}.` };
}

function obstacleAtPoints(problem: Problem, site: Site, values: Values, skew: Skew): Obstacle | undefined {
  const { equation } = problem;
  const { components, byComponent } = equation;
  if (isGradient(components, withSkew(forceAt(equation, site, values), skew))) return undefined;
  const complex = byComponent.flatMap((terms) => [terms.nonlinearity, terms.dispersion]).find(isComplex);
  if (complex) return { key: complex.key, reason: "It is complex, which is a loss or a gain and has no energy." };
  const uncoupled = { ...equation, byComponent: byComponent.map((terms) => ({ ...terms, coupling: undefined })) };
  if (!isGradient(components, forceAt(uncoupled, site, values))) {
    const [a, b] = components;
    return {
      key: "equation.nonlinearity",
      reason: `It is not the derivative of an energy: each component must act on another as that acts on it, so the factor of rho_${b} in the equation of ${a} must be that of rho_${a} in the equation of ${b}.`,
    };
  }
  return {
    key: "equation.coupling",
    reason:
      "It is not the derivative of an energy: a linear coupling must be Hermitian, and any other must be dE/d conj(u) of one real E for every component u.",
  };
}

function obstacleInKernels(problem: Problem, values: Values): Obstacle | undefined {
  const kernels = selfFieldsOf(problem.equation);
  if (kernels.length === 0) return undefined;
  const names = kernels.map(({ name }) => name);
  const curved = pointwiseFormulas(problem.equation).find(({ tree }) => !isAffineIn(tree, names));
  const field = names.find((name) => (curved?.variables ?? names).includes(name));
  if (curved)
    return { key: curved.key, reason: `It is not linear in the field ${field}, so the equation has no energy.` };
  if (areMutual(problem, kernels, sitesOf(problem), values)) return undefined;
  return {
    key: names.length === 1 ? `fields.${field}` : "fields",
    reason:
      'The forces between two points are not mutual, so the equation has no energy. A kernel must be real, and its field must act on what it is made of: with of = "rho_a", on a alone.',
  };
}

/**
 * Why H u is not the gradient of an energy. What acts on the system from outside does not count: an imaginary potential, a
 * source, damping, noise and a dependence on t leave the energy defined, though not conserved.
 */
export const whyNoEnergy = cached((problem: Problem): Obstacle | undefined => {
  const { equation } = problem;
  if (equation.raman) return { key: "equation.raman", reason: "A delayed response has no energy." };
  if (isPlain(problem)) return undefined;
  if (equation.steepening)
    return { key: "equation.steepening", reason: "Beside these other terms, steepening has no known energy." };
  const rate = equation.rates?.find((field) => readerOf(equation, field));
  if (rate) return { key: `fields.${rate.name}`, reason: "An equation that reads a field with a rate has no energy." };
  const given = (equation.kernels ?? []).filter((kernel) => !followsComponents(kernel)).map(({ name }) => [name, 0.7]);
  const values = { ...drawValues(equation, () => 0, 0), ...Object.fromEntries(given) };
  for (const site of sitesOf(problem)) {
    const skew = skewAt(problem, site, values);
    const obstacle = obstacleInSymbols(problem, skew) ?? obstacleAtPoints(problem, site, values, skew);
    if (obstacle) return obstacle;
  }
  return obstacleInKernels(problem, values);
});

/** A fibre's Raman response has no energy, but the rest of such an equation has always been reported. */
export const reportsEnergy = (problem: Problem): boolean => isPlain(problem) || !whyNoEnergy(problem);

function massesKeptByFormulas(problem: Problem): Omit<Conserved, "energy"> {
  const { equation } = problem;
  const { components, byComponent } = equation;
  const masses = byComponent.map(({ spectralCouplings = [] }, m) => spectralCouplings.every((s) => s.component === m));
  let mass = true;
  const draw = createDraw();
  for (const site of isPlain(problem) ? [] : sitesOf(problem)) {
    const skew = skewAt(problem, site, drawValues(equation, draw, 1));
    const forceFor = (amplitude: number): Force =>
      withSkew(forceAt(equation, site, drawValues(equation, draw, amplitude ** 2)), skew);
    const { total, each } = densitiesKept(components, forceFor);
    mass &&= total && skew.varying.length === 0;
    for (const m of masses.keys()) masses[m] &&= each[m] && !skew.varying.some(([row, n]) => row === m && n === m);
  }
  return { mass, masses };
}

/** What the terms conserve, before `time.keep_mass` scales anything. */
function massesKept(problem: Problem): Omit<Conserved, "energy"> {
  const { equation, walls, time } = problem;
  const { byComponent, steepening, raman, damping } = equation;
  const decays = damping || (time.kind !== "ground-state" && time.imaginary);
  if (decays || (steepening && raman) || Object.keys(walls).length > 0)
    return { mass: false, masses: byComponent.map(() => false) };
  const isClosed = byComponent.map(({ potential, source }) => !isComplex(potential) && !source);
  const { mass, masses } = massesKeptByFormulas(problem);
  // Steepening follows the total density, and so moves mass between the components.
  const isMixed = steepening !== undefined && byComponent.length > 1;
  return { mass: mass && isClosed.every(Boolean), masses: masses.map((kept, m) => kept && isClosed[m] && !isMixed) };
}

function keepsEnergy(problem: Problem): boolean {
  const { axes, equation, walls, time } = problem;
  const { byComponent, damping, noises = [], steepening, longWave } = equation;
  const acting = formulasOf({ ...equation, kernels: actingKernels(equation), rates: [] });
  const isNoisy = acting.some(({ variables }) => noises.some(({ name }) => variables.includes(name)));
  return !(
    damping ||
    (time.kind !== "ground-state" && time.imaginary) ||
    Object.keys(walls).length > 0 ||
    isNoisy ||
    acting.some(dependsOnTime) ||
    byComponent.some(({ potential, source }) => isComplex(potential) || source) ||
    (longWave && axes[0].boundary === "neumann") ||
    (steepening && byComponent.some(({ dispersion, potential }) => dispersion || potential)) ||
    whyNoEnergy(problem)
  );
}

/** What the exact solution keeps constant, so that a drift is an error of the scheme. */
export const conservedBy = cached((problem: Problem): Conserved => {
  const { mass, masses } = massesKept(problem);
  const kept = problem.time.kind === "ground-state" ? undefined : problem.time.keepMass;
  // Scaling changes nothing that the terms conserve by themselves.
  if (!kept || (kept === "total" ? mass : masses.every(Boolean))) return { mass, masses, energy: keepsEnergy(problem) };
  return { mass: true, masses: masses.map(() => kept === "each" || masses.length === 1), energy: false };
});

// Conjugate gradients on the sphere of fields with one mass (Antoine, Levitt and Tang 2017):
//
//   r = H u - mu u,   z = P r,   d = -z + beta d_old, less its part along u,
//   u <- cos(theta) u + sin(theta) p,   where p is d scaled to the mass, and theta minimises the energy.
//
// beta is Polak and Ribière's. With a mass for each component there are as many spheres, and on each the angle is in
// proportion to |d| / |u|.
import { density, minus, overlap, times } from "../../fields/algebra.js";
import { assign, integrate } from "../../fields/pass.js";
import type { State } from "../../stepping/stepper.js";
import { createHamiltonian, type Evaluation, type SearchFields, turned } from "./hamiltonian.js";
import type { Kinetic } from "./kinetic.js";
import { searchLine } from "./line-search.js";
import { compileOnLists, createScaling, type Numbers, named, type Search, spheresOf, total } from "./lists.js";
import type { Pointwise } from "./pointwise.js";
import { FIRST_STAGE } from "./preconditioner.js";
import { createSymmetries } from "./symmetries.js";

/** The methods are collective. */
export interface Descent {
  state: Required<State>;
  /** After `u` has been filled. With `hasKinetic`, so has `Ku`. */
  start(hasKinetic?: boolean): void;
  evaluation(): Evaluation;
  /** |H u - mu u| / |u|, over the state's scale of energy, on the worst sphere. */
  residual(): number;
  /** Returns an estimate of the energy that was lost, over the mass and the scale. */
  step(): number;
}

/**
 * K u is transformed afresh above this residual, and carried along with u below it. On a fine grid, K magnifies the
 * rounding of u so much that a fresh residual would never reach the tolerance, though u is as exact as it can be.
 */
export const FRESH_RESIDUAL = 1e-3;

export function createDescent(search: Search, fields: SearchFields, kinetic: Kinetic, pointwise: Pointwise): Descent {
  const { u, Ku, p, Kp, z } = fields;
  const { masses, gather, spread } = spheresOf(search);
  const hamiltonian = createHamiltonian(search, fields, kinetic, pointwise);
  const { r, preconditioner } = hamiltonian;
  /** |d| / |u|, by sphere. */
  const lengths = named(
    search,
    "direction_length",
    masses.map(() => 0),
  );
  const lengthNames = Object.keys(lengths);
  const atStart = {
    ...lengths,
    /** <r, z> of the last iteration, or 0 to start along -z. */
    gradient_square: 0,
    /** theta |u| / |d| of the last iteration. */
    step_length: 1,
    ...FIRST_STAGE,
  };
  const numbers: typeof atStart & Record<string, number> = { ...atStart };
  const symmetries =
    search.goal.initial === "alone" ? createSymmetries(search, { u, r, z, work: Kp }, numbers) : undefined;
  const isExact = search.isComplex || u.length > 1;
  let latest: Evaluation | undefined;
  const evaluation = (): Evaluation => (latest ??= hamiltonian.evaluate());
  function residual(): number {
    const { rr, scale } = evaluation();
    return Math.max(...masses.map((mass, at) => Math.sqrt(rr[at] / mass) / scale[at]));
  }

  const conjugate = compileOnLists(search, (beta) => [
    assign(p, minus(times(beta, p), z)),
    p.map((own, m) => integrate(overlap(own, u[m]))),
  ]);
  const project = compileOnLists(search, (share) => [
    assign(p, minus(p, times(share, u))),
    p.map((own) => integrate(density(own))),
  ]);
  const normalise = compileOnLists(search, (factor) => [
    assign(p, times(factor, p)),
    p.map((own, m) => integrate(overlap(r[m], own))),
  ]);
  /** Turns the state and its tangent along their great circle. */
  const turn = compileOnLists(search, (cos, sin, sec, tan) => [
    assign(u, turned(u, p, cos, sin)),
    assign(p, minus(times(sec, p), times(tan, u))),
    assign(Ku, turned(Ku, Kp, cos, sin)),
  ]);

  const scaleToMass = createScaling(search, u);
  const overMass = (integrals: Numbers): Numbers => gather(integrals).map((each, at) => each / masses[at]);
  const longest = (): number => Math.max(...lengthNames.map((name) => numbers[name]));
  /** By component: its angle over the largest. */
  const rates = (): Numbers => spread(lengthNames.map((name) => numbers[name] / longest() || 0));
  const weighted = (slopes: Numbers): number => total(rates().map((rate, m) => rate * slopes[m]));

  /** Sets p to -z + beta d_old on the spheres, and returns the slope of the energy along it. */
  function aim(beta: number): number {
    const [alongU] = conjugate(spread(lengthNames.map((name) => beta * numbers[name])));
    const length = overMass(project(spread(overMass(alongU)))[0]).map(Math.sqrt);
    for (const [at, name] of lengthNames.entries()) numbers[name] = length[at];
    return weighted(normalise(spread(length.map((each) => (each > 0 ? 1 / each : 1))))[0]);
  }

  function chooseDirection(): number {
    const current = evaluation();
    if (preconditioner.advance(numbers, Math.max(...current.scale))) numbers.gradient_square = 0;
    const overlap = current.rz;
    const precondition = (): number => preconditioner.apply(numbers, current.mu, spread(current.scale));
    current.rz = symmetries ? symmetries.keep(precondition) : precondition();
    const beta = numbers.gradient_square > 0 ? Math.max(0, (current.rz - overlap) / numbers.gradient_square) : 0;
    numbers.gradient_square = current.rz;
    const slope = aim(beta);
    return slope < 0 ? slope : aim(0);
  }

  function step(): number {
    const slope = chooseDirection();
    if (!(slope < 0)) return 0;
    kinetic.apply(Kp, p);
    const { mu } = evaluation();
    const anglesAt = (angle: number): Numbers => rates().map((rate) => rate * angle);
    const theta = searchLine(slope, numbers.step_length * longest(), isExact, (angle) =>
      weighted(hamiltonian.slopes(anglesAt(angle), mu)),
    );
    numbers.step_length = theta / longest();
    const ratios = [Math.cos, Math.sin, (angle: number) => 1 / Math.cos(angle), Math.tan].map((ratio) =>
      anglesAt(theta).map(ratio),
    );
    if (residual() > FRESH_RESIDUAL) kinetic.apply(Ku, u, turn.work(...ratios));
    else turn(...ratios);
    latest = undefined;
    return (-slope * theta) / total(evaluation().scale.map((scale, at) => masses[at] * scale));
  }

  function start(hasKinetic = false): void {
    Object.assign(numbers, atStart);
    if (symmetries?.find()) scaleToMass();
    if (!hasKinetic) kinetic.apply(Ku, u);
    latest = undefined;
  }

  const kept = Object.entries({ u, kinetic: Ku, direction: p, preconditioned: z });
  const state = { fields: Object.assign({}, ...kept.map(([name, list]) => named(search, name, list))), numbers };
  return { state, start, evaluation, residual, step };
}

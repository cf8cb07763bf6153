// The pointwise terms N_m = (V_m + g_m) u_m + C_m, as a function of the components' values at one point.
import { abs, add, type Complex, conj, multiply, scale, subtract, ZERO } from "../../complex.js";
import { evaluate } from "../../problem/formula/evaluate.js";
import type { Formula } from "../../problem/formula/expression.js";
import { densityOf, isComputed } from "../../problem/formula/variables.js";
import type { ComponentTerms, Equation } from "../../problem/problem.js";
import { createDraw, type Site, type Values } from "./trials.js";

/** A value for each component. */
export type State = readonly Complex[];
export type Force = (u: State) => State;

/** Units are the user's, and each power of the field outweighs the others at some size. */
export const AMPLITUDES = [1, 1e-2, 1e2, 1e-5, 1e5, 1e-9, 1e9, 1e-14, 1e14];
/** Of a central difference, relative to the state. The others tell a true mismatch from an error of the difference. */
const STEPS = [1e-5, 3.7e-5, 1.3e-4];
const MISMATCH = 1e-7;
const ROUNDING = 1e-10;

export const drawState = (components: readonly string[], draw: () => number, amplitude: number): State =>
  components.map(() => scale({ re: draw(), im: draw() }, amplitude));

export const inner = (a: State, b: State): Complex =>
  a.reduce((sum, value, m) => add(sum, multiply(conj(value), b[m])), ZERO);
const norm = (u: State): number => Math.hypot(...u.map(abs));

/** The values with the components and their densities. */
export function withState(values: Values, components: readonly string[], u: State): Values {
  const all: Values = { ...values, rho: inner(u, u).re };
  for (const [m, name] of components.entries()) {
    all[densityOf(name)] = abs(u[m]) ** 2;
    // A component may share its name with a coordinate, if no formula reads it.
    if (isComputed(name) && name !== "rho") all[name] = u[m];
  }
  return all;
}

/** V, if it reads a field or a noise. Any other is the same for every state. */
export const computedPotential = ({ potential }: ComponentTerms): Formula | undefined =>
  potential?.kind === "formula" && potential.variables.some(isComputed) ? potential : undefined;

/** N at a site, with the real part of V only. `values` are those of the fields and the noises. */
export function forceAt({ components, byComponent }: Equation, { place, formOf }: Site, values: Values): Force {
  return (u) => {
    const at = withState({ ...values, ...place }, components, u);
    const of = (formula: Formula | undefined): Complex => (formula ? evaluate(formOf(formula.tree), at) : ZERO);
    return byComponent.map((terms, m) => {
      const factor = add(of(terms.nonlinearity), { re: of(computedPotential(terms)).re, im: 0 });
      return add(multiply(factor, u[m]), of(terms.coupling));
    });
  };
}

/** The derivative of a function of the state along a direction. */
export function slopeOf(force: Force, u: State, direction: State, step: number): State {
  const [ahead, behind] = [step, -step].map((h) => force(u.map((value, m) => add(value, scale(direction[m], h)))));
  return ahead.map((value, m) => scale(subtract(value, behind[m]), 1 / (2 * step)));
}

/** Whether a relative mismatch that comes from differences is real. What is not finite shows nothing. */
export function isMismatch(mismatchAt: (step: number) => number): boolean {
  const first = mismatchAt(STEPS[0]);
  return Math.abs(first) > MISMATCH && STEPS.slice(1).every((step) => Math.abs(mismatchAt(step) / first - 1) < 0.01);
}

/** N is the gradient of an energy density just if its derivative is symmetric: Re <p, N' q> = Re <q, N' p>. */
export function isGradient(components: readonly string[], force: Force): boolean {
  const draw = createDraw();
  return !AMPLITUDES.some((amplitude) => {
    const [u, p, q] = [0, 1, 2].map(() => drawState(components, draw, amplitude));
    return isMismatch((step) => {
      const [alongP, alongQ] = [p, q].map((direction) => slopeOf(force, u, direction, step));
      const size = amplitude * (norm(alongP) + norm(alongQ) + norm(force(u)));
      return (inner(p, alongQ).re - inner(q, alongP).re) / size;
    });
  });
}

/** Whether N leaves the total density as it is, and that of each component. `forceFor` may size the fields to the state. */
export function densitiesKept(
  components: readonly string[],
  forceFor: (amplitude: number) => Force,
): { total: boolean; each: boolean[] } {
  const draw = createDraw();
  const kept = { total: true, each: components.map(() => true) };
  for (const amplitude of AMPLITUDES) {
    const u = drawState(components, draw, amplitude);
    const force = forceFor(amplitude)(u);
    const changes = (a: State, b: State): boolean => Math.abs(inner(a, b).im) > ROUNDING * norm(a) * norm(b);
    if (changes(u, force)) kept.total = false;
    for (const m of u.keys()) if (changes([u[m]], [force[m]])) kept.each[m] = false;
  }
  return kept;
}

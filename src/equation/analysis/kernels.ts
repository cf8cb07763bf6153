// Kernel fields w_j = K_j * of_j have an energy, the integral of w_j P_j / 2, if N = N_0 + sum of w_j P_j' and the forces between
// any two points are mutual.
import { abs, add, multiply, scale, subtract, ZERO } from "../../complex.js";
import { evaluate } from "../../problem/formula/evaluate.js";
import { isComputed } from "../../problem/formula/variables.js";
import type { KernelField, Problem } from "../../problem/problem.js";
import {
  AMPLITUDES,
  drawState,
  type Force,
  forceAt,
  inner,
  isGradient,
  isMismatch,
  type State,
  slopeOf,
  withState,
} from "./pointwise.js";
import { waveVectorsOf } from "./symbols.js";
import { createDraw, type Site, type Values } from "./trials.js";

/** A field this large outweighs N_0 in any units, so nothing cancels in its factor. */
const HUGE = 1e150;

/** Any other kernel field is a given function of the coordinates and t. */
export const followsComponents = ({ of }: KernelField): boolean => of.variables.some(isComputed);

/** P_j' */
function factorAt({ equation }: Problem, site: Site, values: Values, { name }: KernelField): Force {
  const [without, alone] = [values, { ...values, [name]: HUGE }].map((each) => forceAt(equation, site, each));
  return (u) => {
    const rest = without(u);
    return alone(u).map((value, m) => scale(subtract(value, rest[m]), 1 / HUGE));
  };
}

/** N must be of the first degree in the kernel fields, and `values` must have them at 0. */
export function areMutual(
  problem: Problem,
  kernels: readonly KernelField[],
  sites: readonly Site[],
  values: Values,
): boolean {
  const { components } = problem.equation;
  const draw = createDraw();
  const waves = waveVectorsOf(problem.axes);

  /** By kernel: how P_j and of_j change at one point, when the state there does. */
  function changesAt(site: Site, amplitude: number): (step: number) => { feels: number; makes: number }[] {
    const [u, direction] = [0, 1].map(() => drawState(components, draw, amplitude));
    const feels = kernels.map((kernel) => inner(direction, factorAt(problem, site, values, kernel)(u)).re);
    const sources = (state: State): State =>
      kernels.map(({ of }) => evaluate(site.formOf(of.tree), withState(site.place, components, state)));
    return (step) => slopeOf(sources, u, direction, step).map(({ re }, j) => ({ feels: feels[j], makes: re }));
  }

  function isOneSided(site: Site, other: Site, amplitude: number): boolean {
    const { t } = site.place;
    const [here, there] = [site, { ...site, place: { ...other.place, t } }].map((each) => changesAt(each, amplitude));
    const symbols = waves.map((wave) => kernels.map(({ kernel }) => evaluate(kernel.tree, { ...wave, t })));
    return isMismatch((step) => {
      const [p, q] = [here(step), there(step)];
      const mismatches = symbols.map((symbol) => {
        const shares = symbol.flatMap((value, j) => [
          multiply(value, { re: p[j].feels * q[j].makes, im: 0 }),
          multiply({ re: value.re, im: -value.im }, { re: -p[j].makes * q[j].feels, im: 0 }),
        ]);
        return abs(shares.reduce(add, ZERO)) / shares.reduce((sum, share) => sum + abs(share), 0) || 0;
      });
      return Math.max(...mismatches);
    });
  }

  return sites.every(
    (site, index) =>
      kernels.every((kernel) => isGradient(components, factorAt(problem, site, values, kernel))) &&
      !AMPLITUDES.some((amplitude) => isOneSided(site, sites[(index + 1) % sites.length], amplitude)),
  );
}

// SICFD of Zhang (2013). With K the compact form of -Lap, N = g(rho) + b Phi and w = (u^(n+1) + u^(n-1))/2:
//
//   i (u^(n+1) - u^(n-1))/(2 dt) = (a K + V) w + N(u^n) u^n + f.
//
// That is a Crank-Nicolson step of length 2 dt, whose source comes from the level in its middle.
import { COMPLEX_BYTES, complexField, type Field, realField, segmentAddress, swapFields } from "../../fields/field.js";
import { createInitialLoader } from "../../fields/fill.js";
import { scratchRow } from "../../fields/formulas/program.js";
import { createIntegral } from "../../fields/integral.js";
import { forEachSegment } from "../../fields/mesh.js";
import { createPoisson } from "../../operators/poisson/poisson.js";
import { fixedStepOf, type LinearStepFactory } from "../../solvers/linear-step.js";
import { createInvariants } from "../../stepping/implicit/invariants.js";
import type { Context, Stepper } from "../scheme.js";
import { createExplicitStep } from "./explicit-step.js";
import { createLeap } from "./leap.js";

/** The explicit start is trusted if its second-order term is at most this times the square of its first-order one. */
const SMOOTHNESS = 20;
const STEPS_BETWEEN_STABILITY_CHECKS = 16;

export function createSemiImplicitStepper(context: Context, createLinearStep: LinearStepFactory): Stepper {
  const { team, mesh, problem } = context;
  const { components: names, source } = problem.equation;
  const { combine, maxSquared } = team.kernels("vector");
  const { addOverlap } = team.kernels("explicit");
  const dt = fixedStepOf(problem);
  const createLevel = (): Field[] => names.map(() => complexField(team, mesh));
  const byName = (level: Field[], suffix = ""): Record<string, Field> =>
    Object.fromEntries(names.map((name, m) => [name + suffix, level[m]]));
  // `other` is the level before u. Until the first step it is the level after, so that `two_level_mass` always exists.
  const [u, other, next] = [createLevel(), createLevel(), createLevel()];
  const poisson = createPoisson(context, "compact");
  const phi = poisson && realField(team, mesh);
  const leap = createLeap(context, createLinearStep, poisson);
  const explicitStep = createExplicitStep(context);
  const loadInitial = createInitialLoader(team, mesh, problem, byName(u));
  const invariantsOf = createInvariants(context, "compact");
  const integrate = createIntegral(team, mesh);
  const overlap = scratchRow(team);
  const hasWalls = problem.axes.some((axis) => axis.boundary === "dirichlet");
  const areWallsQuiet = Object.keys(problem.walls).length === 0 && !(source && hasWalls);

  /** target = p a + q b */
  function combineLevels(target: Field[], p: number, a: Field[], q: number, b: Field[]): void {
    forEachSegment(team, mesh, (segment) => {
      for (let m = 0; m < names.length; m++) {
        const [to, first, second] = [target, a, b].map((level) => segmentAddress(level[m], segment));
        combine(to, p, first, q, second, segment.count * COMPLEX_BYTES);
      }
    });
    team.barrier();
  }

  function largestDifference(a: Field[], b?: Field[]): number {
    let largest = 0;
    forEachSegment(team, mesh, (segment) => {
      for (const [m, field] of a.entries()) {
        largest = Math.max(
          largest,
          maxSquared(segmentAddress(field, segment), b ? segmentAddress(b[m], segment) : 0, segment.count),
        );
      }
    });
    return Math.sqrt(team.max(largest));
  }

  /** The paper's explicit midpoint rule. Returns false if the data are too rough for it: it would amplify their short waves. */
  function startExplicitly(t: number): boolean {
    function stage(target: Field[], s: number, level: Field[], time: number): void {
      const sources = leap.freeze(level, time);
      for (let m = 0; m < names.length; m++) explicitStep(target[m], u[m], s, level[m], time, sources?.[m]);
    }
    stage(next, dt / 2, u, t);
    stage(other, dt, next, t + dt / 2);
    combineLevels(next, 2, next, -1, u);
    const size = largestDifference(u);
    const [firstOrder, secondOrder] = [largestDifference(next, u) / size, (2 * largestDifference(other, next)) / size];
    return secondOrder <= Math.min(firstOrder, SMOOTHNESS * firstOrder ** 2);
  }

  /** The middle of a leap from u, which is a backward Euler step. One such step keeps the order. */
  function startImplicitly(t: number): void {
    combineLevels(next, 1, u, 0, u);
    leap.freeze(u, t + dt);
    leap.advance(next, u, t + 2 * dt);
    combineLevels(other, 1 / 2, next, 1 / 2, u);
    leap.setWalls(other, t + dt);
  }

  function step(t: number, _dt: number, index: number): void {
    if (index > 0) {
      leap.freeze(u, t);
      if (index % STEPS_BETWEEN_STABILITY_CHECKS === 0) leap.checkStability(u, t);
      if (leap.needsGuess) combineLevels(next, 2, u, -1, other);
      leap.advance(next, other, t + dt);
    }
    for (let m = 0; m < names.length; m++) {
      if (index > 0) swapFields(other[m], next[m]);
      swapFields(u[m], other[m]);
    }
  }

  /** Re <(1 + i dt (a K + V)) u^(n+1), u^n>, which the scheme keeps exactly. */
  function twoLevelMass(t: number): number {
    const [later, earlier] = t === problem.time.start ? [other, u] : [u, other];
    for (const [m, field] of later.entries()) explicitStep(next[m], field, -dt, field, t);
    return integrate((segment) => {
      for (const [m, field] of earlier.entries()) {
        addOverlap(overlap, segmentAddress(next[m], segment), segmentAddress(field, segment), segment.count, m > 0);
      }
      return overlap;
    });
  }

  return {
    state: { fields: { ...byName(u), ...byName(other, ".other") } },
    start(t) {
      loadInitial(t);
      poisson?.checkBackground(u);
      leap.freeze(u, t);
      leap.checkStability(u, t);
      if (!(areWallsQuiet && startExplicitly(t))) startImplicitly(t);
    },
    advance: { kind: "fixed", step },
    outputs: { ...byName(u), ...(phi && { poisson_potential: phi }) },
    observe(t) {
      const invariants = invariantsOf(u, t);
      if (poisson && phi) {
        poisson.solve(phi, u);
        invariants.energy += poisson.energy(phi, u);
      }
      return { invariants: { ...invariants, two_level_mass: twoLevelMass(t) } };
    },
  };
}

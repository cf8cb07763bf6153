// What the iterative 2D solvers have in common.

import { abs, ZERO } from "../../complex.js";
import { numericalError } from "../../errors.js";
import { complexField, type Field } from "../../fields/field.js";
import { gridMesh } from "../../fields/mesh.js";
import type { Team } from "../../parallel/team.js";
import { anyTermOfW, blowUpError, termsOfW, UnexplainedFailure } from "../../problem/causes.js";
import type { Problem } from "../../problem/problem.js";
import type { ImplicitSystem, PotentialBounds } from "../implicit-system.js";
import { createKrylov, type KrylovOutcome, type KrylovSystem } from "../krylov.js";
import { createForm, type Form, matrixFactors, rightSideFactors } from "./form.js";
import { createRangeFinder, depthOf, gainOf, NO_POTENTIAL } from "./potential-range.js";
import type { PlaneSolver } from "./solver.js";
import { matrixWeights } from "./weights.js";

/** Writes some rows of the right side. */
export type Fill = (from: number, to: number) => void;

/** Its methods are collective, and do what those of a `PlaneSolver` do. */
export interface Iteration {
  update(range: PotentialBounds): void;
  /** With `fill`, the right side is yet to be written, which then rides on the first pass. */
  solve(solution: Field, rightSide: Field, tolerance: number, fill?: Fill): number;
}

/** What an iteration may use. */
export interface IterationTools {
  /** K */
  matrix: Form;
  /** -K, for residuals. */
  negated: Form;
  /** A field with zero walls, which `accelerate` overwrites. */
  spare: Field;
  /** What rounding can leave of a residual, relative to the solution. */
  roundingLevel(): number;
  /** Collective. Finishes a solve by the Krylov method and returns its iterations, or throws. */
  accelerate(solution: Field, system: KrylovSystem, tolerance: number): number;
}

const NOISE = 64 * Number.EPSILON;
/** At 1, K can be singular, and a step amplifies without bound. */
const MOST_GAIN = 0.999;
/** Past this share of the 1 in K, a term is the first suspect. */
const SUSPECT = 0.5;

function failureOf(system: ImplicitSystem, range: PotentialBounds, { products, residual }: KrylovOutcome): Error {
  if (products === 0 && !Number.isFinite(residual)) {
    return numericalError(
      "the linear solver met values that are not finite: the field has blown up. Use more time.steps.",
    );
  }
  const depth = Math.abs(system.weight) * depthOf(system, range);
  const steps = depth > SUSPECT ? `${Math.ceil(depth / SUSPECT)} times as many` : "more";
  function causeIn(problem: Problem): string {
    if (depth > SUSPECT) return `a deep well in ${anyTermOfW(problem)}, of the sign opposite to equation.kinetic`;
    if (gainOf(system, range) > SUSPECT) return "the gain of the complex potential";
    return termsOfW(problem).length > 0
      ? `that ${anyTermOfW(problem)} varies too much for the step`
      : "the length of the step";
  }
  return new UnexplainedFailure(
    `the linear solver did not converge (residual ${residual.toExponential(1)} after ${products} Krylov iterations).`,
    (problem) => `The likely cause is ${causeIn(problem)}. Use ${steps} time.steps, or try another method.solver.`,
  );
}

/** A factory. */
export function createIterativeSolver(
  team: Team,
  system: ImplicitSystem,
  createIteration: (team: Team, system: ImplicitSystem, tools: IterationTools) => Iteration,
): PlaneSolver {
  const mesh = gridMesh(system.axes);
  const findRange = createRangeFinder(team, system);
  const spare = complexField(team, mesh);
  const krylov = createKrylov(team, mesh, spare);
  const stiffness = abs(matrixWeights(system, ZERO)[0]);
  let range = NO_POTENTIAL;

  function roundingLevel(): number {
    const { re, im } = range;
    return NOISE * (stiffness + Math.abs(system.weight) * Math.max(-re.least, re.most, -im.least, im.most));
  }

  const iteration = createIteration(team, system, {
    matrix: createForm(team, system, matrixFactors(system)),
    negated: createForm(team, system, matrixFactors(system, -1)),
    spare,
    roundingLevel,
    accelerate(solution, equations, tolerance) {
      const outcome = krylov(solution, equations, { tolerance, roundingLevel: roundingLevel() });
      if (!outcome.converged) throw failureOf(system, range, outcome);
      return outcome.products;
    },
  });

  return {
    iterates: true,
    update(given = findRange()) {
      range = given;
      if (![range.re.least, range.re.most, range.im.least, range.im.most].every(Number.isFinite))
        throw blowUpError("the total potential of the implicit system is not finite.");
      const gain = gainOf(system, range);
      if (gain > MOST_GAIN) {
        const fix = `Use at least ${Math.ceil(gain / SUSPECT)} times as many time.steps.`;
        throw numericalError(
          `the gain of the complex potential is too strong for the step: the implicit system may be singular. ${fix}`,
        );
      }
      iteration.update(range);
    },
    solve: (solution, rightSide, tolerance = system.tolerance) => iteration.solve(solution, rightSide, tolerance),
    createStep() {
      const rightSide = complexField(team, mesh);
      const form = createForm(team, system, rightSideFactors(system));
      return {
        inPlace: false,
        advance(next, current, source, tolerance) {
          const fill: Fill = (from, to) => form.rows(rightSide, current, from, to, { source });
          return iteration.solve(next, rightSide, tolerance, fill);
        },
      };
    },
  };
}

// What the 2D solvers have in common.
import { numericalError, type PsigridError } from "../../errors.js";
import type { Team } from "../../parallel/team.js";
import { abs } from "../../problem/formula/complex.js";
import { complexField, type Field } from "../field.js";
import type { ImplicitSolver, ImplicitSystem } from "../implicit-system.js";
import type { KrylovOutcome } from "../krylov.js";
import { gridMesh } from "../mesh.js";
import { createForm, rightSideFactors } from "../stencil-operator.js";
import { matrixWeights, ZERO } from "../stencil-weights.js";
import type { PotentialRange } from "./potential-range.js";

/** For two axes, each Dirichlet or periodic. */
export interface PlaneSolver extends ImplicitSolver {
  /** Whether it needs a guess. */
  iterates: boolean;
  solve(solution: Field, rightSide: Field, tolerance?: number): number;
  /** A factory. `forced` says whether there will be a source, and `zeroWalls` that all Dirichlet values are zero. */
  createStep(options: { forced: boolean; zeroWalls: boolean }): PlaneStep;
}

/** The Crank-Nicolson step  K next = (2M - K) current - 2 i s M source. */
export interface PlaneStep {
  /** Whether `next` may be `current`. */
  inPlace: boolean;
  /** Collective. `next` comes as the `solution` of a solve does. Returns the iterations spent. */
  advance(next: Field, current: Field, source: Field | undefined, tolerance: number): number;
}

/** A factory. The solver's step stores its right side, and then iterates. */
export function iterativeSolver(
  team: Team,
  system: ImplicitSystem,
  { update, solve }: Pick<PlaneSolver, "update" | "solve">,
): PlaneSolver {
  return {
    iterates: true,
    update,
    solve,
    createStep() {
      const rightSide = complexField(team, gridMesh(system.axes));
      const form = createForm(team, system, rightSideFactors(system));
      return {
        inPlace: false,
        advance(next, current, source, tolerance) {
          form.apply(rightSide, current, { source });
          return solve(next, rightSide, tolerance);
        },
      };
    },
  };
}

/** With gain this close to cancelling the 1 in K, the bound below says nothing any more. */
const LEAST_DAMPING = 1e-3;

/** M^-1 K is 1 - s Im W plus i times a symmetric matrix. So the 2-norm of its inverse is at most one over this. */
export function dampingOf({ weight }: ImplicitSystem, { im }: PotentialRange): number {
  return Math.max(LEAST_DAMPING, 1 - Math.max(weight * im.least, weight * im.most));
}

/** The largest value of -sign(a) Re W. Where it is positive, some waves cost no energy, and K is indefinite. */
export function depthOf({ kinetic }: ImplicitSystem, { re }: PotentialRange): number {
  return Math.max(0, kinetic < 0 ? re.most : -re.least);
}

const NOISE = 64 * Number.EPSILON;

/** What rounding can leave of a residual, relative to the solution. */
export function roundingLevelOf(system: ImplicitSystem, { re, im }: PotentialRange): number {
  const largest = Math.max(-re.least, re.most, -im.least, im.most);
  return NOISE * (abs(matrixWeights(system, ZERO)[0]) + Math.abs(system.weight) * largest);
}

export function notConverged(
  name: "fft" | "multigrid",
  system: ImplicitSystem,
  range: PotentialRange,
  { products, residual }: KrylovOutcome,
): PsigridError {
  if (products === 0 && !Number.isFinite(residual)) {
    return numericalError(
      `the ${name} solver met values that are not finite: the field has blown up. Use more time.steps.`,
    );
  }
  const s = Math.abs(system.weight);
  const gain = Math.max(system.weight * range.im.least, system.weight * range.im.most);
  const depth = s * depthOf(system, range);
  const causes: [applies: boolean, text: string][] = [
    [gain > 0.5, `the gain of the complex potential (dt Im V / 2 reaches ${gain.toPrecision(2)})`],
    [
      depth > 0.5,
      `a deep potential of the sign opposite to equation.kinetic (dt |V| / 2 reaches ${depth.toPrecision(2)})`,
    ],
  ];
  const cause = causes.find(([applies]) => applies)?.[1] ?? "a potential that varies too much for the step";
  return numericalError(
    `the ${name} solver did not converge (residual ${residual.toExponential(1)} after ${products} Krylov iterations). ` +
      `The likely cause is ${cause}. Use more time.steps, or try method.scheme = "split-step".`,
  );
}

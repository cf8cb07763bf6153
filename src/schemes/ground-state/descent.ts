// Conjugate gradients on the sphere of fields with one mass (Antoine, Levitt and Tang 2017):
//
//   r = H u - mu u,   z = P r,   d = -z + beta d_old, less its part along u,
//   u <- cos(theta) u + sin(theta) p,   where p is d scaled to the mass, and theta minimises the energy.
//
// beta is Polak and Ribière's.
import type { Context } from "../../equation/context.js";
import { minus, times } from "../../fields/algebra.js";
import { assign, compilePass, integrate } from "../../fields/pass.js";
import type { State } from "../../stepping/stepper.js";
import { type Evaluation, type Hamiltonian, type SearchFields, turned } from "./hamiltonian.js";
import { searchLine } from "./line-search.js";
import type { Trap } from "./trap.js";

/** The methods are collective. */
interface Descent {
  state: Required<State>;
  /** After `u` has been filled. */
  start(): void;
  evaluation(): Evaluation;
  /** |H u - mu u| / |u|, over the state's scale of energy. */
  residual(): number;
  /** Returns an estimate of the energy that was lost, over the mass and the scale. */
  step(): number;
}

/**
 * K u is transformed afresh above this residual, and carried along with u below it. On a fine grid, K magnifies the
 * rounding of u so much that a fresh residual would never reach the tolerance, though u is as exact as it can be.
 */
const FRESH_RESIDUAL = 1e-3;

/** A smooth trap takes fewer iterations. A search that takes more, in a trap so many scales high, has met a step in V. */
const SMOOTH_ITERATIONS = 100;
const STEEP = 30;

export function createDescent(
  context: Context,
  { u, Ku, p, Kp, z }: SearchFields,
  hamiltonian: Hamiltonian,
  trap: Trap,
  mass: number,
): Descent {
  const { r } = hamiltonian;
  const numbers = {
    /** |d| / |u| */
    direction_length: 0,
    /** <r, z> of the last iteration, or 0 to start along -z. */
    gradient_square: 0,
    /** theta |u| / |d| of the last iteration. */
    step_length: 1,
    iterations: 0,
    /** 1 once the layered preconditioner has taken over. */
    is_layered: 0,
  };
  let latest: Evaluation | undefined;
  const evaluation = (): Evaluation => (latest ??= hamiltonian.evaluate());
  const residual = (): number => Math.sqrt(evaluation().rr / mass) / evaluation().scale;

  const conjugate = compilePass(context, (beta) => [assign(p, minus(times(beta, p), z)), integrate(times(p, u))]);
  const project = compilePass(context, (share) => [assign(p, minus(p, times(share, u))), integrate(times(p, p))]);
  const normalise = compilePass(context, (factor) => [assign(p, times(factor, p)), integrate(times(r, p))]);
  /** Turns the state and its tangent along their great circle. */
  const turn = compilePass(context, (cos, sin, sec, tan) => [
    assign(u, turned(u, p, cos, sin)),
    assign(p, minus(times(sec, p), times(tan, u))),
    assign(Ku, turned(Ku, Kp, cos, sin)),
  ]);

  /** Sets p to -z + beta d_old on the sphere, and returns the slope of the energy along it. */
  function aim(beta: number): number {
    const [alongU] = conjugate(beta * numbers.direction_length);
    numbers.direction_length = Math.sqrt(project(alongU / mass)[0] / mass);
    return normalise(numbers.direction_length > 0 ? 1 / numbers.direction_length : 1)[0];
  }

  function chooseDirection(): number {
    const current = evaluation();
    const isSlow = numbers.iterations++ >= SMOOTH_ITERATIONS && trap.top > STEEP * current.scale;
    if (!numbers.is_layered && (trap.hasHighWall || isSlow))
      Object.assign(numbers, { is_layered: 1, gradient_square: 0 });
    const overlap = current.rz;
    current.rz = hamiltonian.precondition(current, numbers.is_layered === 1);
    const beta = numbers.gradient_square > 0 ? Math.max(0, (current.rz - overlap) / numbers.gradient_square) : 0;
    numbers.gradient_square = current.rz;
    const slope = aim(beta);
    return slope < 0 ? slope : aim(0);
  }

  function step(): number {
    const slope = chooseDirection();
    if (!(slope < 0)) return 0;
    hamiltonian.applyKinetic(Kp, p);
    const { mu } = evaluation();
    const theta = searchLine(slope, numbers.step_length * numbers.direction_length, (angle) =>
      hamiltonian.slope(angle, mu),
    );
    numbers.step_length = theta / numbers.direction_length;
    const angles = [Math.cos(theta), Math.sin(theta), 1 / Math.cos(theta), Math.tan(theta)] as const;
    if (residual() > FRESH_RESIDUAL) hamiltonian.applyKinetic(Ku, u, turn.work(...angles));
    else turn(...angles);
    latest = undefined;
    return (-slope * theta) / (mass * evaluation().scale);
  }

  const fields = { u, kinetic: Ku, direction: p, preconditioned: z };
  return { state: { fields, numbers }, start: () => hamiltonian.applyKinetic(Ku, u), evaluation, residual, step };
}

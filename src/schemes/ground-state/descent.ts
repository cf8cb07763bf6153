// Conjugate gradients on the sphere of fields with one mass (Antoine, Levitt and Tang 2017):
//
//   r = H u - mu u,   z = P r,   d = -z + beta d_old, less its part along u,
//   u <- cos(theta) u + sin(theta) p,   where p is d scaled to the mass, and theta minimises the energy.
//
// beta is Polak and Ribière's.
import type { Context } from "../../equation/context.js";
import { type Field, realField } from "../../fields/field.js";
import type { State } from "../../stepping/stepper.js";
import type { Algebra } from "./algebra.js";
import type { Evaluation, Hamiltonian } from "./hamiltonian.js";
import { searchLine } from "./line-search.js";

/** The methods are collective. */
interface Descent {
  u: Field;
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

export function createDescent(
  { team, mesh }: Context,
  { dot, combine }: Algebra,
  hamiltonian: Hamiltonian,
  mass: number,
): Descent {
  const [u, kineticOfU, p, kineticOfP, z] = Array.from({ length: 5 }, () => realField(team, mesh));
  const r = hamiltonian.residual;
  const numbers = {
    /** |d| / |u| */
    direction_length: 0,
    /** <r, z> of the last iteration, or 0 to start along -z. */
    gradient_square: 0,
    /** theta |u| / |d| of the last iteration. */
    step_length: 1,
  };
  let latest: (Evaluation & { residual?: number }) | undefined;

  function evaluation(): NonNullable<typeof latest> {
    latest ??= hamiltonian.evaluate(u, kineticOfU);
    return latest;
  }

  function residual(): number {
    const current = evaluation();
    current.residual ??= Math.sqrt(dot(r, r) / mass) / current.scale;
    return current.residual;
  }

  function start(): void {
    hamiltonian.applyKinetic(kineticOfU, u);
    latest = undefined;
  }

  /** Sets p to -z + beta d_old on the sphere, and returns the slope of the energy along it. */
  function aim(beta: number): number {
    combine(p, -1, z, beta * numbers.direction_length, p);
    combine(p, 1, p, -dot(p, u) / mass, u);
    numbers.direction_length = Math.sqrt(dot(p, p) / mass);
    if (numbers.direction_length > 0) combine(p, 1 / numbers.direction_length, p, 0, p);
    return dot(r, p);
  }

  function chooseDirection(): number {
    const current = evaluation();
    const overlap = dot(r, z);
    hamiltonian.precondition(z, current);
    const square = dot(r, z);
    const beta = numbers.gradient_square > 0 ? Math.max(0, (square - overlap) / numbers.gradient_square) : 0;
    numbers.gradient_square = square;
    const slope = aim(beta);
    return slope < 0 ? slope : aim(0);
  }

  /** Turns a point and its tangent along their great circle. */
  function turn(point: Field, tangent: Field, angle: number): void {
    combine(point, Math.cos(angle), point, Math.sin(angle), tangent);
    combine(tangent, 1 / Math.cos(angle), tangent, -Math.tan(angle), point);
  }

  function step(): number {
    const slope = chooseDirection();
    if (!(slope < 0)) return 0;
    hamiltonian.applyKinetic(kineticOfP, p);
    const { mu } = evaluation();
    const isFar = residual() > FRESH_RESIDUAL;
    const theta = searchLine(slope, numbers.step_length * numbers.direction_length, (angle) =>
      hamiltonian.slope(angle, u, kineticOfU, p, kineticOfP, mu),
    );
    numbers.step_length = theta / numbers.direction_length;
    turn(u, p, theta);
    if (isFar) hamiltonian.applyKinetic(kineticOfU, u);
    else combine(kineticOfU, Math.cos(theta), kineticOfU, Math.sin(theta), kineticOfP);
    latest = undefined;
    return (-slope * theta) / (mass * evaluation().scale);
  }

  const fields = { u, kinetic: kineticOfU, direction: p, preconditioned: z };
  return { u, state: { fields, numbers }, start, evaluation, residual, step };
}

// The ways in which there is no ground state to find.
import { numericalError, type PsigridError } from "../../errors.js";
import { polynomialOf } from "../../fields/formulas/powers.js";
import { listed } from "../../problem/causes.js";
import { jumpsWithDensity } from "../../problem/formula/rounding.js";
import type { Axis, ComponentTerms, Problem } from "../../problem/problem.js";
import { formatNumber } from "../../units.js";
import type { Trap } from "./trap.js";

/** The mass of the Townes soliton, the positive solution of Lap u + u^3 = u in the plane. */
const TOWNES_MASS = 11.7008965;

/** The least mass that collapses, where g is the power of rho that scales like the kinetic term. */
function criticalMass({ axes, equation: { kinetic, nonlinearity, kernels, byComponent } }: Problem): number {
  if (kernels || byComponent.some((terms) => terms.dispersion || terms.coupling)) return Infinity;
  const [, ...coefficients] = polynomialOf(nonlinearity) ?? [];
  const attraction = -coefficients[coefficients.length - 1] / kinetic;
  if (!(attraction > 0)) return Infinity;
  if (axes.length === 2 && coefficients.length === 1) return TOWNES_MASS / attraction;
  if (axes.length === 1 && coefficients.length === 2 && coefficients[0] === 0)
    return (Math.PI / 2) * Math.sqrt(3 / attraction);
  return Infinity;
}

export function checkCriticalMass(problem: Problem, mass: number): void {
  const critical = criticalMass(problem);
  if (mass < critical) return;
  throw numericalError(
    `no ground state exists: with this attraction, a mass of ${formatNumber(critical, 7)} or more collapses to a point, and ground_state.mass is ${formatNumber(mass, 7)}. Lower the mass, or weaken equation.nonlinearity.`,
  );
}

const UNRESOLVED_TAIL = 1e-5;

/**
 * On a grid, a collapse ends in a spike that solves the discrete equation. Its marks are that the grid does not resolve
 * it, and that the attraction is both strong and steep enough to beat the kinetic energy as the state shrinks.
 * `meanOfG` is the integral of G(rho) per unit of mass, and the energies have the signs of an `Evaluation`.
 */
export function hasCollapsed(
  dimensions: number,
  { kinetic, interaction, meanOfG }: Record<"kinetic" | "interaction" | "meanOfG", number>,
  spectralTail: number,
): boolean {
  const pull = dimensions * (meanOfG - interaction);
  // For g = rho^s this is s times the dimension, and 2 is critical.
  const steepness = pull / -meanOfG;
  return spectralTail > UNRESOLVED_TAIL && pull > kinetic && steepness > 1.9;
}

export function collapseError(): PsigridError {
  return numericalError(
    "the field has collapsed to the spacing of the grid: the attraction overcomes the kinetic energy, so no ground state exists. Lower ground_state.mass, or weaken equation.nonlinearity. Just short of collapse, more grid.intervals may resolve the state.",
  );
}

/** In a periodic box, a cloud that the trap cannot hold would settle on the seam. */
export function checkRotation({ axes, equation }: Problem, traps: readonly Trap[]): void {
  const isOnSeam = ({ from, to, spacing, boundary }: Axis, at: number): boolean =>
    boundary === "periodic" && Math.min(at - from, to - at) < 1.5 * spacing;
  if (!equation.rotation || !traps.some(({ bottom }) => [0, 1].some((axis) => isOnSeam(axes[axis], bottom[axis]))))
    return;
  throw numericalError(
    'no ground state exists: the rotation outruns the trap, so that the centrifugal force drives the field to the edge of the periodic box. Lower equation.rotation, steepen equation.potential, or set grid.boundary = "dirichlet" for a bucket. For a state that is only held locally, give [initial] and ground_state.guess = "as-given".',
  );
}

/** Below this the residual is made of rounding errors. */
export const ROUNDING_RESIDUAL = 1e-13;

export function energyError({ equation }: Problem): PsigridError {
  return numericalError(
    equation.byComponent.some(({ nonlinearity }) => nonlinearity)
      ? "equation.nonlinearity is not finite at a density that the search has reached."
      : "the energy is too large for double precision. Choose other units, or a smaller ground_state.mass.",
  );
}

function adviceOnStagnation(
  { equation: { byComponent, poisson, kernels, rotation } }: Problem,
  hasHighWall: boolean,
): string {
  const has = (name: keyof ComponentTerms): boolean => byComponent.some((terms) => terms[name]);
  if (byComponent.some(({ nonlinearity }) => nonlinearity && jumpsWithDensity(nonlinearity.tree))) {
    return "equation.nonlinearity is not smooth: it switches with rho, and a jump can leave no stationary state. Smooth the switch, or raise ground_state.tolerance.";
  }
  const causes = [
    hasHighWall &&
      "a wall in equation.potential that is far above the grid's kinetic energy (lower it, or end the box there with a Dirichlet wall)",
    has("potential") && "parts of equation.potential that hold states of nearly equal energy",
    (has("nonlinearity") || poisson || kernels) &&
      "a self-bound state that can move or spread at almost no cost in energy",
    (rotation || byComponent.length > 1) && "a pattern that can turn or slide, held by the grid alone",
  ].filter((cause) => typeof cause === "string");
  const cause = causes.length > 0 ? `The cause may be ${listed(causes, "or")}. ` : "";
  return `${cause}Give a closer [initial] field, or raise ground_state.tolerance.`;
}

export function stagnationError(
  problem: Problem,
  hasHighWall: boolean,
  residual: number,
  iterations: number,
): PsigridError {
  const advice =
    residual < ROUNDING_RESIDUAL
      ? "That is the level of rounding errors. Raise ground_state.tolerance above it."
      : adviceOnStagnation(problem, hasHighWall);
  return numericalError(
    `the search has stagnated: for ${iterations} iterations the residual has stayed near ${formatNumber(residual, 2)}. ${advice}`,
  );
}

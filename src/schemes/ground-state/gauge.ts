// Rotation is a vector potential and a centrifugal force:
//
//   a (p - A)^2 - Omega Lz = a (p - A - A')^2 - a A' . (A' + 2 A),   A' = Omega (-y, x, 0) / (2 a).
//
// The search counts the first part as kinetic, which is then never negative, and the second as a part of the trap.
import { driftAlong } from "../../equation/magnetic.js";
import { plus, type Real, times } from "../../fields/algebra.js";
import { coordinate } from "../../fields/formulas/graph.js";
import { lower } from "../../fields/formulas/lower.js";
import type { Axis, Problem } from "../../problem/problem.js";
import { atStart } from "./bands.js";

function partsOf({ axes, equation }: Problem, m: number): { a: number; given: Real[]; ofRotation: Real[] } {
  const a = atStart(equation.byComponent[m].kinetic);
  const rate = a === 0 ? 0 : atStart(equation.rotation) / (2 * a);
  const arm = [times(-rate, coordinate("y")), times(rate, coordinate("x")), 0];
  return {
    a,
    given: axes.map((_, axis) => lower(equation.vectorPotential?.[axis], { t: 0 }).re),
    ofRotation: axes.map((_, axis) => (rate === 0 ? 0 : arm[axis])),
  };
}

/** A + A' of a component, by axis. */
export function gaugeField(problem: Problem, m: number): Real[] {
  const { given, ofRotation } = partsOf(problem, m);
  return given.map((A, axis) => plus(A, ofRotation[axis]));
}

/** a A' . (A' + 2 A) */
export function centrifugal(problem: Problem, m: number): Real {
  const { a, given, ofRotation } = partsOf(problem, m);
  return plus(0, ...ofRotation.map((part, axis) => times(a, part, plus(part, times(2, given[axis])))));
}

/** Whether K is a (k - A)^2 along each line of a 2D or 3D grid, with an A that is not 0 and is constant on the line. */
export function isUniformAlongLines({ axes, equation }: Problem): boolean {
  const { rotation, vectorPotential, byComponent } = equation;
  const isUniform = ({ name, boundary }: Axis, axis: number): boolean =>
    !driftAlong(equation, axis) || (boundary === "periodic" && !vectorPotential?.[axis].variables.includes(name));
  const hasSymbols = byComponent.some(({ dispersion, spectralCouplings }) => dispersion || spectralCouplings);
  return Boolean(rotation || vectorPotential) && axes.length > 1 && !hasSymbols && axes.every(isUniform);
}

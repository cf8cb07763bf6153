// What the guard on fixed steps is told.
import { density, type Real } from "../../fields/algebra.js";
import { type Accuracy, splitCrankNicolsonTurn } from "../../stepping/accuracy.js";
import { ERROR_CONSTANTS } from "../../stepping/splitting.js";
import { hasFlow, hasOneW } from "./division.js";
import type { FlowContext } from "./flow.js";
import { GAUSS, isTimed } from "./fourier.js";
import { fieldValues, silenced } from "./potential.js";

/** Whether steps have errors that the slopes of W do not show, and that a step of twice the length would. */
function needsLookAhead({ problem: { equation }, terms, division, unknowns }: FlowContext): boolean {
  if (equation.noises || unknowns.staggered) return false;
  const isPlain = terms.hasFrequency && !equation.rotation && !division.isStepped && !hasFlow(division, "coupling");
  return !isPlain && division.parts.length > 1;
}

/** `createLookAhead` is a factory. */
export function accuracyOf(context: FlowContext, createLookAhead?: () => Accuracy["lookAhead"]): Accuracy | undefined {
  const { problem, terms, settings } = context;
  const { u, poisson, longWave, staggered } = context.unknowns;
  const { order, first, linear, composition } = settings;
  const named = { ...fieldValues(context), ...silenced(problem.equation.noises) };
  function potential(t: Real) {
    const at = { t, u, rho: density(u), named, phi: poisson?.phi, longWave: staggered?.field ?? longWave };
    return hasOneW(problem.equation)
      ? terms.component(0).potential(at)
      : u.map((_, m) => terms.component(m).potential(at));
  }
  const hasPotential = terms.list.some((term) => term.potential);
  // A composition cancels the error of Crank-Nicolson's flow too.
  const lags = linear === "crank-nicolson" && order < 4;
  const lookAhead = needsLookAhead(context) ? createLookAhead?.() : undefined;
  const symbolSamples = isTimed(problem.equation) ? GAUSS.length : undefined;
  if (!hasPotential && !lags && !lookAhead && !symbolSamples) return undefined;
  return {
    u,
    exactTurn: lags ? splitCrankNicolsonTurn(order === 2 && first === "linear" ? 2 : 1) : undefined,
    roughTurn: (ofPotential) => ofPotential,
    splitting: hasPotential ? { potential, constant: composition && ERROR_CONSTANTS[composition] } : undefined,
    lookAhead,
    symbolSamples,
  };
}

// What split-step refuses under some options or boundaries, and what it warns of.
import { isComplex } from "../../equation/features.js";
import { checkLinearPart } from "../../equation/wall-terms.js";
import { inputError } from "../../errors.js";
import { TIME } from "../../fields/formulas/graph.js";
import { lower } from "../../fields/formulas/lower.js";
import { checkPoisson } from "../../operators/poisson/poisson.js";
import { isComputed } from "../../problem/formula/variables.js";
import type { FieldSource, Problem } from "../../problem/problem.js";
import type { Settings } from "../../stepping/splitting.js";

function checkWalls(problem: Problem): void {
  const { axes, equation } = problem;
  for (const term of ["steepening", "raman"] as const) {
    if (equation[term] && axes[0].boundary !== "periodic") {
      throw inputError(
        `equation.${term}`,
        'split-step supports this term on a periodic grid only. Set grid.boundary = "periodic".',
      );
    }
  }
  checkLinearPart(problem);
}

/** The key of what makes high modes decay, and so blow up when time is turned round. */
function diffusionOf({ equation, time }: Problem): string | undefined {
  if (time.kind !== "ground-state" && time.imaginary) return "time.imaginary";
  if (equation.damping) return "equation.damping";
  return equation.byComponent.find(({ dispersion }) => isComplex(dispersion))?.dispersion?.key;
}

function checkPairing(problem: Problem, { order, linear, long_wave }: Settings): void {
  const { axes, equation, time } = problem;
  const diffusion = diffusionOf(problem);
  if (linear !== "fourier") {
    const refuse = (what: string): Error =>
      inputError("method.linear", `"${linear}" does not support ${what}. Use "fourier".`);
    if (axes.length > 1) throw refuse(`a ${axes.length}D grid`);
    if (equation.byComponent.some(({ dispersion }) => dispersion)) throw refuse("equation.dispersion");
    if (Number.isNaN(equation.kinetic)) throw refuse("an equation.kinetic that varies with t or by component");
    if (diffusion) throw refuse(diffusion);
    if (time.kind === "adaptive") throw refuse("adaptive steps");
  }
  if (order === 4 && diffusion) {
    const cause = diffusion.includes("dispersion") ? `a complex ${diffusion}` : diffusion;
    throw inputError(
      "method.order",
      `order 4 takes some stages backwards in time, where ${cause} would blow up the high modes. Set method.order = 2, or use the scheme interaction-picture.`,
    );
  }
  if (long_wave === "staggered" && time.kind === "adaptive") {
    throw inputError("method.long_wave", '"staggered" needs a fixed step. Use "exact", or give time.steps.');
  }
}

export function checkSupport(problem: Problem, settings: Settings): void {
  checkPairing(problem, settings);
  checkWalls(problem);
  checkPoisson(problem);
}

/** A uniform and constant loss does no harm: the stages that go back only undo what the others overdid. */
function hasUnevenGain(source: FieldSource | undefined): boolean {
  const computed = source?.kind === "formula" ? source.variables.filter(isComputed) : [];
  return typeof lower(source, Object.fromEntries(computed.map((name) => [name, TIME]))).im !== "number";
}

export function warningsFor({ equation }: Problem, { order, long_wave }: Settings): string[] {
  if (order !== 4) return [];
  const warnings = [];
  if (equation.byComponent.some(({ potential }) => hasUnevenGain(potential))) {
    warnings.push(
      "Order 4 takes some stages backwards in time, where an absorbing potential amplifies. Keep dt times the largest |Im V| well below 1, or set method.order = 2.",
    );
  }
  if (long_wave === "staggered") {
    warnings.push(
      'A staggered long wave limits the order in time to 2. Set method.long_wave = "exact" to get order 4.',
    );
  }
  return warnings;
}

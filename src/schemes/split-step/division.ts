// How an equation is divided into flows.
import type { Complex } from "../../complex.js";
import { isComplex } from "../../equation/features.js";
import { slopeFactor } from "../../equation/slope-factor.js";
import { Terms } from "../../equation/terms.js";
import { TIME } from "../../fields/formulas/graph.js";
import type { Expression } from "../../problem/formula/expression.js";
import { summandsOf } from "../../problem/formula/linearity.js";
import { densityOf, usesAny } from "../../problem/formula/variables.js";
import type { Equation, FieldSource, Problem } from "../../problem/problem.js";
import type { Part, Settings } from "../../stepping/splitting.js";
import { MIXED, symbolOf } from "./symbol.js";

export interface Division {
  parts: Part[];
  /** u_t over H. It has a real part under damping and in imaginary time. */
  factor: Complex;
  /** Whether W reads a field that takes a transform to find: Phi, a kernel's, or the density under a Raman response. */
  isNonlocal: boolean;
  /** Whether the nonlinear flow changes W in a way that no closed form follows. */
  isStepped: boolean;
  /** Whether the symbol is no sum over the axes. */
  mixesAxes: boolean;
}

/** Whether it may change as the components turn. Their moduli do not. */
function followsPhases(tree: Expression, components: readonly string[]): boolean {
  const nodes = new Set([tree]);
  for (const node of nodes) {
    if (node.kind === "variable" && components.includes(node.name)) return true;
    const isModulus = node.kind === "call" && node.operation === "abs" && node.args[0].kind === "variable";
    if (node.kind === "call" && !isModulus) for (const argument of node.args) nodes.add(argument);
  }
  return false;
}

const uses = (source: FieldSource | undefined, names: readonly string[]): boolean =>
  source?.kind === "formula" && usesAny(source.tree, names);

/** The fields with a kernel that stand in W. */
function kernelsInUse({ kernels = [], byComponent }: Equation): NonNullable<Equation["kernels"]> {
  return kernels.filter(({ name }) =>
    byComponent.some(({ potential, nonlinearity }) => uses(potential, [name]) || uses(nonlinearity, [name])),
  );
}

/** Whether Im W follows the field. */
function hasNonlinearGain(equation: Equation): boolean {
  const fields = kernelsInUse(equation).map(({ name }) => name);
  return equation.byComponent.some(
    ({ potential: V, nonlinearity }) =>
      isComplex(nonlinearity) ||
      (V?.kind === "formula" && summandsOf(V.tree, fields).some((term) => term.complex && usesAny(term, fields))),
  );
}

export function divide(problem: Problem, { linear, long_wave }: Settings): Division {
  const { axes, equation } = problem;
  const { components, byComponent, poisson, raman, longWave, steepening, rotation } = equation;
  const terms = Terms.of(problem);
  const factor = slopeFactor(problem);
  const kernels = kernelsInUse(equation);
  const hasNonlinearity = byComponent.some(({ nonlinearity }) => nonlinearity);
  const isNonlocal = Boolean(poisson || (raman && hasNonlinearity) || kernels.length > 0);

  // Nonlocal terms and a long wave take rho as fixed during the nonlinear flow, so Im V then has a flow of its own.
  const hasGain = byComponent.some(({ potential }) => isComplex(potential));
  const mayDampApart = hasGain && Boolean(isNonlocal || raman || longWave);
  const gainMovesW = hasGain && hasNonlinearity && !mayDampApart;
  const isStepped =
    factor.re !== 0 ||
    hasNonlinearGain(equation) ||
    kernels.some(({ of }) => followsPhases(of.tree, components)) ||
    (gainMovesW && !hasOneW(equation));
  const isExact = isStepped ? !hasNonlinearity && !isNonlocal : !gainMovesW;

  const mixesAxes = components.some((_, m) => {
    const { re, im } = symbolOf(terms.component(m), axes, TIME, MIXED);
    return re !== 0 || im !== 0;
  });
  const shears = rotation && axes.slice(0, 2).every(({ boundary }) => boundary === "periodic");
  const parts: (Part | false | undefined)[] = [
    (terms.list.some((term) => term.potential) || linear !== "fourier") && { flow: "nonlinear", isExact },
    isStepped && long_wave === "exact" && { flow: "longWave", isExact: true },
    mayDampApart && !isStepped && { flow: "damping", isExact: true },
    byComponent.some(({ coupling }) => coupling) && { flow: "coupling", isExact: true },
    steepening && { flow: "steepening", isExact: false },
    rotation && !shears && { flow: "drift", isExact: false },
    shears && mixesAxes && { flow: "dispersion", isExact: true },
    shears && { flow: "rows", isExact: true },
    { flow: "linear", isExact: linear === "fourier" },
  ];
  const present = parts.filter((part) => typeof part === "object");
  // All flows but the first and the last are taken twice in a step, and a mere turn of the phase costs less than a pass along x.
  const isCheap = present.map(({ flow }) => flow).join() === "nonlinear,rows,linear" && !isNonlocal && !isStepped;
  return { parts: isCheap ? [present[1], present[0], present[2]] : present, factor, isNonlocal, isStepped, mixesAxes };
}

/** Whether all components have the same W, and it knows their total density only. */
export function hasOneW({ byComponent, components }: Equation): boolean {
  const [{ potential, nonlinearity }] = byComponent;
  const isAlike = byComponent.every((own) => own.potential === potential && own.nonlinearity === nonlinearity);
  return isAlike && (components.length === 1 || !uses(nonlinearity, components.map(densityOf)));
}

export const hasFlow = ({ parts }: Division, name: Part["flow"]): boolean => parts.some(({ flow }) => flow === name);

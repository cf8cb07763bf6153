// The user's observables, measured on a scheme's outputs.
import type { Complex } from "../complex.js";
import { density, imaginary, type Real, real } from "../fields/algebra.js";
import type { Domain } from "../fields/domain.js";
import { COMPLEX_BYTES, type ComplexField, complexField, type Field, type Level } from "../fields/field.js";
import { scalarInput } from "../fields/formulas/graph.js";
import { type Bindings, lower } from "../fields/formulas/lower.js";
import { assign, compilePass, integrate, max } from "../fields/pass.js";
import { createDerivatives, type Discretisation } from "../operators/derivative.js";
import { polynomialStencil, quadratureStencil } from "../operators/differences/weights.js";
import { evaluate } from "../problem/formula/evaluate.js";
import { lookupsIn } from "../problem/formula/lookup.js";
import { densityOf } from "../problem/formula/variables.js";
import type { Derivative, ObservablePart, Problem, Reduced } from "../problem/problem.js";
import type { Plan } from "../schemes/scheme.js";
import type { Stepper } from "../stepping/stepper.js";
import { formatNumber } from "../units.js";
import { derivativeOrder } from "./coarseness.js";
import type { Row } from "./time-loop.js";

function discretisationOf(plan: Plan, { outputMesh }: Stepper): Discretisation {
  if (outputMesh) return { kind: "cells" };
  // `adi` is compact whatever order its treatment of g leaves it.
  const points = "phase" in plan.options ? 5 : derivativeOrder(plan) + 1;
  if (!Number.isFinite(points)) return { kind: "fourier" };
  const stencil = plan.options.space === "quadrature" ? quadratureStencil : polynomialStencil;
  return { kind: "differences", stencilOf: (axis) => stencil(axis, points) };
}

/** Wall data or a source break the symmetry about a Dirichlet wall. A series has no other way, but differences do. */
function suited(part: Derivative, { axes, equation, walls }: Problem, { kind }: Discretisation): Derivative {
  const isDriven = Object.keys(walls).length > 0 || equation.byComponent.some(({ source }) => source);
  const isBroken = kind === "differences" && isDriven && axes[part.axis].boundary === "dirichlet";
  return isBroken ? { ...part, continuation: "open" } : part;
}

const isReduced = (part: ObservablePart): part is Reduced => part.kind === "integral" || part.kind === "peak";

/** The integrals and peaks of a round share one pass, which follows the round's other parts. */
function roundsOf(parts: readonly ObservablePart[]): ObservablePart[][] {
  const knownFrom = new Map<string, number>();
  const rounds: ObservablePart[][] = [];
  for (const part of parts) {
    const round = Math.max(0, ...part.of.variables.map((name) => knownFrom.get(name) ?? 0));
    knownFrom.set(part.name, isReduced(part) ? round + 1 : round);
    rounds[round] = [...(rounds[round] ?? []), part];
  }
  return rounds;
}

/** A factory. Gives a collective for the observables at time t, to be called after the stepper's `observe`. */
export function createObservables(domain: Domain, plan: Plan, stepper: Stepper): (t: number) => Record<string, number> {
  const { team, mesh, problem } = domain;
  const { observables: parts = [], equation } = problem;
  const discretisation = discretisationOf(plan, stepper);
  const differentiate = createDerivatives(domain, discretisation);
  const fields = new Map<string, Field>(Object.entries(stepper.outputs));
  const u = equation.components.map((name) => fields.get(name)) as Level;
  /** What each pass is called with: t, and then the real and the imaginary part of each of `parts`. */
  const numbers = Array<number>(1 + 2 * parts.length).fill(0);
  const slotOf = (part: ObservablePart): number => 1 + 2 * parts.indexOf(part);
  const bindings: Bindings = { rho: density(u) };
  let operand: ComplexField | undefined;

  function bind(name: string, field: Field, isComplex = field.pointBytes === COMPLEX_BYTES): void {
    const value = field as ComplexField;
    bindings[name] = isComplex ? { re: real(value), im: imaginary(value) } : real(value);
  }

  for (const [name, field] of fields) bind(name, field);
  for (const [m, name] of equation.components.entries()) bindings[densityOf(name)] = density(u[m]);
  for (const part of parts) {
    const [re, im] = [slotOf(part), slotOf(part) + 1].map(scalarInput);
    bindings[part.name] = part.of.tree.complex ? { re, im } : re;
  }

  const lowered = ({ of }: ObservablePart): Complex<Real> => lower({ ...of, start: problem.time.start }, bindings);
  /** Inputs and tables are too slow to look up for every row, and are worth a field each. */
  const options = (some: readonly ObservablePart[]) => ({ once: some.every(({ of }) => !lookupsIn(of.tree).length) });

  function derivative(part: Derivative): () => void {
    const { tree } = part.of;
    const own = tree.kind === "variable" ? fields.get(tree.name) : undefined;
    const isStored = own?.pointBytes === COMPLEX_BYTES;
    if (!isStored) operand ??= complexField(team, mesh);
    const [source, target] = [(isStored ? own : operand) as ComplexField, complexField(team, mesh)];
    const fill: ((...numbers: number[]) => void) | false =
      !isStored && compilePass<Real[]>(domain, () => assign(source, lowered(part)), options([part]));
    const apply = differentiate(target, source, suited(part, problem, discretisation));
    fields.set(part.name, target);
    bind(part.name, target, tree.complex);
    return () => {
      if (fill) fill(...numbers);
      apply();
    };
  }

  function reductions(some: readonly Reduced[]): () => void {
    const slots = some.flatMap((part) => (part.of.tree.complex ? [slotOf(part), slotOf(part) + 1] : [slotOf(part)]));
    const statementsOf = (part: Reduced) => {
      const { re, im } = lowered(part);
      return part.kind === "peak" ? max(re) : [integrate(re), part.of.tree.complex && integrate(im)];
    };
    const pass = compilePass<Real[]>(domain, () => some.map(statementsOf), options(some));
    return () => {
      for (const [index, value] of pass(...numbers).entries()) numbers[slots[index]] = value;
    };
  }

  function arithmetic(part: ObservablePart): () => void {
    const used = parts
      .filter(({ name }) => part.of.variables.includes(name))
      .map((each) => [each.name, slotOf(each)] as const);
    const own = slotOf(part);
    return () => {
      const values = used.map(([name, slot]) => [name, { re: numbers[slot], im: numbers[slot + 1] }]);
      numbers[own] = evaluate(part.of.tree, { ...Object.fromEntries(values), t: numbers[0] }).re;
    };
  }

  const steps = roundsOf(parts).flatMap((round) => [
    ...round.flatMap((part) =>
      isReduced(part) ? [] : part.kind === "derivative" ? derivative(part) : arithmetic(part),
    ),
    ...(round.some(isReduced) ? [reductions(round.filter(isReduced))] : []),
  ]);
  const named = parts.filter(({ kind }) => kind === "value").map((part) => [part.name, slotOf(part)] as const);

  return (t) => {
    numbers[0] = t;
    for (const step of steps) step();
    return Object.fromEntries(named.map(([name, slot]) => [name, numbers[slot]]));
  };
}

/** By topic. A field that is 0 everywhere has no mean of anything, as at the start of a driven run, and that is no fault. */
export function observableConcerns({ t, sample }: Row): [string, string][] {
  if (sample.invariants.mass === 0) return [];
  const [name, value] = Object.entries(sample.observables ?? {}).find(([, each]) => !Number.isFinite(each)) ?? [];
  const advice = "Look for a division by zero, or the root or logarithm of a negative number. The run goes on.";
  return name ? [[`observable ${name}`, `observables.${name} is ${value} at t = ${formatNumber(t)}. ${advice}`]] : [];
}

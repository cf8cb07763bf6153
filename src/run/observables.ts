// The user's observables, measured on a scheme's outputs.

import type { Complex } from "../complex.js";
import { isDriven } from "../equation/features.js";
import { density, imaginary, type Real, real } from "../fields/algebra.js";
import type { Domain } from "../fields/domain.js";
import { COMPLEX_BYTES, type ComplexField, complexField, type Field, type Level } from "../fields/field.js";
import { scalarInput } from "../fields/formulas/graph.js";
import { type Bindings, lower } from "../fields/formulas/lower.js";
import { withProducts } from "../fields/formulas/products.js";
import { assign, compilePass, integrate, max } from "../fields/pass.js";
import { createDerivatives, type Discretisation } from "../operators/derivative.js";
import { polynomialStencil, quadratureStencil } from "../operators/differences/weights.js";
import { evaluate } from "../problem/formula/evaluate.js";
import { lookupsIn } from "../problem/formula/lookup.js";
import { densityOf } from "../problem/formula/variables.js";
import type { Derivative, ObservablePart, Problem, Reduced } from "../problem/problem.js";
import { selectScheme } from "../schemes/select.js";
import type { Stepper } from "../stepping/stepper.js";
import { formatNumber } from "../units.js";
import { derivativeOrder } from "./coarseness.js";
import type { Row } from "./time-loop.js";

/** Their derivatives stay the same where a term or an option lowers the order of the whole. */
const DERIVATIVE_ORDERS: Partial<Record<string, number>> = { adi: 4, "interaction-picture": Infinity };

function discretisationOf(problem: Problem, { outputMesh }: Stepper): Discretisation {
  if (outputMesh) return { kind: "cells" };
  const { scheme, plan } = selectScheme(problem);
  const points = (DERIVATIVE_ORDERS[scheme.name] ?? derivativeOrder(plan)) + 1;
  if (!Number.isFinite(points)) return { kind: "fourier" };
  const stencil = plan.options.space === "quadrature" ? quadratureStencil : polynomialStencil;
  return { kind: "differences", stencilOf: (axis) => stencil(axis, points) };
}

/** Wall data or a source break the symmetry about a Dirichlet wall. A series has no other way, but differences do. */
function suited(part: Derivative, problem: Problem, { kind }: Discretisation): Derivative {
  const isBroken = kind === "differences" && isDriven(problem) && problem.axes[part.axis].boundary === "dirichlet";
  return isBroken ? { ...part, continuation: "open" } : part;
}

/** On a grid up to this size, what does not change from row to row is computed once and kept. */
const MOST_TABULATED_POINTS = 2 ** 22;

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
export function createObservables(domain: Domain, stepper: Stepper): (t: number) => Record<string, number> {
  const { team, mesh, problem } = domain;
  const { observables: parts = [], equation } = problem;
  const discretisation = discretisationOf(problem, stepper);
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

  const lowered = ({ of }: ObservablePart): Complex<Real> => {
    const { tree, products } = withProducts(of.tree, fields);
    return lower({ ...of, tree, start: problem.time.start }, { ...bindings, ...products });
  };
  /** Inputs and tables are too slow to look up for every row, and are worth a field each on any grid. */
  const options = (some: readonly ObservablePart[]) => ({
    once: mesh.width * mesh.rows > MOST_TABULATED_POINTS && some.every(({ of }) => lookupsIn(of.tree).length === 0),
  });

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
    const point: Record<string, Complex> = { t: { re: 0, im: 0 } };
    const used = parts.filter(({ name }) => part.of.variables.includes(name));
    for (const { name } of used) point[name] = { re: 0, im: 0 };
    const [values, slots, own] = [used.map(({ name }) => point[name]), used.map(slotOf), slotOf(part)];
    return () => {
      point.t.re = numbers[0];
      for (let at = 0; at < slots.length; at++) {
        values[at].re = numbers[slots[at]];
        values[at].im = numbers[slots[at] + 1];
      }
      numbers[own] = evaluate(part.of.tree, point).re;
    };
  }

  const steps = roundsOf(parts).flatMap((round) => [
    ...round.flatMap((part) =>
      isReduced(part) ? [] : part.kind === "derivative" ? derivative(part) : arithmetic(part),
    ),
    ...(round.some(isReduced) ? [reductions(round.filter(isReduced))] : []),
  ]);
  const named = parts.filter(({ kind }) => kind === "value").map((part) => ({ name: part.name, slot: slotOf(part) }));

  return (t) => {
    numbers[0] = t;
    for (const step of steps) step();
    const values: Record<string, number> = {};
    for (const { name, slot } of named) values[name] = numbers[slot];
    return values;
  };
}

/** By topic. A field that is 0 everywhere has no mean of anything, as at the start of a driven run, and that is no fault. */
export function observableConcerns({ t, sample }: Row): [string, string][] {
  if (sample.invariants.mass === 0) return [];
  const [name, value] = Object.entries(sample.observables ?? {}).find(([, each]) => !Number.isFinite(each)) ?? [];
  const advice = "Look for a division by zero, or the root or logarithm of a negative number. The run goes on.";
  return name ? [[`observable ${name}`, `observables.${name} is ${value} at t = ${formatNumber(t)}. ${advice}`]] : [];
}

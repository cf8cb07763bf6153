// The lowest states of a linear equation, by Knyazev's block method (LOBPCG, 2001). Each iteration takes the best
// combinations of the states X, their preconditioned residuals Z, and the directions P of the last iteration. The basis is
// kept orthonormal, as Duersch, Shao, Yang and Gu (2018) advise, so degenerate levels need no care of their own.
import { numericalError } from "../../errors.js";
import { eigenpairs, type Matrix, orthonormalised, product, projected, unitVector } from "../../solvers/dense.js";
import { createSpan } from "../../solvers/span.js";
import { FRESH_RESIDUAL } from "./descent.js";
import { energyError, stagnationError } from "./failure.js";
import { createFields, type Fields, named, type Search, total } from "./lists.js";
import { createMembers, type Level } from "./members.js";
import { isStagnant, NOT_IDLE } from "./patience.js";
import { FIRST_STAGE } from "./preconditioner.js";
import { unknownsOf } from "./refusals.js";
import type { Finder, Parts } from "./step.js";

/** A vector with no more than this share of its squared norm outside the basis is dropped: before H meets it, and after. */
const [LEAST_NEW, LEAST_KEPT] = [1e-12, 1e-4];
/** A state whose residual is below this share of the tolerance adds no directions. */
const SETTLED = 0.3;

/** States beyond those wanted. The last of these converge at a rate that the gap to the first one outside the block sets. */
const sparesFor = (wanted: number): number => Math.max(3, Math.ceil(wanted / 4));

const unitVectors = (size: number, from: number, to: number): Matrix =>
  Array.from({ length: to - from }, (_, index) => unitVector(size, from + index));

export function createLevels(search: Search, parts: Parts): Finder {
  const { team, problem, goal, bands, isComplex } = search;
  const { states: wanted = 1, tolerance } = goal;
  const { traps } = parts.pointwise;
  const size = Math.min(wanted + sparesFor(wanted), unknownsOf(problem));
  const [X, HX, P, HP, Z, HZ] = Array.from({ length: 6 }, () =>
    Array.from({ length: size }, () => createFields(search)),
  );
  const span = createSpan(search, 3 * size, isComplex);
  const members = createMembers(search, parts);
  // Noise is full of short waves on high ground, which the layers remove sooner.
  const numbers = { ...NOT_IDLE, ...FIRST_STAGE, is_layered: 1, states: 0, directions: 0 };

  let shown = 0;
  let latest: Level[] | undefined;
  /** Leaves the residuals in HZ. */
  const levels = (): Level[] =>
    (latest ??= X.slice(0, numbers.states).map((x, j) => members.evaluate(HZ[j], x, HX[j])));
  const residual = (): number =>
    Math.max(
      ...levels()
        .slice(0, wanted)
        .map((level) => level.residual),
    );
  const inUse = (states: Fields[], directions: Fields[]): Fields[] => [
    ...states.slice(0, numbers.states),
    ...directions.slice(0, numbers.directions),
  ];

  /** Makes so many of Z orthonormal to X, P and each other, and applies H to them. Gives how many are left. */
  function admit(count: number): number {
    const basis = [...inUse(X, P), ...Z.slice(0, count)];
    const known = basis.length - count;
    const gram = span.products(basis, basis, known);
    for (let index = 0; index < known; index++) gram[index][2 * index] = 1;
    const columns = orthonormalised(
      unitVectors(basis.length, known, basis.length),
      gram,
      LEAST_NEW,
      unitVectors(basis.length, 0, known),
    );
    span.combine(Z, basis, columns);
    for (const j of columns.keys()) members.applyHamiltonian(HZ[j], Z[j]);
    return columns.length;
  }

  /** Rayleigh and Ritz's step, with so many of Z. The `active` states keep their direction. */
  function recombine(count: number, active: readonly number[]): void {
    const [basis, images] = [
      [...inUse(X, P), ...Z.slice(0, count)],
      [...inUse(HX, HP), ...HZ.slice(0, count)],
    ];
    const gram = span.products(basis, basis);
    const frame = orthonormalised(unitVectors(basis.length, 0, basis.length), gram, LEAST_KEPT);
    const form = projected(span.products(basis, images), frame);
    if (!form.every((column) => column.every(Number.isFinite))) throw energyError(problem);
    const states = eigenpairs(form)
      .slice(0, size)
      .map(({ vector }) => product(frame, vector));
    const moves = active.map((j) => states[j].slice().fill(0, 0, 2 * numbers.states));
    const directions = orthonormalised(moves, gram, LEAST_NEW, states);
    Object.assign(numbers, { states: states.length, directions: directions.length });
    span.combine(inUse(X, P), basis, [...states, ...directions]);
    span.combine(inUse(HX, HP), images, [...states, ...directions]);
    latest = undefined;
  }

  function start(): void {
    for (const [j, z] of Z.entries()) members.fillWithNoise(z, j);
    recombine(admit(size), []);
    if (numbers.states < wanted)
      throw numericalError(
        `between the walls of equation.potential this grid holds only ${numbers.states} states. Lower ground_state.states, or raise grid.intervals.`,
      );
  }

  function iterate(): { residual: number; startsLeft: number } {
    team.phase("block method");
    const before = levels();
    members.advance(numbers, before[0].scale);
    const isFresh = residual() > FRESH_RESIDUAL;
    const active = [...before.keys()].filter((j) => before[j].residual > SETTLED * tolerance);
    for (const [slot, j] of active.entries()) members.precondition(Z[slot], HZ[j], before[j], numbers);
    recombine(admit(active.length), active);
    if (isFresh) for (let j = 0; j < numbers.states; j++) members.applyHamiltonian(HX[j], X[j]);
    const losses = before.slice(0, wanted).map(({ value, scale }, j) => (value - levels()[j].value) / scale);
    if (isStagnant(numbers, residual(), total(losses)) && residual() > tolerance) {
      const hasHighWall = traps.some((trap) => trap.hasHighWall);
      throw stagnationError(problem, hasHighWall, residual(), numbers.idle_iterations);
    }
    return { residual: residual(), startsLeft: residual() > tolerance ? 1 : 0 };
  }

  /** Rounding may put the members of a degenerate level out of order. */
  const ranked = (): { j: number; energy: number }[] =>
    levels()
      .slice(0, wanted)
      .map(({ value }, j) => ({ j, energy: value + members.floor() }))
      .sort((a, b) => a.energy - b.energy);

  const kept = Object.entries({ state: X, state_image: HX, direction: P, direction_image: HP });
  const fields = kept.flatMap(([name, block]) => block.map((member, j) => named(search, `${name}_${j}`, member)));
  return {
    state: { fields: Object.assign({}, ...fields), numbers },
    starts: 1,
    start,
    iterate,
    report() {
      const energies = ranked().map(({ energy }) => (problem.equation.hbar ?? 1) * bands.sign * energy);
      const [name] = problem.equation.components;
      const findings = { ...(goal.masses && { chemical_potentials: { [name]: energies[0] } }), energies };
      return { residual: residual(), findings };
    },
    select(state) {
      shown = state;
    },
    show() {
      const { j, energy } = ranked()[shown];
      members.show(X[j]);
      return energy;
    },
  };
}

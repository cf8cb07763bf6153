// Descends from each start in turn, and keeps the lowest state that converges.
import { assign, compilePass, integrate } from "../../fields/pass.js";
import type { Findings } from "../../stepping/stepper.js";
import { formatNumber } from "../../units.js";
import { createDescent } from "./descent.js";
import { checkCriticalMass, collapseError, hasCollapsed, stagnationError } from "./failure.js";
import { createFields, type Numbers, named, type Search, spheresOf, total } from "./lists.js";
import { isStagnant, NOT_IDLE } from "./patience.js";
import { createStarts } from "./starts.js";
import type { Finder, Parts } from "./step.js";

const [CONVERGED, STAGNATED, COLLAPSED] = [0, 1, 2];
/** Energies closer than this share tie, and the earlier start wins. */
const TIE = 1e-12;
/** Of one start among several. */
const MOST_ITERATIONS = 90_000;

/** The energy is that of the equation times the sign. */
type Outcome = Record<"energy" | "residual" | "end", number>;

export function createMinimiser(search: Search, parts: Parts): Finder {
  const { team, problem, goal, bands } = search;
  const { u, kinetic, pointwise, measure } = parts;
  const { traps } = pointwise;
  const { components, hbar = 1 } = problem.equation;
  const { masses } = spheresOf(search);
  const [Ku, p, Kp, z] = Array.from({ length: 4 }, () => createFields(search));
  const descent = createDescent(search, { u, Ku, p, Kp, z }, kinetic, pointwise);
  const numbers = Object.assign(descent.state.numbers, NOT_IDLE, { ended_starts: 0, best_start: -1 });
  const starts = createStarts(search, parts, descent, numbers);
  const [best, bestKinetic] = starts.length > 1 ? [createFields(search), createFields(search)] : [[], []];
  const keep = compilePass(search, () => [assign(best, u), assign(bestKinetic, Ku)]);
  const recall = compilePass(search, () => best.length > 0 && [assign(u, best), assign(Ku, bestKinetic)]);
  const measureInteractions = compilePass(search, () => pointwise.interactions(u).map(integrate), { once: true });

  const mean = (bySphere: Numbers): number => total(bySphere.map((each, at) => each * (masses[at] / goal.mass)));
  const chemicalPotentials = (): Numbers => descent.evaluation().mu.map((mu, m) => mu + traps[m].floor);
  const inUnitsOfH = (energy: number): number => hbar * bands.sign * energy;
  const outcomes = (): Outcome[] =>
    Array.from({ length: numbers.ended_starts }, (_, index) => ({
      energy: numbers[`start_${index}_energy`],
      residual: numbers[`start_${index}_residual`],
      end: numbers[`start_${index}_end`],
    }));
  const isLower = (one: Outcome, other: Outcome): boolean =>
    one.energy < other.energy - TIE * (Math.abs(other.energy) + goal.mass * bands.lowestMode);

  function begin(): void {
    starts[numbers.ended_starts]();
    descent.start();
    Object.assign(numbers, NOT_IDLE);
  }

  function outcomeNow(): Outcome {
    const residual = descent.residual();
    const { invariants, spectralTail = 0 } = measure();
    const [interaction, meanOfG] = measureInteractions().map((integral) => integral / goal.mass);
    const energies = { kinetic: mean(descent.evaluation().kinetic), interaction, meanOfG };
    const isSpike = hasCollapsed(problem.axes.length, energies, spectralTail);
    const end = isSpike ? COLLAPSED : residual > goal.tolerance ? STAGNATED : CONVERGED;
    return { energy: bands.sign * invariants.energy, residual, end };
  }

  function endStart(): void {
    const outcome = outcomeNow();
    const lowest = outcomes()[numbers.best_start];
    const index = numbers.ended_starts++;
    for (const [name, value] of Object.entries(outcome)) numbers[`start_${index}_${name}`] = value;
    if (outcome.end !== CONVERGED || (lowest && !isLower(outcome, lowest))) return;
    numbers.best_start = index;
    if (best.length > 0) keep();
  }

  function warnOfLower(all: readonly Outcome[], kept: Outcome): void {
    const [lowest] = all.filter((each) => isLower(each, kept)).sort((a, b) => a.energy - b.energy);
    // A start that stalls beside the kept state is as low as its residual allows, and no cause for alarm.
    if (!lowest || kept.energy - lowest.energy <= lowest.residual * goal.mass * mean(descent.evaluation().scale))
      return;
    const fate =
      lowest.end === COLLAPSED
        ? "collapsed to the spacing of the grid, so this state is only a local minimum."
        : `reached the better energy ${formatNumber(inUnitsOfH(lowest.energy), 10)}, but stalled at a residual of ${formatNumber(lowest.residual, 2)}. To keep it, raise ground_state.tolerance above that.`;
    search.warn("starts", `Start ${all.indexOf(lowest) + 1} ${fate}`);
  }

  function conclude(): void {
    const all = outcomes();
    if (numbers.best_start < 0) {
      if (all.some(({ end }) => end === COLLAPSED)) throw collapseError();
      const hasHighWall = traps.some((trap) => trap.hasHighWall);
      throw stagnationError(
        problem,
        hasHighWall,
        Math.min(...all.map(({ residual }) => residual)),
        numbers.idle_iterations,
      );
    }
    if (best.length === 0) return;
    recall();
    descent.start(true);
    warnOfLower(all, all[numbers.best_start]);
  }

  function iterate(): { residual: number; startsLeft: number } {
    team.phase("conjugate gradients");
    const loss = descent.step();
    const hasStagnated = isStagnant(numbers, descent.residual(), loss);
    const isSpent = starts.length > 1 && numbers.iterations >= MOST_ITERATIONS;
    if (descent.residual() <= goal.tolerance || hasStagnated || isSpent) {
      endStart();
      if (numbers.ended_starts < starts.length) begin();
      else conclude();
    }
    return { residual: descent.residual(), startsLeft: starts.length - numbers.ended_starts };
  }

  function findings(): Findings {
    const ended = outcomes().map(({ energy, residual }) => ({ energy: inUnitsOfH(energy), residual }));
    const each = chemicalPotentials().map((mu, m) => [components[m], inUnitsOfH(mu)]);
    return {
      ...(goal.masses && { chemical_potentials: Object.fromEntries(each) }),
      ...(goal.states && numbers.best_start >= 0 && { energies: [ended[numbers.best_start].energy / goal.mass] }),
      ...(starts.length > 1 && { starts: ended }),
    };
  }

  const fields = {
    ...descent.state.fields,
    ...named(search, "best", best),
    ...named(search, "best_kinetic", bestKinetic),
  };
  return {
    state: { fields, numbers },
    starts: starts.length,
    start() {
      checkCriticalMass(problem, goal.mass);
      begin();
    },
    iterate,
    report: () => ({ residual: descent.residual(), findings: findings() }),
    show: () => (goal.masses ? mean(chemicalPotentials()) : chemicalPotentials()[0]),
  };
}

// Keeps adaptive steps from jumping over a pulse or a switch, which their error estimate would never see.
import type { Context } from "../../equation/context.js";
import { componentsAt } from "../../equation/local.js";
import { minus, plus, times, type Value } from "../../fields/algebra.js";
import type { Level } from "../../fields/field.js";
import { lower } from "../../fields/formulas/lower.js";
import { compilePass, maxModulus } from "../../fields/pass.js";
import { dirichletWalls } from "../../fields/walls.js";
import { usesAny, WAVENUMBERS } from "../../problem/formula/variables.js";
import type { Time } from "../../problem/problem.js";
import { directionOf, durationOf, SHORTEST_STEP } from "../../problem/time.js";
import { readsUnknown } from "../review/typical.js";
import { type Place, placesOnWalls, scatteredPlace } from "../scatter.js";
import { type Moment, momentsOf } from "./moments.js";
import { MOST_ROUGHNESS, ROUGHNESS_WEIGHTS, SAMPLE_TIMES, type TimedFormula, timedFormulasOf } from "./variation.js";

export interface Limit {
  /** At most the step that was wanted. */
  longest: number;
  /** The next time to land on: just before a switch, or just after it. */
  stop?: number;
}

/** Collective. It depends on its arguments and the field alone, so a resumed run takes the same steps. */
export type Limiter = (t: number, wanted: number) => Limit;

type AdaptiveTime = Extract<Time, { kind: "adaptive" }>;

const PLACES = 16;
/** The run is searched in blocks of at least this many steps, with as many samples. */
const BLOCK_STEPS = 32;
const KEPT_BLOCKS = 16;
/** Moments that crowd even such a share of the run are given up. */
const SHORTEST_BLOCK = 2 ** -24;

/** Steps stop this far from a switch, so that rounding puts none of their samples on its other side. */
export const switchMargin = ({ start, end }: AdaptiveTime): number =>
  SHORTEST_STEP * Math.max(Math.abs(start), Math.abs(end));

/** A factory. Gives a collective that tells, for a stretch of time, whether a formula's changes can exceed the tolerance. */
function createJudge(
  { team, mesh, problem }: Context,
  u: Level,
  { formula, role, effect }: TimedFormula,
  tolerance: number,
): (from: number, length: number) => { matters: boolean; isUnresolved: boolean } {
  const { axes, equation } = problem;
  const { components, byComponent, kernels = [], rates = [] } = equation;
  // Where the size of its effect is not known, every change matters.
  const isWhole = effect === formula.tree && role !== "rate" && !usesAny(effect, WAVENUMBERS);
  const isCoupling = byComponent.some(({ coupling }) => coupling === formula);
  const isSized = (isWhole || isCoupling) && !readsUnknown(formula, equation);
  if (!isSized && !axes.some(({ name }) => formula.variables.includes(name)))
    return () => ({ matters: true, isUnresolved: false });
  const named = Object.fromEntries([...kernels, ...rates].map(({ name }) => [name, Math.LN2]));
  const meshes = role === "wall" ? dirichletWalls(axes).map((wall) => wall.mesh) : [mesh];
  const passes = meshes.map((each) =>
    compilePass(
      { team, mesh: each },
      (from, length) => {
        const samples: Value[] = SAMPLE_TIMES.map((share) =>
          lower(formula, componentsAt(components, { t: plus(from, times(share, length)), u, named })),
        );
        const changes = samples.slice(1).map((sample) => minus(sample, samples[0]));
        const roughness = plus(...changes.map((change, index) => times(ROUGHNESS_WEIGHTS[index + 1], change)));
        return [maxModulus(changes), maxModulus(roughness), !isSized && maxModulus(samples[0])];
      },
      { once: true },
    ),
  );
  const hasUnitOfU = role === "source" || role === "wall" || isCoupling;
  const sizeOfU = hasUnitOfU ? compilePass({ team, mesh }, () => maxModulus(u)) : () => [1];

  return (from, length) => {
    const results = passes.map((pass) => pass(from, length));
    const [change, roughness, size] = [0, 1, 2].map((index) => Math.max(...results.map((result) => result[index])));
    const allowed = isSized ? (tolerance * sizeOfU()[0]) / (role === "wall" ? 1 : length) : tolerance * size;
    // A formula need not be finite outside the run.
    const matters = !(isSized && change <= allowed);
    return { matters, isUnresolved: roughness > Math.max(allowed, MOST_ROUGHNESS * change) };
  };
}

/** The times in which something crosses the box, and how long it takes for a cell. */
function passageOf(moments: readonly Moment[], from: number, to: number, placeCount: number) {
  const moving = moments.filter(({ cellTime = 0 }) => cellTime > 0 && cellTime < Infinity);
  if (moving.length === 0) return undefined;
  const cellTime = moving.map((moment) => moment.cellTime ?? 0).sort((a, b) => a - b)[Math.floor(moving.length / 2)];
  const sorted = moving.map(({ t }) => t).sort((a, b) => a - b);
  const [first, last] = [sorted[0], sorted[sorted.length - 1]];
  const isWhole = new Set(sorted).size >= placeCount;
  return isWhole
    ? { from: first - (last - first) / 4, to: last + (last - first) / 4, cellTime }
    : { from, to, cellTime };
}

function createLimiterOf(context: Context, u: Level, timed: TimedFormula, time: AdaptiveTime): Limiter {
  const { axes } = context.problem;
  const [direction, duration, margin] = [directionOf(time), durationOf(time), switchMargin(time)];
  const scattered: Place[] = Array.from({ length: PLACES }, (_, index) => scatteredPlace(axes, index));
  const places = timed.role === "wall" ? placesOnWalls(axes, PLACES) : scattered;
  const judge = createJudge(context, u, timed, time.tolerance);
  const blocks = new Map<string, ReturnType<typeof search>>();

  function search(from: number, to: number) {
    const moments = momentsOf(timed.formula.tree, { from, to, samples: BLOCK_STEPS }, axes, places);
    const sudden = moments?.filter(({ width }) => width < Infinity);
    return { sudden, passage: moments && passageOf(moments, from, to, places.length) };
  }

  /** Those within two steps of t. Their lengths are the run's over a power of two, so the steps of a while share them. */
  function blocksAround(t: number, step: number): ReturnType<typeof search>[] {
    const count =
      2 ** Math.max(0, Math.floor(Math.log2(Math.min(duration / (BLOCK_STEPS * step), 1 / SHORTEST_BLOCK))));
    const [origin, length] = [Math.min(time.start, time.end), duration / count];
    const indices = [-2, 2].map((steps) => Math.floor((t + steps * step - origin) / length));
    return [...new Set(indices.map((index) => Math.max(0, Math.min(count - 1, index))))].map((index) => {
      const key = `${index}/${count}`;
      if (blocks.size > KEPT_BLOCKS) blocks.clear();
      const block = blocks.get(key) ?? search(origin + index * length - margin, origin + (index + 1) * length + margin);
      blocks.set(key, block);
      return block;
    });
  }

  return function limit(t, wanted): Limit {
    const around = blocksAround(t, wanted);
    if (around.some(({ sudden }) => !sudden) && BLOCK_STEPS * wanted > SHORTEST_BLOCK * duration)
      return limit(t, wanted / 4);
    const wayTo = (moment: number): number => direction * (moment - t);
    let longest = wanted;
    let stop: number | undefined;

    for (const { t: moment, width } of around.flatMap(({ sudden = [] }) => sudden)) {
      if (width <= margin) {
        const next = [-1, 1].map((side) => moment + side * direction * margin).find((at) => wayTo(at) > margin / 2);
        if (next !== undefined && (stop === undefined || wayTo(next) < wayTo(stop))) stop = next;
        continue;
      }
      // Steps close in on a pulse until they sample it. The error estimate does the rest.
      const safe = width + Math.abs(wayTo(moment)) / 2;
      if (safe < longest && judge(moment - width, 2 * width).matters) longest = safe;
    }

    for (const { passage } of around) {
      if (!passage) continue;
      const [enters, leaves] = [passage.from, passage.to].map(wayTo).sort((a, b) => a - b);
      const before = Math.max(0, enters);
      let within = Math.min(longest, leaves) - before;
      const isUnresolved = (): boolean =>
        judge(t + direction * (before + within / 2) - within / 2, within).isUnresolved;
      while (within > Math.max(passage.cellTime, 4 * margin) && isUnresolved()) {
        within /= 2;
        longest = before + within;
      }
    }
    return { longest, stop };
  };
}

/** A factory. There is no limiter if no formula depends on t. */
export function createLimiter(context: Context, u: Level, time: AdaptiveTime): Limiter | undefined {
  const limiters = timedFormulasOf(context.problem).map((timed) => createLimiterOf(context, u, timed, time));
  if (limiters.length === 0) return undefined;
  const direction = directionOf(time);
  return (t, wanted) =>
    limiters.reduce<Limit>(
      (earlier, limiter) => {
        const { longest, stop = earlier.stop } = limiter(t, earlier.longest);
        const isSooner = earlier.stop === undefined || direction * ((stop as number) - earlier.stop) < 0;
        return { longest, stop: isSooner ? stop : earlier.stop };
      },
      { longest: wanted },
    );
}

import type { Context } from "../equation/context.js";
import { type Feature, LOCAL_FEATURES } from "../equation/features.js";
import { createInvariants, type Observation, type Observed } from "../equation/invariants.js";
import type { Terms } from "../equation/terms.js";
import { byComponent, createLevel } from "../fields/domain.js";
import { type Field, type Level, realField } from "../fields/field.js";
import { createInitialLoader } from "../fields/fill.js";
import { createWalls, wallDataOf } from "../fields/walls.js";
import type { Image, LinearInvariants } from "../operators/linear.js";
import type { Space } from "../operators/poisson/eigenvalue.js";
import { createPoisson } from "../operators/poisson/poisson.js";
import { createStaggeredWave, type StaggeredWave } from "./long-wave.js";

/** What a 1D scheme supports by way of the terms and its unknowns. */
export const ONE_DIMENSIONAL_FEATURES: readonly Feature[] = [...LOCAL_FEATURES, "a long wave"];

type Named = Record<string, Field>;

/** The fields of the equation at one time. The methods are collective. */
export interface Unknowns extends Observed {
  /** Present if there is a long wave and it lives on half steps. `longWave` then holds after `start` or its `centre`. */
  staggered?: StaggeredWave;
  state: Named;
  outputs: Named;
  start(t: number): void;
  /** Sets the Dirichlet values of a level. */
  setWalls(level: Level, t: number): void;
  /** A factory for a stepper's `observe`. */
  observer(
    ofLinearPart: (u: Level) => LinearInvariants,
    options?: { gradient?: Image; terms?: Terms },
  ): (t: number) => Observation;
}

/** A factory. `space` is that of the Poisson equation. */
export function createUnknowns(context: Context, { isStaggered = true, space = "central" as Space } = {}): Unknowns {
  const { team, problem, mesh } = context;
  const u = createLevel(context);
  const staggered = isStaggered ? createStaggeredWave(context, u) : undefined;
  const longWave = problem.equation.longWave && (staggered?.centred ?? realField(team, mesh));
  const solver = createPoisson(context, space);
  const poisson = solver && { ...solver, phi: realField(team, mesh) };
  const state = { ...byComponent(context, u), ...(longWave && { long_wave: staggered?.field ?? longWave }) };
  const loadInitial = createInitialLoader(team, mesh, problem, state);
  const hasWalls = problem.axes.some(({ boundary }) => boundary === "dirichlet");
  const walls = hasWalls
    ? problem.equation.components.map((name) => createWalls(team, problem.axes, wallDataOf(problem, name)))
    : [];

  return {
    u,
    longWave,
    poisson,
    staggered,
    state,
    outputs: { ...state, ...(longWave && { long_wave: longWave }), ...(poisson && { poisson_potential: poisson.phi }) },
    start(t) {
      loadInitial(t);
      staggered?.start();
      staggered?.centre();
      poisson?.checkBackground(u);
    },
    setWalls(level, t) {
      for (let m = 0; m < walls.length; m++) walls[m](level[m], t);
    },
    observer(ofLinearPart, { gradient, terms } = {}) {
      const invariantsAt = createInvariants(context, { u, longWave, poisson, gradient }, ofLinearPart, terms);
      return (t) => {
        staggered?.centre();
        return invariantsAt(t);
      };
    },
  };
}

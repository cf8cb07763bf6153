import { createLocalTerms } from "../../equation/local-terms.js";
import { inputError } from "../../errors.js";
import { COMPLEX_BYTES, copyField, segmentAddress } from "../../fields/field.js";
import { forEachSegment, SEGMENT_POINTS } from "../../fields/mesh.js";
import { createDifferenceInvariants } from "../../operators/differences/invariants.js";
import { createWindow, endsOf } from "../../operators/differences/window.js";
import type { Problem } from "../../problem/problem.js";
import { createFirstStep } from "../../stepping/implicit/first-step.js";
import { planLongWave, STAGGERED_OPTION } from "../../stepping/long-wave.js";
import { type StepLimit, warnIfUnstable } from "../../stepping/stability.js";
import { createWaves, ONE_DIMENSIONAL_FEATURES, type Waves } from "../../stepping/unknowns.js";
import { type Context, defineScheme, type Stepper } from "../scheme.js";
import { TREATMENTS, type Treatment } from "./treatments.js";

type Form = keyof typeof TREATMENTS;

/** The linear part sets no limit, but W does. */
function limitOf({ axes: [{ spacing }], equation: { kinetic, potential } }: Problem, form: Form): StepLimit {
  return {
    name: "hopscotch",
    safeStep({ least, most, size }) {
      // This form has no limit for a constant W. Growth sets in near here when V varies.
      if (form === "extrapolated") return potential && least < most ? 2 / size : Number.POSITIVE_INFINITY;
      return spacing / (2 * Math.sqrt(Math.max(0, -kinetic * least, -kinetic * most)));
    },
  };
}

/**
 * Hopscotch (Taha and Ablowitz 1984; Chang, Jia and Sun 1999; Chang, Wong and Lin 2008). With D the second difference,
 *   i (v - u)/dt = -a D u + W u + f   where n + j is odd, and then
 *   i (v - u)/dt = -a D v + W v + f   at the other points,
 * whose neighbours are known by then, so nothing is solved. The treatments keep g(rho) from making it implicit.
 */
function createHopscotch(context: Context, form: Form): Stepper {
  const { team, problem, mesh } = context;
  const { kinetic, source } = problem.equation;
  const { hop } = team.kernels("hopscotch");
  const { clear } = team.kernels("vector");
  const waves = createWaves(context);
  const { components, staggered } = waves;
  const terms = createLocalTerms(context);
  const treatment: Treatment = TREATMENTS[form](context, waves, terms);
  const firstStep = treatment.looksBack ? createOpening(context, waves) : undefined;
  const window = createWindow(team, endsOf(problem), 1);
  const measure = createDifferenceInvariants(team, problem.axes, "central");
  const forcing = source ? team.scratch(SEGMENT_POINTS * COMPLEX_BYTES) : 0;
  const perStep = kinetic / problem.axes[0].spacing ** 2;

  /** Advances the points of one parity. `theta` is 0 for the explicit half and 1 for the implicit one. */
  function sweep(parity: number, theta: number, start: number, dt: number): void {
    const newShare = treatment.looksBack ? 1 / 2 : theta;
    const t = start + newShare * dt;
    const [mu, p, q] = [perStep * dt, (1 - newShare) * dt, newShare * dt];
    team.phase("nonlinear term");
    treatment.prepare(start + theta * dt, theta);
    team.phase("sweeps");
    forEachSegment(team, mesh, (segment) => {
      const { count } = segment;
      const w = terms.potential(segment, t, treatment.potential(segment), staggered?.field);
      if (forcing) {
        clear(forcing, count * COMPLEX_BYTES);
        terms.addSource(forcing, 1, 0, segment, t);
      }
      const first = (parity + segment.start) % 2;
      for (const [m, u] of components.entries()) {
        const row = segmentAddress(u, segment);
        hop(row, window(u, segment), mu, theta, p, q, w.re, w.im, treatment.term(m, segment), forcing, first, count);
      }
    });
    team.barrier();
    waves.setWalls(components, start + dt);
  }

  function step(t: number, dt: number, index: number): void {
    staggered?.advance(components);
    if (firstStep && index === 0) {
      treatment.prepare(t, 0);
      firstStep(t, dt);
      return;
    }
    sweep((index + 1) % 2, 0, t, dt);
    sweep(index % 2, 1, t, dt);
  }

  return {
    state: { fields: { ...waves.state, ...treatment.state } },
    outputs: waves.outputs,
    start(t) {
      waves.start(t);
      warnIfUnstable(context, limitOf(problem, form), terms.range(components, waves.longWave));
    },
    advance: { kind: "fixed", step },
    observe(t) {
      const { gradient, momentum } = measure(components);
      return { invariants: waves.invariants(t, kinetic * gradient, momentum[0]) };
    },
  };
}

/** One Crank-Nicolson step, in place. */
function createOpening(context: Context, waves: Waves): (t: number, dt: number) => void {
  const step = createFirstStep(context, "mean-density", waves.staggered);
  const next = waves.createLevel("next").fields;
  return (t, dt) => {
    step(next, waves.components, t, dt);
    for (const [m, u] of waves.components.entries()) copyField(context.team, u, next[m]);
  };
}

export const hopscotch = defineScheme({
  name: "hopscotch",
  summary: "explicit and implicit steps on alternate points, with nothing to solve; needs dt of the order of h^2",
  dimensions: [1],
  features: ONE_DIMENSIONAL_FEATURES,
  options: {
    nonlinear: {
      description:
        "g(rho) u as the mean of the two neighbours', g extrapolated in time, or g of the neighbours' mean density",
      choices: ["neighbour-mean", "extrapolated", "neighbour-density"],
    },
    long_wave: STAGGERED_OPTION,
  },
  variants: [{ nonlinear: "neighbour-mean" }, { nonlinear: "extrapolated" }, { nonlinear: "neighbour-density" }],
  plan(problem, { nonlinear = "neighbour-mean", long_wave }) {
    const [{ boundary, intervals }] = problem.axes;
    if (boundary === "periodic" && intervals % 2 === 1) {
      const cause = "hopscotch takes alternate points, so it needs an even number on a periodic grid";
      throw inputError("grid.intervals", `${cause}. Use ${intervals + 1}.`);
    }
    return {
      options: { nonlinear, ...planLongWave(problem, long_wave, "staggered") },
      order: { time: 2, space: 2, dtPerSpacing: 2 },
      create: (context) => createHopscotch(context, nonlinear),
    };
  },
});

import { createLocalTerms } from "../../equation/local-terms.js";
import { COMPLEX_BYTES, segmentAddress, swapFields } from "../../fields/field.js";
import { scratchRow } from "../../fields/formulas/program.js";
import { createIntegral } from "../../fields/integral.js";
import type { Problem } from "../../problem/problem.js";
import { planLongWave, STAGGERED_OPTION } from "../../stepping/long-wave.js";
import { checkSpace, fourierOrder, fourierThreads, topFrequency, topWavenumber } from "../../stepping/space.js";
import { planStability, type StepLimit, warnIfUnstable } from "../../stepping/stability.js";
import { createWaves, ONE_DIMENSIONAL_FEATURES } from "../../stepping/unknowns.js";
import { type Context, defineScheme, type Stepper } from "../scheme.js";
import { SPACES } from "./spaces.js";

type SpaceName = keyof typeof SPACES;

function limitOf(problem: Problem, space: SpaceName): StepLimit {
  const { kinetic, potential, nonlinearity, longWave } = problem.equation;
  const isFourier = space === "fourier";
  const frequency = isFourier
    ? topFrequency(problem, topWavenumber(problem))
    : (4 * Math.abs(kinetic)) / problem.axes[0].spacing ** 2;
  // The Fourier form is exact for the linear part alone, but the least W upsets the modes near w dt = pi/2.
  const isExact = isFourier && !potential && !nonlinearity && !longWave;
  return { name: "leapfrog", safeStep: ({ size }) => (isExact ? Number.POSITIVE_INFINITY : 1 / (frequency + size)) };
}

/**
 * Leapfrog (Taha and Ablowitz 1984, (2.1) and (2.27); 3LE of Chang, Wong and Lin 2008). With w, u and v the levels n - 1,
 * n and n + 1, and W and f at level n,
 *   v = w - 2 i dt (-a u_xx + W u + f).
 * The imaginary part of W acts on (v + w)/2 instead: on u, any loss would make the scheme unstable.
 */
function createLeapfrog(context: Context, spaceName: SpaceName): Stepper {
  const { team, problem, mesh } = context;
  if (problem.time.kind !== "fixed") throw new Error("leapfrog needs a fixed step");
  const { dt } = problem.time;
  const { addOne } = team.kernels("runge-kutta");
  const { leapWithGain, addOverlap } = team.kernels("explicit");
  const waves = createWaves(context);
  const { components, staggered } = waves;
  // The level before. Until the first step it holds the level after, so that `two_level_mass` exists from the start.
  const other = waves.createLevel("other");
  const slopes = waves.createLevel("slope").fields;
  const terms = createLocalTerms(context);
  const space = SPACES[spaceName](context, waves, terms, dt);
  const integrate = createIntegral(team, mesh);
  const overlap = scratchRow(team);

  function leap(t: number): void {
    team.phase("leaps");
    staggered?.centre(components);
    space.free(slopes, components, (segment) => {
      const gain = terms.addSlopes(slopes, components, segment, t, terms.density(components, segment), waves.longWave);
      for (let m = 0; m < components.length; m++) {
        const w = segmentAddress(other.fields[m], segment);
        const slope = segmentAddress(slopes[m], segment);
        if (gain) leapWithGain(w, dt, slope, gain, segmentAddress(components[m], segment), segment.count);
        else addOne(w, w, 2 * dt, slope, segment.count * COMPLEX_BYTES);
      }
    });
  }

  /** The integral of Re(conj(w) u), which the scheme keeps exactly. */
  const twoLevelMass = (): number =>
    integrate((segment) => {
      for (const [m, u] of components.entries()) {
        addOverlap(overlap, segmentAddress(other.fields[m], segment), segmentAddress(u, segment), segment.count, m > 0);
      }
      return overlap;
    });

  return {
    state: { fields: { ...waves.state, ...other.state } },
    outputs: waves.outputs,
    start(t) {
      waves.start(t);
      warnIfUnstable(context, limitOf(problem, spaceName), terms.range(components, waves.longWave));
      staggered?.advance(components);
      space.firstStep(other.fields, components, t, dt);
      // Takes the long wave back to where the first step expects it.
      if (staggered) waves.start(t);
    },
    advance: {
      kind: "fixed",
      step(t, _dt, index) {
        if (index > 0) leap(t);
        waves.setWalls(other.fields, t + dt);
        staggered?.advance(components);
        for (let m = 0; m < components.length; m++) swapFields(components[m], other.fields[m]);
      },
    },
    observe(t) {
      const { energy, momentum, spectralTail } = space.measure(components);
      return {
        invariants: { ...waves.invariants(t, energy, momentum[0]), two_level_mass: twoLevelMass() },
        spectralTail,
      };
    },
  };
}

export const leapfrog = defineScheme({
  name: "leapfrog",
  summary: "explicit three-level steps, the cheapest there are; needs dt of the order of h^2",
  dimensions: [1],
  features: [...ONE_DIMENSIONAL_FEATURES, "dispersion"],
  options: {
    space: {
      description: "three-point differences, or Fornberg and Whitham's Fourier form",
      choices: ["central", "fourier"],
    },
    long_wave: STAGGERED_OPTION,
  },
  variants: [{ space: "central" }, { space: "fourier" }],
  plan(problem, { space = "central", long_wave }) {
    checkSpace(problem, space, "central");
    const isFourier = space === "fourier";
    return {
      options: { space, ...planLongWave(problem, long_wave, "staggered") },
      order: { time: 2, space: isFourier && !problem.equation.longWave?.drive ? fourierOrder(problem) : 2 },
      ...planStability(problem, limitOf(problem, space)),
      ...(isFourier && fourierThreads(problem)),
      create: (context) => createLeapfrog(context, space),
    };
  },
});

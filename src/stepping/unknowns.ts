import { type Feature, LOCAL_FEATURES } from "../equation/features.js";
import { complexField, type Field, realField, segmentAddress } from "../fields/field.js";
import { createInitialLoader } from "../fields/fill.js";
import { createLocalEnergy } from "../fields/local-energy.js";
import { forEachSegment } from "../fields/mesh.js";
import { createWalls, wallDataOf } from "../fields/walls.js";
import type { Equation } from "../problem/problem.js";
import type { Context } from "../schemes/scheme.js";
import { createLongWaveInvariants, createStaggeredWave, type StaggeredWave } from "./long-wave.js";

/** What `Waves` and `LocalTerms` bring to a scheme. */
export const ONE_DIMENSIONAL_FEATURES: readonly Feature[] = [...LOCAL_FEATURES, "a long wave"];

type Named = Record<string, Field>;

/** The unknowns of a 1D scheme at one time level. Its methods are collective. */
export interface Waves {
  components: Field[];
  /** Present if there is a long wave and it lives on half steps. */
  staggered?: StaggeredWave;
  /** L at the components' time. If it is staggered, that is after `start`, `invariants` or its `centre`. */
  longWave?: Field;
  state: Named;
  outputs: Named;
  /** Another set of components, with its names for the state. */
  createLevel(name: string): { fields: Field[]; state: Named };
  start(t: number): void;
  /** Sets the Dirichlet values of a set of components. */
  setWalls(fields: readonly Field[], t: number): void;
  /** The largest rho; with several components, a bound on it. */
  largestDensity(): number;
  /** Adds the terms without derivatives, and the long wave's, to the invariants of the linear part. */
  invariants(t: number, kineticEnergy: number, momentum: number): Record<string, number>;
}

interface WaveOptions {
  staggered?: boolean;
  /** Whose V and G enter the energy, if not the problem's. */
  energyOf?: Equation;
}

export function createWaves(context: Context, options: WaveOptions = {}): Waves {
  const { team, problem, mesh } = context;
  const { maxSquared } = team.kernels("vector");
  const names = problem.equation.components;
  const createFields = (): Field[] => names.map(() => complexField(team, mesh));
  const byName = (fields: readonly Field[], suffix = "", longWave?: Field): Named => ({
    ...Object.fromEntries(names.map((name, m) => [name + suffix, fields[m]])),
    ...(longWave && { long_wave: longWave }),
  });

  const components = createFields();
  const staggered = options.staggered === false ? undefined : createStaggeredWave(context);
  const longWave = problem.equation.longWave && (staggered?.output ?? realField(team, mesh));
  const state = byName(components, "", staggered?.field ?? longWave);
  const loadInitial = createInitialLoader(team, mesh, problem, state);
  const hasWalls = problem.axes[0].boundary === "dirichlet";
  const walls = hasWalls ? names.map((name) => createWalls(team, problem.axes, wallDataOf(problem, name))) : [];
  const localEnergy = createLocalEnergy(team, mesh, options.energyOf ?? problem.equation);
  const withLongWave = createLongWaveInvariants(context);

  return {
    components,
    staggered,
    longWave,
    state,
    outputs: byName(components, "", longWave),
    createLevel(name) {
      const fields = createFields();
      return { fields, state: byName(fields, `.${name}`) };
    },
    start(t) {
      loadInitial(t);
      staggered?.start(components);
      staggered?.centre(components);
    },
    setWalls(fields, t) {
      for (let m = 0; m < walls.length; m++) walls[m](fields[m], t);
    },
    largestDensity() {
      let largest = 0;
      forEachSegment(team, mesh, (segment) => {
        const bound = components.reduce((sum, u) => sum + maxSquared(segmentAddress(u, segment), 0, segment.count), 0);
        largest = Math.max(largest, bound);
      });
      return team.max(largest);
    },
    invariants(t, kineticEnergy, momentum) {
      staggered?.centre(components);
      const shortWave = { energy: kineticEnergy + localEnergy(components, t), momentum_x: momentum };
      return longWave ? withLongWave(shortWave, longWave, components) : shortWave;
    },
  };
}

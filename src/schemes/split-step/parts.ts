import { complexField, type Field, realField } from "../../fields/field.js";
import { createPoisson, type Poisson } from "../../operators/poisson/poisson.js";
import { createSpectral, type Spectral } from "../../operators/spectral/spectral.js";
import { createStaggeredWave, type StaggeredWave } from "../../stepping/long-wave.js";
import type { Settings } from "../../stepping/splitting.js";
import type { Context } from "../scheme.js";
import { createExactWave, type ExactWave } from "./exact-wave.js";
import { createPointwiseQueue, type PointwiseQueue } from "./pointwise.js";

/** What the flows and the invariants share. */
export interface Parts extends Context {
  settings: Settings;
  components: Field[];
  pointwise: PointwiseQueue;
  /** A factory on first use, since the difference forms may need no transform. */
  spectral(): Spectral;
  poisson?: Poisson & { phi: Field };
  exactWave?: ExactWave;
  staggeredWave?: StaggeredWave;
}

/** Advances the components in place over `weight` times dt. Coefficients are taken at the time t. Collective. */
export type Flow = (t: number, weight: number, dt: number) => void;

export function createParts(context: Context, settings: Settings): Parts {
  const { team, problem, mesh } = context;
  const poisson = createPoisson(context, "spectral");
  let spectral: Spectral | undefined;
  return {
    ...context,
    settings,
    components: problem.equation.components.map(() => complexField(team, mesh)),
    pointwise: createPointwiseQueue(context),
    spectral() {
      spectral ??= createSpectral(team, problem.axes);
      return spectral;
    },
    poisson: poisson && { ...poisson, phi: realField(team, mesh) },
    exactWave: settings.long_wave === "exact" ? createExactWave(context) : undefined,
    staggeredWave: settings.long_wave === "staggered" ? createStaggeredWave(context) : undefined,
  };
}

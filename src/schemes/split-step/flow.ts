import type { Context } from "../../equation/context.js";
import type { PendingWork } from "../../fields/pending.js";
import type { Spectral } from "../../operators/spectral/spectral.js";
import type { Settings } from "../../stepping/splitting.js";
import type { Unknowns } from "../../stepping/unknowns.js";

/** Advances the unknowns in place over `weight` times dt. Coefficients are taken at the time t. Collective. */
export type Flow = (t: number, weight: number, dt: number) => void;

/** What the flows share. */
export interface FlowContext extends Context {
  settings: Settings;
  unknowns: Unknowns;
  /** Pointwise flows wait here, so that they can ride on the next transform. */
  pending: PendingWork;
  /** A factory on first use, since the difference forms may need no transform. */
  spectral(): Spectral;
}

import type { Complex } from "../../complex.js";
import type { Context } from "../../equation/context.js";
import type { Nonlocal } from "../../equation/nonlocal.js";
import { type Real, times } from "../../fields/algebra.js";
import type { PendingWork } from "../../fields/pending.js";
import type { Modes } from "../../operators/spectral/modes.js";
import type { Spectral } from "../../operators/spectral/spectral.js";
import type { Settings } from "../../stepping/splitting.js";
import type { Unknowns } from "../../stepping/unknowns.js";
import type { Division } from "./division.js";
import type { Noises } from "./noises.js";

/**
 * Advances the unknowns in place over `weight` times dt. A linear flow runs from the time t on, and the others take their
 * coefficients at t. `leftOver` is the share of the stage that belongs to the last step. Collective.
 */
export type Flow = (t: number, weight: number, dt: number, leftOver: number) => void;

/** What the flows share. */
export interface FlowContext extends Context {
  settings: Settings;
  division: Division;
  unknowns: Unknowns;
  nonlocal: Nonlocal;
  noises: Noises;
  /** Pointwise flows wait here, so that they can ride on the next transform. */
  pending: PendingWork;
  /** Factories on first use, since the difference forms may need no transform. */
  spectral(): Spectral;
  modes(): Modes;
}

/** u_t/u, for a term w u of H. */
export const rateOf = ({ factor }: Division, w: Complex<Real>): Complex<Real> => times(factor, w);

// What the spectral and the difference forms of a linear operator have in common.
import type { Values } from "../fields/algebra.js";

/** What an operator makes of given fields, for use in a pass. */
export interface Image {
  /** Collective. Comes before the pass, whenever the fields have changed. */
  update(): void;
  values: Values;
}

/** Each is summed over the components. */
export interface LinearInvariants {
  /** The integral of a |grad u|^2 + conj(u) D u. */
  energy: number;
  /** By axis, the integral of Im(conj(u) du/dx). */
  momentum: number[];
  /** In 2D and 3D, the integral of Im(conj(u) (x du/dy - y du/dx)). */
  angularMomentum?: number;
  /** For spectral forms: the share of the mass in the top sixth of the wavenumbers, on the worst axis. */
  spectralTail?: number;
}

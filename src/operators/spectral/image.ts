import { fieldsLike, type Level } from "../../fields/field.js";
import type { Image } from "../linear.js";
import type { Multiplier, Spectral } from "./spectral.js";

/** A factory for the image of u under a multiplier. It is kept in `fields`. */
export function spectralImage(
  spectral: Spectral,
  multiplier: Multiplier,
  u: Level,
  fields: Level = fieldsLike(spectral.team, u),
): Image {
  return { update: () => spectral.pass(fields, u, multiplier), values: fields };
}

/** A factory for the derivative along an axis, of the modes up to `modes` in size. The Nyquist mode has no sign, and so no derivative. */
export function spectralDerivative(spectral: Spectral, modes = Number.POSITIVE_INFINITY, axis = 0): Multiplier {
  const kept = Math.min(modes, (spectral.lines[axis].period - 1) / 2);
  return spectral.multiplier(axis, (k, mode) => ({ re: 0, im: Math.abs(mode) <= kept ? k : 0 }));
}

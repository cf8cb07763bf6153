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

/** A factory for d/dx of the modes up to `modes` in size. The Nyquist mode has no sign, and so no derivative. */
export function spectralDerivative(spectral: Spectral, modes = Number.POSITIVE_INFINITY): Multiplier {
  const kept = Math.min(modes, (spectral.lines[0].period - 1) / 2);
  return spectral.multiplier(0, (k, mode) => ({ re: 0, im: Math.abs(mode) <= kept ? k : 0 }));
}

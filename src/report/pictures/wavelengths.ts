// A fibre's spectrum against the wavelength. The mode exp(i k x) has the frequency omega0 - k.
import { LIGHT_SPEED } from "../../problem/fibre.js";
import type { Samples } from "./raster.js";
import { type Picture, type Range, visibleRange } from "./request.js";

const TWO_PI_C = 2 * Math.PI * LIGHT_SPEED;
/** In carrier wavelengths. A grid may reach the frequency 0, where the wavelength has no end. */
const LONGEST = 5;

const wavenumberAt = (carrier: number, wavelength: number): number => TWO_PI_C / carrier - TWO_PI_C / wavelength;

export function wavelengthAt(carrier: number, k: number): number {
  return TWO_PI_C / Math.max(TWO_PI_C / carrier - k, TWO_PI_C / (LONGEST * carrier));
}

/** The wavenumbers of a picture's window, which is in nm. */
export function wavenumberWindow(picture: Picture, carrier: number): Range {
  const { coordinates } = picture.result.axes[0];
  const limit = Math.PI / (coordinates[1] - coordinates[0]);
  const longest = limit < TWO_PI_C / carrier || !picture.window.x ? wavelengthAt(carrier, limit) : Infinity;
  const [from, to] = visibleRange(picture, "x", wavelengthAt(carrier, -limit), longest);
  return [wavenumberAt(carrier, from), wavenumberAt(carrier, to)];
}

/** From energy per wavenumber to energy per nm, so that the integral is still the pulse's energy. */
export function perWavelength({ axes: [axis], values }: Samples, carrier: number, label: string): Samples {
  const exact = (k: number): number => TWO_PI_C / (TWO_PI_C / carrier - k);
  const coordinates = axis.coordinates.filter((k) => k < TWO_PI_C / carrier).map(exact);
  return {
    axes: [{ label, from: exact(axis.from), to: exact(axis.to), coordinates }],
    parts: 1,
    values: coordinates.map((wavelength, bin) => (values[bin] * TWO_PI_C) / wavelength ** 2),
  };
}

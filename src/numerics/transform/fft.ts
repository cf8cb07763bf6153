import type { Address } from "../../parallel/memory.js";

/** Works down all the columns of a panel, whose rows are `width` bytes long and lie `stride` bytes apart. */
export type PanelTransform = (target: Address, source: Address, stride: number, width: number) => void;

/** Multiplies the coefficients of a line by a table: forward, multiply and inverse in one go. */
export interface Filter {
  /** Collective. Takes in the table's present values, which must be complete. */
  prepare(): void;
  apply(target: Address, source: Address): void;
  /** Where it exists, it is quicker than copying the columns out for `apply`. */
  applyToPanel?: PanelTransform;
}

/**
 * The discrete Fourier transform of a contiguous line of complex values, with exp(-i k x) going forward. It is unscaled
 * both ways, and leaves the coefficients in an order of its own. A target may be its source.
 */
export interface Fft {
  /** Which multiple of the lowest wavenumber a position holds, from 0 up to the length. */
  frequency(position: number): number;
  forward(target: Address, source: Address): void;
  inverse(target: Address, source: Address): void;
  /** A factory. `table` has a complex factor for each position. */
  createFilter(table: Address): Filter;
}

/** The frequencies of the upper half are the negative ones. That of the middle counts as negative. */
export function signed(frequency: number, length: number): number {
  return 2 * frequency >= length ? frequency - length : frequency;
}

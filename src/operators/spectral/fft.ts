import type { Address } from "../../backend/memory.js";

/** The most columns in a panel of a grid: few enough that an eighth of a long panel stays in the second cache. */
export const PANEL_COLUMNS = 64;

/** Works down all the columns of a panel, whose rows are `width` bytes long and lie `stride` bytes apart. */
export type PanelTransform = (target: Address, source: Address, stride: number, width: number) => void;

/** Forward and back down the columns of a panel, with the coefficients in the order of a line. */
export interface PanelTransforms {
  forwardPanel: PanelTransform;
  inversePanel(panel: Address, stride: number, width: number): void;
}

/** Multiplies the coefficients of a line by a table: forward, multiply and inverse in one go. */
export interface Filter {
  /** Collective. Takes in the table's present values, which must be complete. */
  prepare(): void;
  apply(target: Address, source: Address): void;
  /** Where it exists, it is faster than copying the columns out for `apply`. */
  applyToPanel?: PanelTransform;
}

/** Works on `count` rows of a panel, which hold the coefficients from a position on. */
export type BlockWork = (block: Address, position: number, count: number) => void;

/** Filters whose factors change from line to line, at less cost than going forward, multiplying and going back. */
export interface VaryingFilters {
  /** Copies a table into the order in which `line` reads it. */
  arrange(target: Address, table: Address): void;
  /** Multiplies by the product of two such tables. */
  line(target: Address, source: Address, table: Address, other: Address): void;
  /** `multiply` gets each block of coefficients while it is in the fastest cache. */
  panel(target: Address, source: Address, stride: number, width: number, multiply: BlockWork): void;
}

/**
 * The discrete Fourier transform of a contiguous line of complex values, with exp(-i k x) going forward. It is unscaled
 * both ways, and leaves the coefficients in an order of its own. A target may be its source.
 */
export interface Fft extends Partial<PanelTransforms> {
  /** Which multiple of the lowest wavenumber a position holds, from 0 up to the length. */
  frequency(position: number): number;
  forward(target: Address, source: Address): void;
  inverse(target: Address, source: Address): void;
  /** A factory. `table` has a complex factor for each position. */
  createFilter(table: Address): Filter;
  varying?: VaryingFilters;
}

/** A filter whose table is even or odd in k. An odd one turns a sine series into a cosine series, and the reverse. */
export interface WallFilter extends Omit<Filter, "prepare"> {
  prepare(oddTable: boolean): void;
}

/** The DFT of a line's odd or even extension, on the n + 1 points from wall to wall. */
export interface WallTransform extends Partial<PanelTransforms> {
  mode(position: number): number;
  forward(target: Address, source: Address): void;
  inverse(target: Address, source: Address): void;
  createFilter(table: Address): WallFilter;
}

/** Some long or awkward lengths have no form for panels. */
export function takesPanels(transform: Partial<PanelTransforms>): transform is PanelTransforms {
  return transform.forwardPanel !== undefined;
}

/** The frequencies of the upper half are the negative ones. That of the middle counts as negative. */
export function signed(frequency: number, length: number): number {
  return 2 * frequency >= length ? frequency - length : frequency;
}

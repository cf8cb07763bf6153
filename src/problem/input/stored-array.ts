// What each binary format tells of its arrays. container.ts makes a field of one.
import type { NumberFormat } from "./binary-numbers.js";
import type { Source } from "./gather.js";
import { product } from "./request.js";

export interface Dimension {
  /** All that the file calls it. */
  names: readonly string[];
  /** The name of the array of its coordinates. */
  scale?: string;
}

/** One index of one dimension. */
export interface Selection {
  dimension: number;
  index: number;
}

export interface StoredValues extends Pick<Source, "complex" | "pieces"> {
  format: Pick<NumberFormat, "kind" | "bytes">;
}

export interface StoredArray {
  /** Its path, with no slash in front. */
  name: string;
  shape: readonly number[];
  /** Whether the first index runs fastest in the file. */
  fortranOrder?: boolean;
  /** False for text and structures. */
  hasNumbers: boolean;
  /** Whether it holds the coordinates of a dimension. */
  isScale?: boolean;
  /** Whether netCDF's conventions apply to it. */
  isNetcdf?: boolean;
  dimensions?(): readonly Dimension[];
  attribute?(name: string): readonly unknown[] | undefined;
  /** Refuses a type that cannot be read. Only a format that has attributes is asked for a selection. */
  values(only?: Selection): StoredValues;
}

export interface Container {
  arrays: readonly StoredArray[];
  /** Set if psigrid wrote it, or it has kept the attributes of such a result. */
  result?: { status: unknown; stride?: unknown; precision?: unknown; scheme?: unknown };
  /** MATLAB's shapes are given in reverse, as its HDF5 files have them. */
  isMatlab?: boolean;
}

export function dimensionNamed(array: StoredArray, pattern: RegExp): number {
  return (array.dimensions?.() ?? []).findIndex(({ names }) => names.some((name) => pattern.test(name)));
}

/** How many values lie between two neighbours along a dimension. */
export function strideOf(
  { shape, fortranOrder }: Pick<StoredArray, "shape" | "fortranOrder">,
  dimension: number,
): number {
  return product(fortranOrder ? shape.slice(0, dimension) : shape.slice(dimension + 1));
}

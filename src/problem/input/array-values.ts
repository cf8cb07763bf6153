import type { InputArray } from "../problem.js";

/** Gives the real (0) or imaginary (1) part of an array, by the number of a point. */
export function partReader(
  { buffer, complex, firstPoint = 0 }: Pick<InputArray, "buffer" | "complex" | "firstPoint">,
  part: number,
): (point: number) => number {
  // Unlike a typed array, this view has no limit on its length.
  const view = new DataView(buffer);
  const parts = complex ? 2 : 1;
  return (point) => view.getFloat64(((point - firstPoint) * parts + part) * Float64Array.BYTES_PER_ELEMENT, true);
}

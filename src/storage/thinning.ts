// Snapshots with fewer points or fewer digits than the run has.
import type { Strip } from "../parallel/strips.js";
import type { Attributes, Block, ResultLayout, Thinning } from "./store.js";

/** No typed array is made longer than this. */
const PIECE_POINTS = 1 << 22;
const DOUBLE_BYTES = Float64Array.BYTES_PER_ELEMENT;

export const floatsOf = (thinning?: Thinning): Float32ArrayConstructor | Float64ArrayConstructor =>
  thinning?.isSingle ? Float32Array : Float64Array;

const keptOf = (count: number, stride: number): number => Math.ceil(count / stride);

/** The stored size of fields that take `bytes` on a grid with these counts of points. */
export function thinnedBytes(bytes: number, counts: readonly number[], thinning?: Thinning): number {
  const kept = counts.reduce((rest, count, axis) => (rest / count) * keptOf(count, thinning?.stride[axis] ?? 1), bytes);
  return (kept / DOUBLE_BYTES) * floatsOf(thinning).BYTES_PER_ELEMENT;
}

export function thinnedAxes({ axes, thinning }: ResultLayout): ResultLayout["axes"] {
  return axes.map(({ name, coordinates }, axis) => {
    const stride = thinning?.stride[axis] ?? 1;
    return { name, coordinates: stride === 1 ? coordinates : coordinates.filter((_, index) => index % stride === 0) };
  });
}

/** What tells a reader of it. */
export function thinningAttributes(thinning?: Thinning): Attributes {
  return {
    ...(thinning?.isSingle && { output_precision: "single" }),
    ...(thinning?.stride.some((stride) => stride > 1) && { output_stride: thinning.stride.join() }),
  };
}

function copyPoints(target: Float32Array | Float64Array, source: Float64Array, parts: number, stride: number): void {
  if (stride === 1) target.set(source);
  else if (parts === 1) for (let at = 0; at < target.length; at++) target[at] = source[at * stride];
  else {
    for (let at = 0; at < target.length; at += 2) {
      target[at] = source[at * stride];
      target[at + 1] = source[at * stride + 1];
    }
  }
}

/** What is kept of some rows of a field. */
export interface Thinned {
  points: number;
  pointBytes: number;
  /** Copies some of those points to their places in a dense block. */
  copy(target: Block, points: Strip): void;
}

/** `field` holds the rows from `firstRow` on, of a grid with these counts of points. */
export function thinnedRows(
  field: Block,
  firstRow: number,
  [width, height = 1]: readonly number[],
  thinning: Thinning,
): Thinned {
  const Floats = floatsOf(thinning);
  const [alongX, alongY = 1, alongZ = 1] = thinning.stride;
  const [perRow, perPlane] = [keptOf(width, alongX), keptOf(height, alongY)];
  const parts = field.rowBytes / (width * DOUBLE_BYTES);
  const pointBytes = parts * Floats.BYTES_PER_ELEMENT;
  function keptBefore(row: number): number {
    const plane = Math.floor(row / height);
    return keptOf(plane, alongZ) * perPlane + (plane % alongZ === 0 ? keptOf(row % height, alongY) : 0);
  }
  const skipped = keptBefore(firstRow);

  function copy({ buffer, offset }: Block, { from, to }: Strip): void {
    for (let point = from; point < to; ) {
      const [kept, column] = [skipped + Math.floor(point / perRow), point % perRow];
      const row = Math.floor(kept / perPlane) * alongZ * height + (kept % perPlane) * alongY - firstRow;
      const count = Math.min(to - point, perRow - column, keptOf(PIECE_POINTS, alongX));
      const first = field.offset + row * field.stride + column * alongX * parts * DOUBLE_BYTES;
      const source = new Float64Array(field.buffer, first, ((count - 1) * alongX + 1) * parts);
      copyPoints(new Floats(buffer as ArrayBuffer, offset + point * pointBytes, count * parts), source, parts, alongX);
      point += count;
    }
  }

  return { points: (keptBefore(firstRow + field.rows) - skipped) * perRow, pointBytes, copy };
}

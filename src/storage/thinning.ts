// Snapshots with fewer points or fewer digits than the run has.
import { setImmediate } from "node:timers/promises";
import type { Attributes, Block, ResultLayout, Thinning } from "./store.js";

/** No typed array is made longer than this, and the event loop turns after as many points. */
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

/** As `packBlocks`, for whole fields on a grid with these counts of points. */
export async function packThinned(
  buffer: SharedArrayBuffer,
  offset: number,
  fields: readonly Block[],
  [width, height = 1]: readonly number[],
  thinning: Thinning,
): Promise<Block[]> {
  const Floats = floatsOf(thinning);
  const [alongX, alongY = 1, alongZ = 1] = thinning.stride;
  const kept = keptOf(width, alongX);
  const atOnce = keptOf(PIECE_POINTS, alongX);
  const copies: Block[] = [];
  let sinceTurn = 0;
  for (const field of fields) {
    const parts = field.rowBytes / (width * DOUBLE_BYTES);
    const start = offset;
    for (let row = 0; row < field.rows; row++) {
      if ((row % height) % alongY !== 0 || Math.floor(row / height) % alongZ !== 0) continue;
      for (let first = 0; first < kept; first += atOnce) {
        const count = Math.min(atOnce, kept - first);
        const from = field.offset + row * field.stride + first * alongX * parts * DOUBLE_BYTES;
        const source = new Float64Array(field.buffer, from, ((count - 1) * alongX + 1) * parts);
        const target = new Floats(buffer as ArrayBufferLike as ArrayBuffer, offset, count * parts);
        copyPoints(target, source, parts, alongX);
        offset += target.byteLength;
        sinceTurn += count;
        if (sinceTurn < PIECE_POINTS) continue;
        sinceTurn = 0;
        await setImmediate();
      }
    }
    copies.push({ buffer, offset: start, rowBytes: offset - start, stride: offset - start, rows: 1 });
  }
  return copies;
}

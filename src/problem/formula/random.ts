// rand() and randn() at one point. The kernels (pointwise/random.ts) draw the same numbers for whole rows.
import type { Axis } from "../problem.js";

/** One call of rand() or randn() in a run file. It takes the coordinates. */
export interface RandomValues {
  kind: "random";
  isNormal: boolean;
  seed: number;
  stream: number;
  axes: readonly Axis[];
}

/** A point's value holds up to the next point, so no jump lies within a cell. This much of a spacing allows for rounding. */
export const CELL_MARGIN = 1 / 128;

const WORD = 2 ** 32;
const ROTATIONS = [16, 42, 12, 31, 16, 32, 24, 21];

/** The half of the generator's key that tells one source of random numbers from another: 53 bits of its name's FNV-1a hash. */
export function streamNamed(name: string): number {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(name)) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return Number(BigInt.asUintN(53, hash));
}

type Halves = [high: number, low: number];

const halvesOf = (whole: number): Halves => [Math.floor(whole / WORD), whole % WORD];
const sum = (a: Halves, b: Halves): Halves => [(a[0] + b[0] + Number(a[1] + b[1] >= WORD)) >>> 0, (a[1] + b[1]) >>> 0];
const xor = (a: Halves, b: Halves): Halves => [(a[0] ^ b[0]) >>> 0, (a[1] ^ b[1]) >>> 0];

function rotated([high, low]: Halves, bits: number): Halves {
  if (bits >= 32) return rotated([low, high], bits - 32);
  return bits === 0 ? [high, low] : [(high << bits) | (low >>> (32 - bits)), (low << bits) | (high >>> (32 - bits))];
}

/** Two uniform numbers, by Threefry-2x64-20 at the counter (point, 0). */
function uniformPair({ seed, stream }: RandomValues, point: number): number[] {
  const keys = [halvesOf(seed), halvesOf(stream)];
  keys.push(xor(xor(keys[0], keys[1]), [0x1bd11bda, 0xa9fc1a22]));
  let [a, b] = [sum(halvesOf(point), keys[0]), keys[1]];
  for (let round = 1; round <= 20; round++) {
    a = sum(a, b);
    b = xor(rotated(b, ROTATIONS[(round - 1) % 8]), a);
    if (round % 4 !== 0) continue;
    a = sum(a, keys[(round / 4) % 3]);
    b = sum(sum(b, keys[(round / 4 + 1) % 3]), [0, round / 4]);
  }
  return [a, b].map(([high, low]) => (high * 2 ** 20 + (low >>> 12) + 0.5) / 2 ** 52);
}

export function randomValueAt(values: RandomValues, coordinates: readonly number[]): number {
  const point = values.axes.reduceRight((outer, { from, spacing, points }, axis) => {
    const index = Math.floor((coordinates[axis] - from) / spacing + CELL_MARGIN);
    return outer * points + Math.min(Math.max(index, 0), points - 1);
  }, 0);
  if (Number.isNaN(point)) return point;
  const [first, second] = uniformPair(values, point);
  return values.isNormal ? Math.sqrt(-2 * Math.log(first)) * Math.cos(2 * Math.PI * second) : first;
}

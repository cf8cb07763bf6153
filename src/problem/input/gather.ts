// From a file's values, piece by piece, to the one copy of them that a run holds.
import { requireAddresses } from "../../system/addresses.js";
import { machineBytes } from "../../system/machine-memory.js";
import { formatBytes } from "../../units.js";
import { type ArrayRequest, type ArrayValues, gridShape, product, refuse } from "./request.js";

const VALUE_BYTES = Float64Array.BYTES_PER_ELEMENT;

export interface Source {
  /** Whether each point is stored as two numbers. */
  complex: boolean;
  /** Reads the file from its start. A piece holds until the next is asked for. */
  pieces(): Iterable<Float64Array> | AsyncIterable<Float64Array>;
  /** For a message, where NaN stands for more than itself. */
  meaningOfNaN?: string;
  /** The number of a point in the grid's order from that in the file's, where they differ. */
  place?: (point: number) => number;
}

async function hasImaginaryPart({ isUnused }: ArrayRequest, { complex, pieces, place }: Source): Promise<boolean> {
  const showsOne = (pairs: Float64Array, first: number): boolean => {
    for (let index = 1, position = first; index < pairs.length; index += 2, position++) {
      if (pairs[index] !== 0 && !isUnused?.(place?.(position) ?? position)) return true;
    }
    return false;
  };
  let passed = 0;
  for await (const piece of complex ? pieces() : []) {
    if (showsOne(piece, passed)) return true;
    passed += piece.length / 2;
  }
  return false;
}

/** The run's own figure comes only once its inputs are read, which must not fill the memory first. */
function requireRoom(request: ArrayRequest, bytes: number): void {
  const fieldBytes = 2 * VALUE_BYTES * product(gridShape(request));
  const needed = process.memoryUsage.rss() + bytes + fieldBytes;
  if (needed <= machineBytes()) return;
  const sizes = `at least ${formatBytes(needed)} of memory, but this machine allows ${formatBytes(machineBytes())}`;
  refuse(request, `a run with this array needs ${sizes}. Use a smaller grid.`);
}

export function allocate(request: ArrayRequest, bytes: number): SharedArrayBuffer {
  requireRoom(request, bytes);
  requireAddresses(bytes, `the array in ${request.file}`);
  return new SharedArrayBuffer(bytes);
}

function refuseValue(request: ArrayRequest, { meaningOfNaN }: Source, point: number, value: number): never {
  let rest = point;
  const indices = request.axes.map(({ points }) => {
    const index = rest % points;
    rest = Math.floor(rest / points);
    return index;
  });
  const fault = (Number.isNaN(value) && meaningOfNaN) || `${value}, which is not finite`;
  refuse(request, `the value at index [${indices.reverse().join(", ")}] is ${fault}.`);
}

/** A complex array with no imaginary part is real, so that it can serve where only real values may. */
export async function gather(request: ArrayRequest, source: Source): Promise<ArrayValues> {
  const points = product(gridShape(request));
  requireRoom(request, points * VALUE_BYTES);
  const complex = await hasImaginaryPart(request, source);
  const [stored, kept] = [source.complex ? 2 : 1, complex ? 2 : 1];
  const buffer = allocate(request, points * kept * VALUE_BYTES);
  const target = new DataView(buffer);
  const { place } = source;
  const copy = (piece: Float64Array, first: number): void => {
    for (let index = 0, position = first; index < piece.length; index += stored, position++) {
      const point = place ? place(position) : position;
      for (let part = 0; part < kept; part++) {
        const value = piece[index + part];
        if (!Number.isFinite(value) && !request.isUnused?.(point)) refuseValue(request, source, point, value);
        target.setFloat64((point * kept + part) * VALUE_BYTES, value, true);
      }
    }
  };
  let copied = 0;
  for await (const piece of source.pieces()) {
    copy(piece, copied);
    copied += piece.length / stored;
  }
  return { complex, buffer };
}

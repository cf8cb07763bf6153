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
  pieces(): Iterable<Float64Array>;
  /** The number of a point in the grid's order from that in the file's, where they differ. */
  place?: (point: number) => number;
}

function hasImaginaryPart(source: Source): boolean {
  for (const piece of source.complex ? source.pieces() : []) {
    for (let index = 1; index < piece.length; index += 2) if (piece[index] !== 0) return true;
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

function allocate(request: ArrayRequest, bytes: number): SharedArrayBuffer {
  requireRoom(request, bytes);
  requireAddresses(bytes, `the array in ${request.file}`);
  return new SharedArrayBuffer(bytes);
}

function refuseValue(request: ArrayRequest, point: number, value: number): never {
  let rest = point;
  const indices = request.axes.map(({ points }) => {
    const index = rest % points;
    rest = Math.floor(rest / points);
    return index;
  });
  refuse(request, `the value at index [${indices.reverse().join(", ")}] is ${value}, which is not finite.`);
}

/** A complex array with no imaginary part is real, so that it can serve where only real values may. */
export function gather(request: ArrayRequest, source: Source): ArrayValues {
  const points = product(gridShape(request));
  requireRoom(request, points * VALUE_BYTES);
  const complex = hasImaginaryPart(source);
  const [stored, kept] = [source.complex ? 2 : 1, complex ? 2 : 1];
  const buffer = allocate(request, points * kept * VALUE_BYTES);
  const target = new DataView(buffer);
  const { place } = source;
  let position = 0;
  for (const piece of source.pieces()) {
    for (let index = 0; index < piece.length; index += stored, position++) {
      const point = place ? place(position) : position;
      for (let part = 0; part < kept; part++) {
        const value = piece[index + part];
        if (!Number.isFinite(value)) refuseValue(request, point, value);
        target.setFloat64((point * kept + part) * VALUE_BYTES, value, true);
      }
    }
  }
  return { complex, buffer };
}

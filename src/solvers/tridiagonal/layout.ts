import { type Address, CACHE_LINE, roundUp } from "../../backend/memory.js";
import { COMPLEX_BYTES, type Field } from "../../fields/field.js";

/** Where the values of some lines are. A stride of 0 repeats a value. */
export interface Layout {
  address: Address;
  /** Bytes from one line to the next. */
  line: number;
  /** Bytes from one point of a line to the next. */
  point: number;
}

export function addressIn(layout: Layout, line: number, point: number): Address {
  return layout.address + line * layout.line + point * layout.point;
}

export function columnsOf(field: Field, firstColumn: number): Layout {
  return { address: field.address + firstColumn * COMPLEX_BYTES, line: COMPLEX_BYTES, point: field.stride };
}

export function rowsOf(field: Field, firstRow: number): Layout {
  return { address: field.address + firstRow * field.stride, line: field.stride, point: COMPLEX_BYTES };
}

/** Records of `bytes` each, the lines side by side. A single line gets the stride 0, and a single point too. */
export function createTable(
  allocate: (bytes: number) => Address,
  lines: number,
  points: number,
  bytes: number,
): Layout {
  // The odd number of cache lines spreads a line over all cache sets, and has room for a kernel's overhanging lane.
  const point = lines === 1 ? bytes : roundUp(lines * bytes, 2 * CACHE_LINE) + CACHE_LINE;
  return { address: allocate(points * point + bytes), line: lines === 1 ? 0 : bytes, point: points === 1 ? 0 : point };
}

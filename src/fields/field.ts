import { type Address, CACHE_LINE, roundUp } from "../backend/memory.js";
import type { Team } from "../parallel/team.js";
import { forEachSegment, type Segment } from "./mesh.js";

export const REAL_BYTES = 8;
export const COMPLEX_BYTES = 16;

/**
 * Values on a mesh, row by row; complex ones are interleaved. Rows start on cache lines. Two spare points on either side
 * of every row take ghost values and overhanging SIMD lanes; they are no part of the state, so never rely on old ones.
 */
export interface Field {
  address: Address;
  width: number;
  rows: number;
  /** Bytes from one row to the next. */
  stride: number;
  /** `REAL_BYTES` or `COMPLEX_BYTES` */
  pointBytes: number;
}

type Shape = Pick<Field, "width" | "rows">;

const SPARE_POINTS = 4;

function createField(team: Team, { width, rows }: Shape, pointBytes: number): Field {
  const lines = roundUp((width + SPARE_POINTS) * pointBytes, CACHE_LINE) / CACHE_LINE;
  // An odd number of cache lines spreads a column over all cache sets.
  const stride = (lines % 2 === 1 ? lines : lines + 1) * CACHE_LINE;
  const address = team.allocate(CACHE_LINE + rows * stride) + CACHE_LINE;
  return { address, width, rows, stride, pointBytes };
}

export function complexField(team: Team, shape: Shape): Field {
  return createField(team, shape, COMPLEX_BYTES);
}

export function realField(team: Team, shape: Shape): Field {
  return createField(team, shape, REAL_BYTES);
}

export function pointAddress(field: Field, row: number, column = 0): Address {
  return field.address + row * field.stride + column * field.pointBytes;
}

export function segmentAddress(field: Field, segment: Segment): Address {
  return pointAddress(field, segment.row, segment.start);
}

/** A view of one row, for set-up and tests. */
export function rowValues(team: Team, field: Field, row: number): Float64Array {
  return team.doubles(pointAddress(field, row), (field.width * field.pointBytes) / REAL_BYTES);
}

/** Collective. */
export function copyField(team: Team, target: Field, source: Field): void {
  const { copy } = team.kernels("vector");
  forEachSegment(team, target, (segment) => {
    copy(segmentAddress(target, segment), segmentAddress(source, segment), segment.count * target.pointBytes);
  });
  team.barrier();
}

/** Exchanges the contents of two fields of one shape without moving them. Every member must do so. */
export function swapFields(a: Field, b: Field): void {
  [a.address, b.address] = [b.address, a.address];
}

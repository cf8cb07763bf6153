import { type Address, CACHE_LINE, roundUp } from "../backend/memory.js";
import type { Team } from "../parallel/team.js";
import { forEachSegment, type Segment, type Shape } from "./mesh.js";
import { allocateRows } from "./slab.js";

export const REAL_BYTES = 8;
export const COMPLEX_BYTES = 16;

/**
 * Values on a mesh, row by row; complex ones are interleaved. Rows start on cache lines. Two spare points on either side
 * of every row take ghost values and overhanging SIMD lanes; they are no part of the state, so never rely on old ones.
 */
export interface Field extends Shape {
  address: Address;
  /** Bytes from one row to the next. */
  stride: number;
  /** `REAL_BYTES` or `COMPLEX_BYTES` */
  pointBytes: number;
}

export type RealField = Field & { pointBytes: typeof REAL_BYTES };
export type ComplexField = Field & { pointBytes: typeof COMPLEX_BYTES };
/** The components at one time. */
export type Level = readonly ComplexField[];

const SPARE_POINTS = 2;

/** On either side of a row. A line has more, for the ghost values of wide stencils. */
export const sparePoints = (rows: number): number => (rows === 1 ? CACHE_LINE / COMPLEX_BYTES : SPARE_POINTS);

/** The bytes from one row of a grid to the next. */
export function rowStride(width: number, pointBytes: number, spare = SPARE_POINTS): number {
  const lines = roundUp((width + 2 * spare) * pointBytes, CACHE_LINE) / CACHE_LINE;
  // An odd number of cache lines spreads a column over all cache sets. Multigrid also relies on it, to reorder rows in place.
  return (lines % 2 === 1 ? lines : lines + 1) * CACHE_LINE;
}

/** A field with no values of its own, until `bind` makes it mean one of the same shape and kind. */
export function standIn<Bytes extends number>(
  { width, rows, rowsTogether = 0 }: Shape,
  pointBytes: Bytes,
): Field & { pointBytes: Bytes } {
  return { address: 0, width, rows, rowsTogether, stride: rowStride(width, pointBytes, sparePoints(rows)), pointBytes };
}

function createField<Bytes extends number>(team: Team, shape: Shape, pointBytes: Bytes): Field & { pointBytes: Bytes } {
  const field = standIn(shape, pointBytes);
  field.address = allocateRows(team, field, field.stride, CACHE_LINE);
  return field;
}

export function complexField(team: Team, shape: Shape): ComplexField {
  return createField(team, shape, COMPLEX_BYTES);
}

export function realField(team: Team, shape: Shape): RealField {
  return createField(team, shape, REAL_BYTES);
}

/** New fields of the same shapes and kinds. */
export function fieldsLike<Kind extends Field>(team: Team, fields: readonly Kind[]): Kind[] {
  return fields.map((field) => createField(team, field, field.pointBytes) as Kind);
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

/** Exchanges the contents of fields of one shape, pair by pair, without moving them. Every thread must do so. */
export function swapFields(some: readonly Field[], others: readonly Field[]): void {
  for (let index = 0; index < some.length; index++) {
    const { address } = some[index];
    some[index].address = others[index].address;
    others[index].address = address;
  }
}

/** Fields with no values of their own, so that one pass can serve several fields in turn. */
export function standInsFor<Kind extends Field>(fields: readonly Kind[]): Kind[] {
  return fields.map((field) => ({ ...field }));
}

/** Makes stand-ins mean these fields, until the fields are swapped. */
export function bind(standIns: readonly Field[], fields: readonly Field[]): void {
  for (let index = 0; index < standIns.length; index++) standIns[index].address = fields[index].address;
}

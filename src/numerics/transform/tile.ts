import { type Address, CACHE_LINE, roundUp } from "../../backend/memory.js";
import type { Team } from "../../parallel/team.js";
import { COMPLEX_BYTES } from "../field.js";

/** A few columns at a time, copied into contiguous lines that stay in cache. Nothing larger is ever transposed. */
interface Tile {
  /** The most columns that it holds. */
  width: number;
  line(column: number): Address;
  gather(source: Address, stride: number, columns: number): void;
  scatter(target: Address, stride: number, columns: number): void;
}

const TILE_BYTES = 512 * 1024;
const WIDEST = 16;
const NARROWEST = CACHE_LINE / COMPLEX_BYTES;

export function createTile(team: Team, points: number): Tile {
  const { gather, scatter } = team.kernels("transform");
  // An odd number of cache lines keeps the lines in different cache sets.
  const pitch = roundUp(points * COMPLEX_BYTES, 2 * CACHE_LINE) + CACHE_LINE;
  let width = WIDEST;
  while (width > NARROWEST && width * points * COMPLEX_BYTES > TILE_BYTES) width /= 2;
  const lines = team.scratch(width * pitch);
  return {
    width,
    line: (column) => lines + column * pitch,
    gather: (source, stride, columns) => gather(lines, pitch, source, stride, columns, points),
    scatter: (target, stride, columns) => scatter(target, stride, lines, pitch, columns, points),
  };
}

import { type Address, CACHE_LINE, roundUp } from "../../backend/memory.js";
import type { Team } from "../../parallel/team.js";
import { COMPLEX_BYTES } from "../field.js";
import { type PanelTransform, type PanelTransforms, takesPanels } from "./fft.js";
import type { LineTransform } from "./line.js";

/** A few columns at a time, copied into contiguous lines that stay in cache. Nothing larger is ever transposed. */
interface Tile {
  /** The most columns that it holds. */
  width: number;
  line(column: number): Address;
  gather(source: Address, stride: number, columns: number): void;
  scatter(target: Address, stride: number, columns: number): void;
}

const TILE_BYTES = 256 * 1024;
const WIDEST = 32;
const NARROWEST = CACHE_LINE / COMPLEX_BYTES;

/** How many columns of this length to copy at a time. */
export function tileColumns(points: number): number {
  let columns = WIDEST;
  while (columns > NARROWEST && columns * points * COMPLEX_BYTES > TILE_BYTES) columns /= 2;
  return columns;
}

/** How far apart to lay rows of this many bytes. An odd number of cache lines keeps them in different cache sets. */
export function pitchOf(bytes: number): number {
  return roundUp(bytes + CACHE_LINE, 2 * CACHE_LINE) - CACHE_LINE;
}

export function createTile(team: Team, points: number): Tile {
  const { gather, scatter } = team.kernels("moves");
  const pitch = pitchOf(points * COMPLEX_BYTES);
  const width = tileColumns(points);
  const lines = team.scratch(width * pitch);
  return {
    width,
    line: (column) => lines + column * pitch,
    gather: (source, stride, columns) => gather(lines, pitch, source, stride, columns, points),
    scatter: (target, stride, columns) => scatter(target, stride, lines, pitch, columns, points),
  };
}

/** Makes a transform of lines work down the columns of a panel. */
export function throughTile(tile: Tile, transform: LineTransform["forward"]): PanelTransform {
  return (target, source, stride, width) => {
    for (let at = 0; at < width; at += tile.width * COMPLEX_BYTES) {
      const columns = Math.min(tile.width, (width - at) / COMPLEX_BYTES);
      tile.gather(source + at, stride, columns);
      for (let column = 0; column < columns; column++) transform(tile.line(column), tile.line(column));
      tile.scatter(target + at, stride, columns);
    }
  };
}

/** A factory. The transform's own forms for panels or, for an awkward length, ones that go through a tile. */
export function panelTransformsOf(team: Team, line: LineTransform): PanelTransforms {
  if (takesPanels(line)) return line;
  const tile = createTile(team, line.points);
  const inverse = throughTile(tile, line.inverse);
  return {
    forwardPanel: throughTile(tile, line.forward),
    inversePanel: (panel, stride, width) => inverse(panel, panel, stride, width),
  };
}

import { CACHE_LINE, roundUp } from "../../backend/memory.js";
import { COMPLEX_BYTES } from "../../fields/field.js";
import type { Team } from "../../parallel/team.js";
import { type PanelTransform, type PanelTransforms, takesPanels } from "./fft.js";
import type { LineTransform } from "./line.js";

/**
 * Makes a transform of lines work down the columns of a panel. A few columns at a time are copied into contiguous lines
 * that stay in cache. Nothing larger is ever transposed.
 */
export type Tile = (transform: LineTransform["forward"]) => PanelTransform;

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

/** A factory. */
export function createTile(team: Team, points: number): Tile {
  const { gather, scatter } = team.kernels("moves");
  const pitch = pitchOf(points * COMPLEX_BYTES);
  const most = tileColumns(points);
  const lines = team.scratch(most * pitch);
  return (transform) => (target, source, stride, width) => {
    for (let at = 0; at < width; at += most * COMPLEX_BYTES) {
      const columns = Math.min(most, (width - at) / COMPLEX_BYTES);
      gather(lines, pitch, source + at, stride, columns, points);
      for (let line = lines; line < lines + columns * pitch; line += pitch) transform(line, line);
      scatter(target + at, stride, lines, pitch, columns, points);
    }
  };
}

/** A factory. The transform's own forms for panels, or else ones that go through a tile. */
export function panelTransformsOf(team: Team, line: LineTransform): PanelTransforms {
  if (takesPanels(line)) return line;
  const tile = createTile(team, line.points);
  const inverse = tile(line.inverse);
  return {
    forwardPanel: tile(line.forward),
    inversePanel: (panel, stride, width) => inverse(panel, panel, stride, width),
  };
}

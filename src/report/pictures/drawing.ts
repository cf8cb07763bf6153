import type { Figure } from "../charts/figure.js";
import type { Range } from "./request.js";

/** How finely to draw. These bound the time and memory that a picture takes, whatever the size of the result. */
export interface Detail {
  /** Per unit of the figure. */
  pixels: number;
  /** The most points read along each axis of a plane, and along a line. */
  planePoints: number;
  linePoints: number;
  /** The most points in a curve. */
  curvePoints: number;
}

export interface Style {
  title: string;
  /** Of the panels' width and height. */
  stretch: readonly [number, number];
}

/** What has been read for one figure. Frames get one scale by being drawn to the union of their extents. */
export interface Drawing {
  /** `faintPeak` is the largest value in one of the fainter frames. */
  extents: { values: Range; potential: Range; faintPeak?: number };
  figure(extents: Drawing["extents"], style: Style): Figure;
}

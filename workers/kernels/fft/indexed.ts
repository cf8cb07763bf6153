// Points of a line that a table of indices names. The table must go on to the end of its last vector.
import { COMPLEX } from "../simd/complex";
import { LANES, pointsAfter, readOne, Vector, writeOne } from "../simd/intrinsics";

const INDEX: usize = 4;

// @inline
export function indexAt(indices: usize, j: usize): usize {
  return usize(load<u32>(indices + j * INDEX));
}

/** The points that the entries from j on name. */
// @inline
export function readIndexed(line: usize, indices: usize, j: usize): Vector {
  let points = readOne(line + indexAt(indices, j) * COMPLEX);
  // @unroll
  for (let lane: usize = 1; lane < LANES; lane++) {
    points = pointsAfter(points, readOne(line + indexAt(indices, j + lane) * COMPLEX));
  }
  return points;
}

// @inline
export function writeIndexed(line: usize, indices: usize, j: usize, points: Vector): void {
  // @unroll
  for (let lane: usize = 0; lane < LANES; lane++) {
    writeOne(line + indexAt(indices, j + lane) * COMPLEX, points);
    points = pointsAfter(points, points);
  }
}

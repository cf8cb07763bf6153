// A vector that holds one point of each of LANES lines. `lines` counts those that are left, and is more than 0.
import { LANES, pointsAfter, readAcross, readOne, Vector, writeAcross, writeOne } from "../simd/intrinsics";

/** Lanes past the last line repeat it. */
// @inline
export function readLines(address: usize, stride: usize, lines: usize): Vector {
  if (LANES === 1 || lines >= LANES) return readAcross(address, stride);
  let points = readOne(address);
  for (let lane: usize = 1; lane < LANES; lane++) {
    points = pointsAfter(points, readOne(address + min(lane, lines - 1) * stride));
  }
  return points;
}

// @inline
export function writeLines(address: usize, stride: usize, points: Vector, lines: usize): void {
  if (LANES === 1 || lines >= LANES) {
    writeAcross(address, stride, points);
    return;
  }
  for (let line: usize = 0; line < lines; line++) {
    writeOne(address + line * stride, points);
    points = pointsAfter(points, points);
  }
}

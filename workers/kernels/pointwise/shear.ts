// The factors of a symbol that is linear in the coordinate across its lines. src/operators/spectral/propagators.ts fills the tables.
import { COMPLEX, REAL, times, timesParts } from "../simd/complex";
import { read, readReal, VECTOR, writeUpTo } from "../simd/intrinsics";
import { RUN } from "./shear-layout";

const RUN_BYTES: usize = RUN * COMPLEX;

/**
 * Multiplies rows of a panel that starts at the grid's `column`. `coarse` has a number for each row, and one such list
 * for each run of columns, `pitch` bytes apart. `fine` has RUN numbers for each row.
 */
// biome-ignore format: the panel, then its factors
export function multiplyPanel(
  panel: usize, stride: usize, width: usize, rows: usize, column: usize,
  coarse: usize, pitch: usize, fine: usize,
): void {
  const first = column * COMPLEX;
  for (let row: usize = 0; row < rows; row++) {
    const values = panel + row * stride;
    const offsets = fine + row * RUN_BYTES;
    for (let at: usize = 0; at < width; at += VECTOR) {
      const own = coarse + ((first + at) / RUN_BYTES) * pitch + row * COMPLEX;
      const factor = timesParts(read(offsets + ((first + at) % RUN_BYTES)), readReal(own), readReal(own + REAL));
      writeUpTo(values + at, times(read(values + at), factor), width - at);
    }
  }
}

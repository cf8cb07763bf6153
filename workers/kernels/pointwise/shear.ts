// The factors of a symbol that is linear in the coordinate across its lines. src/operators/spectral/propagators.ts fills the tables.
import { COMPLEX, REAL, timesParts } from "../simd/complex";
import { read, readImaginaryParts, readReal, readRealParts, VECTOR, writeUpTo } from "../simd/intrinsics";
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
  for (let at: usize = 0; at < width; at += VECTOR) {
    const inRow = column * COMPLEX + at;
    let values = panel + at;
    let ofRun = coarse + (inRow / RUN_BYTES) * pitch;
    let ofOffset = fine + (inRow % RUN_BYTES);
    const end = ofRun + rows * COMPLEX;
    do {
      const moved = timesParts(read(values), readReal(ofRun), readReal(ofRun + REAL));
      writeUpTo(values, timesParts(moved, readRealParts(ofOffset), readImaginaryParts(ofOffset)), width - at);
      values += stride;
      ofRun += COMPLEX;
      ofOffset += RUN_BYTES;
    } while (ofRun < end);
  }
}

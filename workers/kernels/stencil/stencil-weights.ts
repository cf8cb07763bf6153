// The complex weights of a symmetric nine-point stencil, as `storeWeights` of src/solvers/plane/weights.ts lays them out.
import { splitImaginary } from "../simd/complex";
import { readReal, Vector } from "../simd/intrinsics";

export const CENTRE: usize = 0;
export const ALONG_X: usize = 16;
export const ALONG_Y: usize = 32;
export const CORNER: usize = 48;
export const WEIGHTS: usize = 64;

// @inline
export function realWeight(weights: usize, which: usize): Vector {
  return readReal(weights + which);
}

/** In the form that `timesSplit` takes. */
// @inline
export function imaginaryWeight(weights: usize, which: usize): Vector {
  return splitImaginary(load<f64>(weights + which, 8));
}

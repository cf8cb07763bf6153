// Reads the plan of a mixed-radix transform.
import { RADIX, SPAN, TWIDDLES } from "./stage-layout";

// @inline
export function radixOf(stage: usize): usize {
  return load<usize>(stage, RADIX);
}

// @inline
export function spanOf(stage: usize): usize {
  return load<usize>(stage, SPAN);
}

// @inline
export function twiddlesOf(stage: usize): usize {
  return load<usize>(stage, TWIDDLES);
}

// @inline
export function isLast(stage: usize): bool {
  return spanOf(stage) === 1;
}

// The transform of fft.ts on neighbouring columns at once, where they lie. Each butterfly runs along whole rows of the
// panel, `width` bytes long and `stride` apart, so memory is read in order and nothing is gathered or transposed.
import { COMPLEX } from "../simd/complex";
import {
  butterfly,
  FORWARD,
  INVERSE,
  MERGE,
  MULTIPLY,
  Radix2,
  Radix3,
  Radix4,
  Radix5,
  Radix7,
  Radix8,
  Radix16,
  SPLIT,
  TWIDDLE,
} from "./butterflies";
import { STAGE } from "./stage-layout";
import { radixOf, spanOf, twiddlesOf } from "./stages";

// @inline
function sweep<Radix>(
  job: i32,
  radix: usize,
  target: usize,
  source: usize,
  stride: usize,
  width: usize,
  span: usize,
  factors: usize,
): void {
  const leg = span * stride;
  let row: usize = 0;
  do {
    let from = source + row;
    let to = target + row;
    const end = from + width;
    do {
      butterfly<Radix>(job, to, from, leg, factors);
      from += COMPLEX;
      to += COMPLEX;
    } while (from < end);
    factors += (radix - 1) * TWIDDLE;
    row += stride;
  } while (row < leg);
}

// @inline
function runStage(
  job: i32,
  target: usize,
  source: usize,
  stride: usize,
  width: usize,
  stage: usize,
  factors: usize,
): void {
  const radix = radixOf(stage);
  const span = spanOf(stage);
  if (radix === 16 && job !== SPLIT && job !== MERGE)
    sweep<Radix16>(job, 16, target, source, stride, width, span, factors);
  if (radix === 8) sweep<Radix8>(job, 8, target, source, stride, width, span, factors);
  if (radix === 7) sweep<Radix7>(job, 7, target, source, stride, width, span, factors);
  if (radix === 5) sweep<Radix5>(job, 5, target, source, stride, width, span, factors);
  if (radix === 4) sweep<Radix4>(job, 4, target, source, stride, width, span, factors);
  if (radix === 3) sweep<Radix3>(job, 3, target, source, stride, width, span, factors);
  if (radix === 2) sweep<Radix2>(job, 2, target, source, stride, width, span, factors);
}

export function split(target: usize, source: usize, stride: usize, width: usize, stage: usize): void {
  runStage(SPLIT, target, source, stride, width, stage, twiddlesOf(stage));
}

export function merge(panel: usize, stride: usize, width: usize, stage: usize): void {
  runStage(MERGE, panel, panel, stride, width, stage, twiddlesOf(stage));
}

export function lastForward(target: usize, source: usize, stride: usize, width: usize, stage: usize): void {
  runStage(FORWARD, target, source, stride, width, stage, 0);
}

export function lastMultiply(
  target: usize,
  source: usize,
  stride: usize,
  width: usize,
  stage: usize,
  table: usize,
): void {
  runStage(MULTIPLY, target, source, stride, width, stage, table);
}

export function lastInverse(panel: usize, stride: usize, width: usize, stage: usize): void {
  runStage(INVERSE, panel, panel, stride, width, stage, 0);
}

export function forward(target: usize, source: usize, stride: usize, width: usize, stage: usize): void {
  const leg = spanOf(stage) * stride;
  if (leg === stride) {
    lastForward(target, source, stride, width, stage);
    return;
  }
  split(target, source, stride, width, stage);
  for (let part: usize = 0; part < radixOf(stage); part++) {
    forward(target + part * leg, target + part * leg, stride, width, stage + STAGE);
  }
}

export function inverse(panel: usize, stride: usize, width: usize, stage: usize): void {
  const leg = spanOf(stage) * stride;
  if (leg === stride) {
    lastInverse(panel, stride, width, stage);
    return;
  }
  for (let part: usize = 0; part < radixOf(stage); part++) inverse(panel + part * leg, stride, width, stage + STAGE);
  merge(panel, stride, width, stage);
}

export function filter(target: usize, source: usize, stride: usize, width: usize, stage: usize, table: usize): void {
  const span = spanOf(stage);
  if (span === 1) {
    lastMultiply(target, source, stride, width, stage, table);
    lastInverse(target, stride, width, stage);
    return;
  }
  split(target, source, stride, width, stage);
  for (let part: usize = 0; part < radixOf(stage); part++) {
    const block = target + part * span * stride;
    filter(block, block, stride, width, stage + STAGE, table + part * span * COMPLEX);
  }
  merge(target, stride, width, stage);
}

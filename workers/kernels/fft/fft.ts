// The mixed-radix transform of one contiguous line: forward by decimation in frequency and back by decimation in time,
// so the coefficients stay in digit-reversed order and are never sorted.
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

/** A block of this size goes through all remaining stages while it is in the fastest cache. */
const CACHED_BYTES: usize = 16384;

// The loops test at their ends, since only then does V8 keep the vector constants in registers.
// @inline
function sweep<Radix>(
  job: i32,
  radix: usize,
  target: usize,
  source: usize,
  bytes: usize,
  leg: usize,
  factors: usize,
): void {
  let at: usize = 0;
  if (job === SPLIT || job === MERGE) {
    do {
      const end = at + leg;
      let twiddles = factors;
      do {
        butterfly<Radix>(job, target + at, source + at, leg, twiddles);
        twiddles += (radix - 1) * TWIDDLE;
        at += COMPLEX;
      } while (at < end);
      at += (radix - 1) * leg;
    } while (at < bytes);
  } else {
    do {
      butterfly<Radix>(job, target + at, source + at, COMPLEX, factors + at);
      at += radix * COMPLEX;
    } while (at < bytes);
  }
}

// @inline
function runStage(job: i32, target: usize, source: usize, bytes: usize, stage: usize, factors: usize): void {
  const radix = radixOf(stage);
  const leg = spanOf(stage) * COMPLEX;
  if (radix === 16 && job !== SPLIT && job !== MERGE) sweep<Radix16>(job, 16, target, source, bytes, leg, factors);
  if (radix === 8) sweep<Radix8>(job, 8, target, source, bytes, leg, factors);
  if (radix === 7) sweep<Radix7>(job, 7, target, source, bytes, leg, factors);
  if (radix === 5) sweep<Radix5>(job, 5, target, source, bytes, leg, factors);
  if (radix === 4) sweep<Radix4>(job, 4, target, source, bytes, leg, factors);
  if (radix === 3) sweep<Radix3>(job, 3, target, source, bytes, leg, factors);
  if (radix === 2) sweep<Radix2>(job, 2, target, source, bytes, leg, factors);
}

// The stages are exported so that they stay functions of their own, which V8 optimises sooner and better.

export function split(target: usize, source: usize, bytes: usize, stage: usize): void {
  runStage(SPLIT, target, source, bytes, stage, twiddlesOf(stage));
}

export function merge(line: usize, bytes: usize, stage: usize): void {
  runStage(MERGE, line, line, bytes, stage, twiddlesOf(stage));
}

export function lastForward(target: usize, source: usize, bytes: usize, stage: usize): void {
  runStage(FORWARD, target, source, bytes, stage, 0);
}

export function lastMultiply(target: usize, source: usize, bytes: usize, stage: usize, table: usize): void {
  runStage(MULTIPLY, target, source, bytes, stage, table);
}

export function lastInverse(target: usize, source: usize, bytes: usize, stage: usize): void {
  runStage(INVERSE, target, source, bytes, stage, 0);
}

// @inline
function isLast(stage: usize): bool {
  return spanOf(stage) === 1;
}

/** How much the next stage takes at a time. */
// @inline
function portion(bytes: usize, stage: usize): usize {
  return bytes > CACHED_BYTES ? spanOf(stage) * COMPLEX : bytes;
}

export function forward(target: usize, source: usize, bytes: usize, stage: usize): void {
  if (isLast(stage)) {
    lastForward(target, source, bytes, stage);
    return;
  }
  const part = portion(bytes, stage);
  split(target, source, bytes, stage);
  for (let at: usize = 0; at < bytes; at += part) forward(target + at, target + at, part, stage + STAGE);
}

export function inverse(target: usize, source: usize, bytes: usize, stage: usize): void {
  if (isLast(stage)) {
    lastInverse(target, source, bytes, stage);
    return;
  }
  const part = portion(bytes, stage);
  for (let at: usize = 0; at < bytes; at += part) inverse(target + at, source + at, part, stage + STAGE);
  merge(target, bytes, stage);
}

/** Forward, times a table in the order of the coefficients, and back. */
export function filter(target: usize, source: usize, bytes: usize, stage: usize, table: usize): void {
  if (isLast(stage)) {
    lastMultiply(target, source, bytes, stage, table);
    lastInverse(target, target, bytes, stage);
    return;
  }
  const part = portion(bytes, stage);
  split(target, source, bytes, stage);
  for (let at: usize = 0; at < bytes; at += part) filter(target + at, target + at, part, stage + STAGE, table + at);
  merge(target, bytes, stage);
}

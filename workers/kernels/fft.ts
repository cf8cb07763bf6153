// The mixed-radix transform of one contiguous line: forward by decimation in frequency and back by decimation in time,
// so the coefficients stay in digit-reversed order and are never sorted.
import { butterfly, FORWARD, INVERSE, MERGE, MULTIPLY, SPLIT, TWIDDLE } from "./inline/butterflies";
import { COMPLEX } from "./inline/complex";

// A plan is a list of stages. Each cuts blocks into `radix` parts of `leg` bytes; the last leaves single points.
const STAGE: usize = 16;

// @inline
function radixOf(stage: usize): usize {
  return load<u32>(stage);
}

// @inline
function legOf(stage: usize): usize {
  return load<u32>(stage, 4);
}

// @inline
function twiddlesOf(stage: usize): usize {
  return load<u32>(stage, 8);
}

/** A block of this size goes through all remaining stages while it is in the fastest cache. */
const CACHED_BYTES: usize = 16384;

// @inline
function sweep(job: i32, radix: usize, target: usize, source: usize, bytes: usize, leg: usize, factors: usize): void {
  if (job === SPLIT || job === MERGE) {
    for (let block: usize = 0; block < bytes; block += radix * leg) {
      let twiddles = factors;
      for (let at = block; at < block + leg; at += COMPLEX) {
        butterfly(job, radix, target + at, source + at, leg, twiddles);
        twiddles += (radix - 1) * TWIDDLE;
      }
    }
  } else {
    for (let at: usize = 0; at < bytes; at += radix * COMPLEX) {
      butterfly(job, radix, target + at, source + at, COMPLEX, factors + at);
    }
  }
}

// @inline
function runStage(job: i32, target: usize, source: usize, bytes: usize, stage: usize, factors: usize): void {
  const radix = radixOf(stage);
  const leg = legOf(stage);
  if (radix === 8) sweep(job, 8, target, source, bytes, leg, factors);
  else if (radix === 7) sweep(job, 7, target, source, bytes, leg, factors);
  else if (radix === 5) sweep(job, 5, target, source, bytes, leg, factors);
  else if (radix === 4) sweep(job, 4, target, source, bytes, leg, factors);
  else if (radix === 3) sweep(job, 3, target, source, bytes, leg, factors);
  else sweep(job, 2, target, source, bytes, leg, factors);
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
  return legOf(stage) === COMPLEX;
}

/** How much the next stage takes at a time. */
// @inline
function portion(bytes: usize, stage: usize): usize {
  return bytes > CACHED_BYTES ? legOf(stage) : bytes;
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

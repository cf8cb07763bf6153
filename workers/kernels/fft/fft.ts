// The mixed-radix transform of one contiguous line: forward by decimation in frequency and back by decimation in time,
// so the coefficients stay in digit-reversed order and are never sorted.
//
// A vector holds neighbouring butterflies of a block. The last stage has one butterfly to a block, so there it holds
// neighbouring blocks, which are transposed through `work`.
import { COMPLEX, timesParts } from "../simd/complex";
import {
  LANES,
  prefetch,
  read,
  readAcross,
  readImaginaryParts,
  readOne,
  readRealParts,
  transposeSquare,
  VECTOR,
  write,
  writeAcross,
  writeOne,
} from "../simd/intrinsics";
import { butterfly, Radix2, Radix3, Radix4, Radix5, Radix7, Radix8, Radix16, sizeOf } from "./butterflies";
import { ALONG, FORWARD, INVERSE, MERGE, MULTIPLY, SPLIT, TWIDDLES_OF_LEG } from "./legs";
import { AHEAD, STAGE } from "./stage-layout";
import { isLast, radixOf, spanOf, twiddlesOf } from "./stages";

/** A block of this size goes through all remaining stages while it is in the fastest cache. */
const CACHED_BYTES: usize = 16384;
const CACHE_LINE: usize = 64;

// @inline
function sweep<Radix>(job: i32, target: usize, source: usize, bytes: usize, leg: usize, factors: usize): void {
  let block: usize = 0;
  do {
    const end = block + leg;
    let twiddles = factors;
    let at = block;
    if (LANES === 1 || leg >= VECTOR) {
      do {
        butterfly<Radix>(job + ALONG, target + at, leg, source + at, leg, VECTOR, twiddles);
        twiddles += (sizeOf<Radix>() - 1) * TWIDDLES_OF_LEG;
        at += VECTOR;
      } while (at + VECTOR <= end);
    }
    if (LANES > 1) if (at < end) butterfly<Radix>(job + ALONG, target + at, leg, source + at, leg, end - at, twiddles);
    block += sizeOf<Radix>() * leg;
  } while (block < bytes);
}

// @inline
function runStage(job: i32, target: usize, source: usize, bytes: usize, stage: usize): void {
  const radix = radixOf(stage);
  const leg = spanOf(stage) * COMPLEX;
  if (radix === 16) sweep<Radix16>(job, target, source, bytes, leg, twiddlesOf(stage));
  if (radix === 8) sweep<Radix8>(job, target, source, bytes, leg, twiddlesOf(stage));
  if (radix === 7) sweep<Radix7>(job, target, source, bytes, leg, twiddlesOf(stage));
  if (radix === 5) sweep<Radix5>(job, target, source, bytes, leg, twiddlesOf(stage));
  if (radix === 4) sweep<Radix4>(job, target, source, bytes, leg, twiddlesOf(stage));
  if (radix === 3) sweep<Radix3>(job, target, source, bytes, leg, twiddlesOf(stage));
  if (radix === 2) sweep<Radix2>(job, target, source, bytes, leg, twiddlesOf(stage));
}

/** Vector k of `work` becomes point k of each of LANES blocks. */
// @inline
function spread(work: usize, blocks: usize, size: usize): void {
  // @unroll
  for (let k: usize = 0; k < size; k += size % LANES === 0 ? LANES : 1) {
    if (size % LANES === 0) transposeSquare(work + k * VECTOR, VECTOR, blocks + k * COMPLEX, size * COMPLEX);
    else write(work + k * VECTOR, readAcross(blocks + k * COMPLEX, size * COMPLEX));
  }
}

// @inline
function collect(blocks: usize, work: usize, size: usize): void {
  // @unroll
  for (let k: usize = 0; k < size; k += size % LANES === 0 ? LANES : 1) {
    if (size % LANES === 0) transposeSquare(blocks + k * COMPLEX, size * COMPLEX, work + k * VECTOR, VECTOR);
    else writeAcross(blocks + k * COMPLEX, size * COMPLEX, read(work + k * VECTOR));
  }
}

/** `spread`, out of line, for any size. */
function spreadAny(work: usize, blocks: usize, size: usize): void {
  spread(work, blocks, size);
}

/** `collect`, for the fewer blocks that `bytes` hold. */
function collectRest(blocks: usize, work: usize, size: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; work += COMPLEX) {
    for (let k: usize = 0; k < size; k++, at += COMPLEX) writeOne(blocks + at, readOne(work + k * VECTOR));
  }
}

/** Gives `target`, with the products of `size` vectors from two tables. */
// @inline
function productsIn(target: usize, table: usize, other: usize, size: usize): usize {
  // @unroll
  for (let at: usize = 0; at < size * VECTOR; at += VECTOR)
    write(target + at, timesParts(read(other + at), readRealParts(table + at), readImaginaryParts(table + at)));
  return target;
}

/** The last stage. With wide vectors a `MULTIPLY` goes back too, before it transposes again. */
// @inline
function sweepLast<Radix>(
  job: i32,
  target: usize,
  source: usize,
  bytes: usize,
  table: usize,
  other: usize,
  work: usize,
  ahead: usize,
): void {
  const size = sizeOf<Radix>();
  let at: usize = 0;
  do {
    let factors = table + at;
    if (job === MULTIPLY && other !== 0) factors = productsIn(work + 2 * size * VECTOR, factors, other + at, size);
    if (LANES === 1) {
      butterfly<Radix>(job, target + at, COMPLEX, source + at, COMPLEX, VECTOR, factors);
    } else {
      // The next row of a grid arrives while this one is worked on.
      // @unroll
      for (let line: usize = 0; line < size * VECTOR; line += CACHE_LINE) prefetch(source + ahead + at + line);
      const isWhole = at + size * VECTOR <= bytes;
      if (job === MULTIPLY && !isWhole) spreadAny(work + size * VECTOR, factors, size);
      spread(work, source + at, size);
      butterfly<Radix>(job + ALONG, work, VECTOR, work, VECTOR, VECTOR, isWhole ? factors : work + size * VECTOR);
      if (job === MULTIPLY) butterfly<Radix>(INVERSE, work, VECTOR, work, VECTOR, VECTOR, 0);
      if (isWhole) collect(target + at, work, size);
      else collectRest(target + at, work, size, bytes - at);
    }
    at += size * VECTOR;
  } while (at < bytes);
}

// @inline
// biome-ignore format: the line, then the stage
function runLast(
  job: i32, target: usize, source: usize, bytes: usize,
  stage: usize, table: usize, other: usize, work: usize,
): void {
  const radix = radixOf(stage);
  const ahead = load<usize>(stage, AHEAD);
  if (radix === 16) sweepLast<Radix16>(job, target, source, bytes, table, other, work, ahead);
  if (radix === 8) sweepLast<Radix8>(job, target, source, bytes, table, other, work, ahead);
  if (radix === 7) sweepLast<Radix7>(job, target, source, bytes, table, other, work, ahead);
  if (radix === 5) sweepLast<Radix5>(job, target, source, bytes, table, other, work, ahead);
  if (radix === 4) sweepLast<Radix4>(job, target, source, bytes, table, other, work, ahead);
  if (radix === 3) sweepLast<Radix3>(job, target, source, bytes, table, other, work, ahead);
  if (radix === 2) sweepLast<Radix2>(job, target, source, bytes, table, other, work, ahead);
}

// The stages are exported so that they stay functions of their own, which V8 optimises sooner and better.

export function split(target: usize, source: usize, bytes: usize, stage: usize): void {
  runStage(SPLIT, target, source, bytes, stage);
}

export function merge(line: usize, bytes: usize, stage: usize): void {
  runStage(MERGE, line, line, bytes, stage);
}

export function lastForward(target: usize, source: usize, bytes: usize, stage: usize, work: usize): void {
  runLast(FORWARD, target, source, bytes, stage, 0, 0, work);
}

export function lastInverse(target: usize, source: usize, bytes: usize, stage: usize, work: usize): void {
  runLast(INVERSE, target, source, bytes, stage, 0, 0, work);
}

// biome-ignore format: as filter
export function lastFilter(
  target: usize, source: usize, bytes: usize, stage: usize, table: usize, other: usize, work: usize,
): void {
  runLast(MULTIPLY, target, source, bytes, stage, table, other, work);
  if (LANES === 1) lastInverse(target, target, bytes, stage, work);
}

/** How much the next stage takes at a time. */
// @inline
function portion(bytes: usize, stage: usize): usize {
  return bytes > CACHED_BYTES ? spanOf(stage) * COMPLEX : bytes;
}

export function forward(target: usize, source: usize, bytes: usize, stage: usize, work: usize): void {
  if (isLast(stage)) {
    lastForward(target, source, bytes, stage, work);
    return;
  }
  const part = portion(bytes, stage);
  split(target, source, bytes, stage);
  for (let at: usize = 0; at < bytes; at += part) forward(target + at, target + at, part, stage + STAGE, work);
}

export function inverse(target: usize, source: usize, bytes: usize, stage: usize, work: usize): void {
  if (isLast(stage)) {
    lastInverse(target, source, bytes, stage, work);
    return;
  }
  const part = portion(bytes, stage);
  for (let at: usize = 0; at < bytes; at += part) inverse(target + at, source + at, part, stage + STAGE, work);
  merge(target, bytes, stage);
}

/** Copies a filter's table into the order in which the last stage reads it. Blocks that fill no vector keep theirs. */
export function arrange(target: usize, table: usize, bytes: usize, stage: usize): void {
  if (!isLast(stage)) {
    const part = portion(bytes, stage);
    for (let at: usize = 0; at < bytes; at += part) arrange(target + at, table + at, part, stage + STAGE);
    return;
  }
  const size = radixOf(stage);
  let at: usize = 0;
  for (; at + size * VECTOR <= bytes; at += size * VECTOR) spreadAny(target + at, table + at, size);
  for (; at < bytes; at += COMPLEX) writeOne(target + at, readOne(table + at));
}

/** Forward, times a table from `arrange` and an `other` one unless that is 0, and back. */
// biome-ignore format: one line
export function filter(
  target: usize, source: usize, bytes: usize, stage: usize, table: usize, other: usize, work: usize,
): void {
  if (isLast(stage)) {
    lastFilter(target, source, bytes, stage, table, other, work);
    return;
  }
  const part = portion(bytes, stage);
  split(target, source, bytes, stage);
  for (let at: usize = 0; at < bytes; at += part)
    filter(target + at, target + at, part, stage + STAGE, table + at, other === 0 ? other : other + at, work);
  merge(target, bytes, stage);
}

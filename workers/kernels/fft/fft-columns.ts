// The transform of fft.ts on neighbouring columns at once, where they lie. Each butterfly runs along whole rows of the
// panel, `width` bytes long and `stride` apart, so memory is read in order and nothing is gathered or transposed.
import { COMPLEX } from "../simd/complex";
import { LANES, VECTOR } from "../simd/intrinsics";
import { butterfly, Radix2, Radix3, Radix4, Radix5, Radix7, Radix8, Radix16, sizeOf } from "./butterflies";
import { FORWARD, INVERSE, MERGE, MULTIPLY, SPLIT, TWIDDLES_OF_LEG } from "./legs";
import { STAGE } from "./stage-layout";
import { isLast, radixOf, spanOf, twiddlesOf } from "./stages";

/** With wide vectors a `MULTIPLY` goes back too, by way of `work`. */
// @inline
function visit<Radix>(job: i32, to: usize, from: usize, leg: usize, room: usize, factors: usize, work: usize): void {
  if (LANES === 1) {
    butterfly<Radix>(job, to, leg, from, leg, room, factors);
  } else if (job === MULTIPLY) {
    butterfly<Radix>(job, work, VECTOR, from, leg, VECTOR, factors);
    butterfly<Radix>(INVERSE, to, leg, work, VECTOR, room, 0);
  } else {
    butterfly<Radix>(job, to, leg, from, leg, room, factors);
  }
}

// @inline
// biome-ignore format: the panel, then the stage
function sweep<Radix>(
  job: i32, target: usize, source: usize, stride: usize, width: usize,
  span: usize, factors: usize, work: usize,
): void {
  const leg = span * stride;
  let row: usize = 0;
  do {
    const own = factors + (row / LANES) * (sizeOf<Radix>() - 1) * TWIDDLES_OF_LEG + (row % LANES) * COMPLEX;
    let from = source + row * stride;
    let to = target + row * stride;
    const end = from + width;
    if (LANES === 1 || width >= VECTOR) {
      do {
        visit<Radix>(job, to, from, leg, VECTOR, own, work);
        from += VECTOR;
        to += VECTOR;
      } while (from + VECTOR <= end);
    }
    if (LANES > 1) if (from < end) visit<Radix>(job, to, from, leg, end - from, own, work);
  } while (++row < span);
}

// @inline
// biome-ignore format: the panel, then the stage
function runStage(
  job: i32, target: usize, source: usize, stride: usize, width: usize,
  stage: usize, factors: usize, work: usize,
): void {
  const radix = radixOf(stage);
  const span = job === SPLIT || job === MERGE ? spanOf(stage) : 1;
  if (radix === 16) sweep<Radix16>(job, target, source, stride, width, span, factors, work);
  if (radix === 8) sweep<Radix8>(job, target, source, stride, width, span, factors, work);
  if (radix === 7) sweep<Radix7>(job, target, source, stride, width, span, factors, work);
  if (radix === 5) sweep<Radix5>(job, target, source, stride, width, span, factors, work);
  if (radix === 4) sweep<Radix4>(job, target, source, stride, width, span, factors, work);
  if (radix === 3) sweep<Radix3>(job, target, source, stride, width, span, factors, work);
  if (radix === 2) sweep<Radix2>(job, target, source, stride, width, span, factors, work);
}

export function split(target: usize, source: usize, stride: usize, width: usize, stage: usize): void {
  runStage(SPLIT, target, source, stride, width, stage, twiddlesOf(stage), 0);
}

export function merge(panel: usize, stride: usize, width: usize, stage: usize): void {
  runStage(MERGE, panel, panel, stride, width, stage, twiddlesOf(stage), 0);
}

export function lastForward(target: usize, source: usize, stride: usize, width: usize, stage: usize): void {
  runStage(FORWARD, target, source, stride, width, stage, 0, 0);
}

export function lastInverse(panel: usize, stride: usize, width: usize, stage: usize): void {
  runStage(INVERSE, panel, panel, stride, width, stage, 0, 0);
}

// biome-ignore format: as filter
export function lastFilter(
  target: usize, source: usize, stride: usize, width: usize, stage: usize, table: usize, work: usize,
): void {
  runStage(MULTIPLY, target, source, stride, width, stage, table, work);
  if (LANES === 1) lastInverse(target, stride, width, stage);
}

export function forward(target: usize, source: usize, stride: usize, width: usize, stage: usize): void {
  if (isLast(stage)) {
    lastForward(target, source, stride, width, stage);
    return;
  }
  const leg = spanOf(stage) * stride;
  split(target, source, stride, width, stage);
  for (let part: usize = 0; part < radixOf(stage); part++) {
    forward(target + part * leg, target + part * leg, stride, width, stage + STAGE);
  }
}

export function inverse(panel: usize, stride: usize, width: usize, stage: usize): void {
  if (isLast(stage)) {
    lastInverse(panel, stride, width, stage);
    return;
  }
  const leg = spanOf(stage) * stride;
  for (let part: usize = 0; part < radixOf(stage); part++) inverse(panel + part * leg, stride, width, stage + STAGE);
  merge(panel, stride, width, stage);
}

// biome-ignore format: one line
export function filter(
  target: usize, source: usize, stride: usize, width: usize, stage: usize, table: usize, work: usize,
): void {
  if (isLast(stage)) {
    lastFilter(target, source, stride, width, stage, table, work);
    return;
  }
  const span = spanOf(stage);
  split(target, source, stride, width, stage);
  for (let part: usize = 0; part < radixOf(stage); part++) {
    const block = target + part * span * stride;
    filter(block, block, stride, width, stage + STAGE, table + part * span * COMPLEX, work);
  }
  merge(target, stride, width, stage);
}

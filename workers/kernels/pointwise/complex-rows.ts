// The operations of a compiled formula that read or write interleaved complex values. `bytes` counts the target's.
import { densitiesAt, splitImaginary, writeParts } from "../simd/complex";
import {
  add,
  both,
  imaginariesOf,
  mul,
  read,
  readReals,
  realsOf,
  sub,
  swapLanes,
  VECTOR,
  Vector,
} from "../simd/intrinsics";
import { addressOfOperand, maskOfOperand, operand, put } from "./operands";
import {
  ADD_TURNED,
  ADD_TWO,
  ADD_WEIGHTED,
  CODE,
  CROSS,
  IMAGINARY_PART,
  INTERLEAVE,
  OVERLAP,
  REAL_PART,
} from "./program-layout";

/** base + p a + q b, with numbers p and q. */
// biome-ignore format: the target, then the operands
function addTwo(
  target: usize, bytes: usize, ahead: usize,
  base: usize, mask: usize, p: f64, a: usize, q: f64, b: usize,
): void {
  const pLanes = both(p);
  const qLanes = both(q);
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    put(target, at, bytes, ahead, add(operand(base, mask, at), add(mul(pLanes, read(a + at)), mul(qLanes, read(b + at)))));
  }
}

/** base + factor w z, or base + i factor w z, with a real w. */
// @inline
// biome-ignore format: the target, then the operands
function addWeighted(
  isTurned: bool, target: usize, bytes: usize, ahead: usize,
  base: usize, mask: usize, factor: f64, w: usize, wMask: usize, z: usize,
): void {
  const factors = isTurned ? splitImaginary(factor) : both(factor);
  if (wMask) {
    for (let at: usize = 0; at < bytes; at += VECTOR) {
      const value = isTurned ? swapLanes(read(z + at)) : read(z + at);
      put(target, at, bytes, ahead, add(operand(base, mask, at), mul(mul(factors, readReals(w + at / 2)), value)));
    }
    return;
  }
  const weights = mul(factors, read(w));
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    const value = isTurned ? swapLanes(read(z + at)) : read(z + at);
    put(target, at, bytes, ahead, add(operand(base, mask, at), mul(weights, value)));
  }
}

/** Re(conj(a) b), or the imaginary part. */
// @inline
function innerProduct(isCrossed: bool, a: usize, b: usize): Vector {
  const first = mul(read(a), isCrossed ? swapLanes(read(b)) : read(b));
  const second = mul(read(a + VECTOR), isCrossed ? swapLanes(read(b + VECTOR)) : read(b + VECTOR));
  if (isCrossed) return sub(realsOf(first, second), imaginariesOf(first, second));
  return add(realsOf(first, second), imaginariesOf(first, second));
}

// @inline
function toReal(code: i32, target: usize, bytes: usize, ahead: usize, a: usize, b: usize): void {
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    const first = a + 2 * at;
    let value = innerProduct(code === CROSS, first, b + 2 * at);
    if (code === REAL_PART) value = realsOf(read(first), read(first + VECTOR));
    if (code === IMAGINARY_PART) value = imaginariesOf(read(first), read(first + VECTOR));
    put(target, at, bytes, ahead, value);
  }
}

function toDensity(target: usize, bytes: usize, ahead: usize, u: usize): void {
  for (let at: usize = 0; at < bytes; at += VECTOR) put(target, at, bytes, ahead, densitiesAt(u + 2 * at));
}

// @inline
export function executeComplex(
  instruction: usize,
  target: usize,
  bytes: usize,
  ahead: usize,
  row: usize,
  start: usize,
): void {
  const code = load<i32>(instruction, CODE);
  const a = addressOfOperand(instruction, 0, row, start);
  const b = addressOfOperand(instruction, 1, row, start);
  const aMask = maskOfOperand(instruction, 0);
  if (code === REAL_PART) toReal(REAL_PART, target, bytes, ahead, a, a);
  if (code === IMAGINARY_PART) toReal(IMAGINARY_PART, target, bytes, ahead, a, a);
  if (code === OVERLAP && a === b) toDensity(target, bytes, ahead, a);
  if (code === OVERLAP && a !== b) toReal(OVERLAP, target, bytes, ahead, a, b);
  if (code === CROSS) toReal(CROSS, target, bytes, ahead, a, b);
  if (code === INTERLEAVE) {
    const bMask = maskOfOperand(instruction, 1);
    for (let at: usize = 0; at < bytes; at += 2 * VECTOR) {
      writeParts(target + at, operand(a, aMask, at / 2), operand(b, bMask, at / 2), bytes - at);
    }
  }
  if (code >= INTERLEAVE) return;
  const c = addressOfOperand(instruction, 2, row, start);
  const d = addressOfOperand(instruction, 3, row, start);
  const cMask = maskOfOperand(instruction, 2);
  if (code === ADD_WEIGHTED) addWeighted(false, target, bytes, ahead, a, aMask, load<f64>(b), c, cMask, d);
  if (code === ADD_TURNED) addWeighted(true, target, bytes, ahead, a, aMask, load<f64>(b), c, cMask, d);
  if (code === ADD_TWO)
    addTwo(target, bytes, ahead, a, aMask, load<f64>(b), c, load<f64>(d), addressOfOperand(instruction, 4, row, start));
}

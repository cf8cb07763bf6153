// Relaxes K v = b, or takes its residual, at the even or the odd points of a deinterleaved row, which are one colour. The outer
// neighbours are walls or ghosts. Under compact differences each neighbour carries its own W.
import { COMPLEX, REAL, splitImaginary, timesParts, timesSplit } from "../simd/complex";
import {
  add,
  bitAnd,
  bitNot,
  both,
  choose,
  div,
  highLanes,
  integers,
  keepUpTo,
  LANES,
  mul,
  pointsAfter,
  pointsBefore,
  prefetch,
  read,
  readOne,
  readRealParts,
  sub,
  swapLanes,
  VECTOR,
  Vector,
  write,
  writeOne,
} from "../simd/intrinsics";
import { raisePeaks, recordPeaks } from "../simd/peak";
import { BLOCK, evenBytes, setGhosts } from "./deinterleaved";
import {
  AHEAD,
  END,
  FETCHES_B,
  FETCHES_V,
  FIRST,
  IMAGINARY,
  JOB,
  PEAKS,
  RECORD,
  RESIDUALS,
  RIGHT_SIDE,
  STENCILS,
  V,
  W,
  W_AHEAD,
} from "./job-layout";
import { ALONG_X, ALONG_Y, CENTRE, CORNER, imaginaryWeight, realWeight, WEIGHTS } from "./stencil-weights";

// The stencil of K without a varying W is followed by that of s M, and then by the reciprocal of K's centre.
const MASS: usize = WEIGHTS;
const INVERSE: usize = 2 * WEIGHTS;

// What W is.
const CONSTANT = 0;
const REAL_FIELD = 1;
const COMPLEX_FIELD = 2;

/** W v at the points of a vector, which take every second value from `w` on. Im W lies `imaginary` bytes after Re W. */
// @inline
function weighted(v: usize, w: usize, imaginary: usize, potential: i32): Vector {
  if (potential === REAL_FIELD) return mul(read(v), readRealParts(w));
  return timesParts(read(v), readRealParts(w), readRealParts(w + imaginary));
}

/** Returns the peaks of the residual and of v, unless it relaxes. */
// @inline
function visitColour(
  job: usize,
  record: usize,
  parity: usize,
  fetches: usize,
  relaxes: bool,
  compact: bool,
  potential: i32,
): Vector {
  // The first trip only finds what lies to the left of the first point. A wall that has a vector to itself is skipped.
  const hasWall = parity < load<usize>(job, FIRST);
  const block = LANES === 1 && hasWall ? 0 : -BLOCK;
  const start = block + parity * VECTOR;
  const wStart = (LANES === 1 && hasWall ? 0 : -VECTOR) + parity * REAL;
  const end = (load<usize>(job, END) - parity) * COMPLEX - block;
  const row = load<usize>(record, V) + start;
  const below = load<usize>(record - RECORD, V) + start;
  const above = load<usize>(record + RECORD, V) + start;
  const b = load<usize>(record, RIGHT_SIDE) + start;
  const target = relaxes ? row : load<usize>(record, RESIDUALS) + start;
  const w = load<usize>(record, W) + wStart;
  const wBelow = load<usize>(record - RECORD, W) + wStart;
  const wAbove = load<usize>(record + RECORD, W) + wStart;
  const wToSides = LANES === 1 || parity === 0 ? REAL : VECTOR - REAL;
  const imaginary = load<usize>(job, IMAGINARY);
  const varies = potential !== CONSTANT;
  // Each colour fetches one half of the later rows.
  const half = parity * (end >> 1);
  const laterV = (fetches & FETCHES_V ? row : b) + load<usize>(job, AHEAD) + half;
  const laterB = (fetches & FETCHES_B ? b : row) + load<usize>(job, AHEAD) + half;
  const laterW = (parity === 0 && potential === COMPLEX_FIELD ? w + imaginary : w) + load<usize>(job, W_AHEAD);

  // The real parts of the neighbours' weights come from M, which treats the axes alike.
  const weights = load<usize>(job, STENCILS);
  const xIm = imaginaryWeight(weights, ALONG_X);
  const yIm = imaginaryWeight(weights, ALONG_Y);
  const cornerIm = imaginaryWeight(weights, CORNER);
  const sideRe = realWeight(weights, ALONG_X);
  const cornerRe = realWeight(weights, CORNER);
  const ownRe = realWeight(weights, relaxes && !varies ? INVERSE : CENTRE);
  const ownIm = imaginaryWeight(weights, relaxes && !varies ? INVERSE : CENTRE);
  const centreMass = splitImaginary(load<f64>(weights + MASS + CENTRE));
  const sideMass = splitImaginary(load<f64>(weights + MASS + ALONG_X));
  const cornerMass = splitImaginary(load<f64>(weights + MASS + CORNER));

  // The loop has no branch. What it stores to a wall or past the last point is undone afterwards, which is safe since a
  // row belongs to one thread. The first trip stores where the second does.
  const last = ((end - 1) / BLOCK) * BLOCK;
  const atWall = readOne(target + BLOCK);
  const atEnd = read(target + last);
  const all = integers(-1);
  let counts = both(0);
  let countsNext = LANES > 1 && hasWall ? bitNot(keepUpTo(all, COMPLEX)) : all;
  let destination = target + BLOCK;
  let peaks = both(0);
  let earlierPeaks = both(0);
  let earlierSides = both(0);
  let at: usize = 0;
  do {
    // A side is what a column adds to b - K v at the points next to it, or on five points just its v. The side to the
    // right of one point lies to the left of the next. A crossed term lacks a swap of its halves.
    const wAt = at >> 1;
    let sides = read(row + at + VECTOR);
    if (compact) {
      const pair = add(read(below + at + VECTOR), read(above + at + VECTOR));
      let crossed = add(mul(sides, xIm), mul(pair, cornerIm));
      if (varies) {
        const lower = weighted(below + at + VECTOR, wBelow + wAt + wToSides, imaginary, potential);
        const upper = weighted(above + at + VECTOR, wAbove + wAt + wToSides, imaginary, potential);
        const middle = weighted(row + at + VECTOR, w + wAt + wToSides, imaginary, potential);
        crossed = add(crossed, add(mul(middle, sideMass), mul(add(lower, upper), cornerMass)));
      }
      sides = sub(swapLanes(crossed), add(mul(sides, sideRe), mul(pair, cornerRe)));
    }
    const bothSides =
      LANES === 1 || parity === 0
        ? add(pointsBefore(earlierSides, sides), sides)
        : add(earlierSides, pointsAfter(earlierSides, sides));
    earlierSides = sides;
    if (relaxes) {
      prefetch(laterV + wAt);
      prefetch(laterB + wAt);
      if (varies) prefetch(laterW + wAt);
    }

    const pair = add(read(below + at), read(above + at));
    let crossed = mul(pair, yIm);
    let rest = read(b + at);
    if (compact) rest = add(sub(rest, mul(pair, sideRe)), bothSides);
    else crossed = add(crossed, mul(bothSides, xIm));
    if (compact && varies) {
      const lower = weighted(below + at, wBelow + wAt, imaginary, potential);
      const upper = weighted(above + at, wAbove + wAt, imaginary, potential);
      crossed = add(crossed, mul(add(lower, upper), sideMass));
    }
    rest = add(rest, swapLanes(crossed));

    let re = ownRe;
    let im = ownIm;
    if (varies) im = add(im, mul(centreMass, readRealParts(w + wAt)));
    if (potential === COMPLEX_FIELD)
      re = sub(re, mul(highLanes(centreMass, centreMass), readRealParts(w + wAt + imaginary)));
    const values = relaxes ? rest : read(row + at);
    if (!relaxes) rest = sub(rest, timesSplit(values, re, im));
    else if (varies) rest = div(sub(mul(rest, re), mul(swapLanes(rest), im)), add(mul(re, re), mul(im, im)));
    else rest = timesSplit(rest, re, im);

    write(destination, rest);
    if (!relaxes) {
      earlierPeaks = peaks;
      peaks = bitAnd(raisePeaks(peaks, rest, values), counts);
      counts = countsNext;
      countsNext = all;
    }
    at += BLOCK;
    destination = target + at;
  } while (at < end);

  if (LANES === 1) return peaks;
  const isPoint = keepUpTo(all, evenBytes(end - last));
  write(target + last, choose(isPoint, read(target + last), atEnd));
  if (hasWall) writeOne(target + BLOCK, atWall);
  return choose(isPoint, peaks, earlierPeaks);
}

/** A periodic row gets its ghosts too. */
// @inline
function visit(
  job: usize,
  row: usize,
  parity: usize,
  fetches: usize,
  relaxes: bool,
  compact: bool,
  potential: i32,
): void {
  const record = job + JOB + row * RECORD;
  const first = load<usize>(job, FIRST);
  const end = load<usize>(job, END);
  // Two intervals between walls have no even unknown.
  if (parity === 0 && end === 2 * first) return;
  // A wide loop shifts its sides one way or the other, so each parity has its own.
  const peaks =
    LANES > 1 && parity === 0
      ? visitColour(job, record, 0, fetches, relaxes, compact, potential)
      : visitColour(job, record, LANES > 1 ? 1 : parity, fetches, relaxes, compact, potential);
  if (!relaxes) recordPeaks(load<usize>(job, PEAKS), peaks);
  if (first === 0) setGhosts(load<usize>(record + (relaxes ? V : RESIDUALS)), end);
}

/** One bit each for the odd points of the next row, the even and the odd ones of this, and the even ones of the last. */
// @inline
function relax(job: usize, row: usize, colours: usize, fetches: usize, compact: bool, potential: i32): void {
  for (let colour: usize = 0; colour < 4; colour++) {
    if ((colours >> colour) & 1) visit(job, row + 1 - (colour + 1) / 2, ~colour & 1, fetches, true, compact, potential);
  }
}

/** One bit each for the even and the odd points. */
// @inline
function residual(job: usize, row: usize, parities: usize, compact: bool, potential: i32): void {
  for (let parity: usize = 0; parity < 2; parity++) {
    if ((parities >> parity) & 1) visit(job, row, parity, 0, false, compact, potential);
  }
}

// One export for each case: the optimiser would merge branches that differ only in constants.

export function relaxCentralConstant(job: usize, row: usize, colours: usize, fetches: usize): void {
  relax(job, row, colours, fetches, false, CONSTANT);
}

export function relaxCentralReal(job: usize, row: usize, colours: usize, fetches: usize): void {
  relax(job, row, colours, fetches, false, REAL_FIELD);
}

export function relaxCentralComplex(job: usize, row: usize, colours: usize, fetches: usize): void {
  relax(job, row, colours, fetches, false, COMPLEX_FIELD);
}

export function relaxCompactConstant(job: usize, row: usize, colours: usize, fetches: usize): void {
  relax(job, row, colours, fetches, true, CONSTANT);
}

export function relaxCompactReal(job: usize, row: usize, colours: usize, fetches: usize): void {
  relax(job, row, colours, fetches, true, REAL_FIELD);
}

export function relaxCompactComplex(job: usize, row: usize, colours: usize, fetches: usize): void {
  relax(job, row, colours, fetches, true, COMPLEX_FIELD);
}

export function residualCentralConstant(job: usize, row: usize, parities: usize): void {
  residual(job, row, parities, false, CONSTANT);
}

export function residualCentralReal(job: usize, row: usize, parities: usize): void {
  residual(job, row, parities, false, REAL_FIELD);
}

export function residualCentralComplex(job: usize, row: usize, parities: usize): void {
  residual(job, row, parities, false, COMPLEX_FIELD);
}

export function residualCompactConstant(job: usize, row: usize, parities: usize): void {
  residual(job, row, parities, true, CONSTANT);
}

export function residualCompactReal(job: usize, row: usize, parities: usize): void {
  residual(job, row, parities, true, REAL_FIELD);
}

export function residualCompactComplex(job: usize, row: usize, parities: usize): void {
  residual(job, row, parities, true, COMPLEX_FIELD);
}

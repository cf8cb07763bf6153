// The Ablowitz-Ladik scheme: see src/schemes/ablowitz-ladik/index.ts. u is the old level and v the new, each with its neighbours.
// P is carried as P - 1, which is small and would otherwise drown in rounding.
// A count is never 0. P and T are recurrences, so their kernels take one point at a time.
import { COMPLEX, conjugate, densities, REAL, splitImaginary, times, timesI } from "../simd/complex";
import {
  add,
  both,
  complex,
  highHalf,
  lowHalf,
  mul,
  pointsBefore,
  read,
  readOne,
  sub,
  swapLanes,
  VECTOR,
  Vector,
  writeOne,
  writeUpTo,
} from "../simd/intrinsics";

/** u[j+1] conj(u[j]) */
// @inline
function bond(u: usize): Vector {
  return times(readOne(u + COMPLEX), conjugate(readOne(u)));
}

/** P_j - 1 from P_(j-1) - 1. `rho` holds |u_j|^2 and |v_j|^2. */
// @inline
function nextExcess(excess: f64, s: f64, rho: Vector): f64 {
  const old = lowHalf(rho);
  const gain = (s * (highHalf(rho) - old)) / (1 + s * old);
  return excess * (1 + gain) + gain;
}

/** Stores what a run of points alone contributes: T as a complex value, then P - 1. */
export function sweepTotals(totals: usize, s: f64, u: usize, v: usize, count: usize): void {
  let excess: f64 = 0;
  let sum = both(0);
  let changeBehind = sub(bond(v - COMPLEX), bond(u - COMPLEX));
  let at: usize = 0;
  do {
    const change = sub(bond(v + at), bond(u + at));
    sum = add(sum, add(changeBehind, change));
    changeBehind = change;
    excess = nextExcess(excess, s, densities(readOne(u + at), readOne(v + at)));
    at += COMPLEX;
  } while (at < count * COMPLEX);
  writeOne(totals, sum);
  store<f64>(totals + 2 * REAL, excess);
}

/**
 * target = 2 u - i dt R, where R is all of the right side but the Crank-Nicolson terms. `cubic` is dt c/8, and `linear` is
 * dt a/(2 h^2). The sweep enters with P - 1 = `excess` and T = `sumRe` + i `sumIm`.
 */
export function globalRightSide(
  target: usize,
  cubic: f64,
  linear: f64,
  s: f64,
  excess: f64,
  sumRe: f64,
  sumIm: f64,
  u: usize,
  v: usize,
  count: usize,
): void {
  const cubicLanes = both(cubic);
  let sum = complex(sumRe, sumIm);
  let changeBehind = sub(bond(v - COMPLEX), bond(u - COMPLEX));
  let bondsBehind = sub(add(bond(v - COMPLEX), bond(u - COMPLEX)), sum);
  let at: usize = 0;
  do {
    const old = readOne(u + at);
    const next = readOne(v + at);
    const rho = densities(old, next);
    const oldBond = bond(u + at);
    const newBond = bond(v + at);
    const change = sub(newBond, oldBond);
    sum = add(sum, add(changeBehind, change));
    const bonds = sub(add(newBond, oldBond), sum);
    const behind = 2 * cubic * highHalf(rho) * (1 + excess) - linear * excess;
    excess = nextExcess(excess, s, rho);
    const ahead = 2 * cubic * lowHalf(rho) * (1 + excess) - linear * excess;

    let terms = mul(cubicLanes, add(times(old, bonds), times(next, conjugate(bondsBehind))));
    terms = add(terms, mul(both(behind), readOne(u + at - COMPLEX)));
    terms = add(terms, mul(both(ahead), readOne(v + at + COMPLEX)));
    writeOne(target + at, sub(add(old, old), timesI(terms)));
    changeBehind = change;
    bondsBehind = bonds;
    at += COMPLEX;
  } while (at < count * COMPLEX);
}

/** The same with P = 1 and T = 0. */
export function localRightSide(target: usize, cubic: f64, u: usize, v: usize, count: usize): void {
  const iCubic = splitImaginary(cubic);
  let earlier = add(bond(v - COMPLEX), bond(u - COMPLEX));
  const bytes = count * COMPLEX;
  let at: usize = 0;
  do {
    const old = read(u + at);
    const next = read(v + at);
    const nextAhead = read(v + at + COMPLEX);
    const bonds = add(times(nextAhead, conjugate(next)), times(read(u + at + COMPLEX), conjugate(old)));
    const crossed = add(mul(densities(old, old), nextAhead), mul(densities(next, next), read(u + at - COMPLEX)));
    const terms = add(
      add(times(old, bonds), times(next, conjugate(pointsBefore(earlier, bonds)))),
      add(crossed, crossed),
    );
    writeUpTo(target + at, sub(add(old, old), mul(iCubic, swapLanes(terms))), bytes - at);
    earlier = bonds;
    at += VECTOR;
  } while (at < bytes);
}

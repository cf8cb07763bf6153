// The sums of a Runge-Kutta step, for real or complex values alike.
// A count is never 0. Loops are `do` loops because V8 moves constants out of those alone.
import { add, mul } from "./inline/complex";

const VECTOR: usize = 16;

// @inline
function term(weight: v128, slope: usize, at: usize): v128 {
  return mul(weight, v128.load(slope + at));
}

/** target = base + p a + q b */
export function addTwo(target: usize, base: usize, p: f64, a: usize, q: f64, b: usize, bytes: usize): void {
  const pLanes = f64x2.splat(p);
  const qLanes = f64x2.splat(q);
  let at: usize = 0;
  do {
    v128.store(target + at, add(v128.load(base + at), add(term(pLanes, a, at), term(qLanes, b, at))));
    at += VECTOR;
  } while (at < bytes);
}

/** target = base + p a */
export function addOne(target: usize, base: usize, p: f64, a: usize, bytes: usize): void {
  const pLanes = f64x2.splat(p);
  let at: usize = 0;
  do {
    v128.store(target + at, add(v128.load(base + at), term(pLanes, a, at)));
    at += VECTOR;
  } while (at < bytes);
}

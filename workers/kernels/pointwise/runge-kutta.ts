// The sums of a Runge-Kutta step, for real or complex values alike.
// A count is never 0. Loops are `do` loops because V8 moves constants out of those alone.
import { COMPLEX } from "../simd/complex";
import { add, both, mul, readOne, Vector, writeOne } from "../simd/intrinsics";

// @inline
function term(weight: Vector, slope: usize, at: usize): Vector {
  return mul(weight, readOne(slope + at));
}

/** target = base + p a + q b */
export function addTwo(target: usize, base: usize, p: f64, a: usize, q: f64, b: usize, bytes: usize): void {
  const pLanes = both(p);
  const qLanes = both(q);
  let at: usize = 0;
  do {
    writeOne(target + at, add(readOne(base + at), add(term(pLanes, a, at), term(qLanes, b, at))));
    at += COMPLEX;
  } while (at < bytes);
}

/** target = base + p a */
export function addOne(target: usize, base: usize, p: f64, a: usize, bytes: usize): void {
  const pLanes = both(p);
  let at: usize = 0;
  do {
    writeOne(target + at, add(readOne(base + at), term(pLanes, a, at)));
    at += COMPLEX;
  } while (at < bytes);
}

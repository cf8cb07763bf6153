// The sums of a Runge-Kutta step, for real or complex values alike.
// No run is empty.
import { add, both, mul, read, VECTOR, writeUpTo } from "../simd/intrinsics";

/** target = base + p a + q b */
export function addTwo(target: usize, base: usize, p: f64, a: usize, q: f64, b: usize, bytes: usize): void {
  const pLanes = both(p);
  const qLanes = both(q);
  let at: usize = 0;
  do {
    writeUpTo(target + at, add(read(base + at), add(mul(pLanes, read(a + at)), mul(qLanes, read(b + at)))), bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

/** target = base + p a */
export function addOne(target: usize, base: usize, p: f64, a: usize, bytes: usize): void {
  const pLanes = both(p);
  let at: usize = 0;
  do {
    writeUpTo(target + at, add(read(base + at), mul(pLanes, read(a + at))), bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

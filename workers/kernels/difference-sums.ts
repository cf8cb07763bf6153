// Sums over runs of complex points and their neighbours along one axis, which lie `before` and `after` them. No run is empty.
import { add, COMPLEX, mul, sub, sumLanes, swapLanes } from "./inline/complex";

/** Adds the weighted sums to the two numbers at `totals`. `crossed` holds the two products of an imaginary part. */
// @inline
function addTotals(totals: usize, squares: v128, squareWeight: f64, crossed: v128, crossWeight: f64): void {
  store<f64>(totals, load<f64>(totals) + squareWeight * sumLanes(squares));
  const imaginary = f64x2.extract_lane(crossed, 0) - f64x2.extract_lane(crossed, 1);
  store<f64>(totals, load<f64>(totals, 8) + crossWeight * imaginary, 8);
}

// @inline
function secondDifference(before: v128, here: v128, after: v128): v128 {
  return sub(sub(after, here), sub(here, before));
}

/** Adds the sums of |after - here|^2 and of Im(conj(here) after). */
export function addEdges(totals: usize, here: usize, after: usize, count: usize, weight: f64): void {
  let squares = f64x2.splat(0);
  let crossed = f64x2.splat(0);
  let at: usize = 0;
  do {
    const value = v128.load(here + at);
    const difference = sub(v128.load(after + at), value);
    squares = add(squares, mul(difference, difference));
    crossed = add(crossed, mul(value, swapLanes(difference)));
    at += COMPLEX;
  } while (at < count * COMPLEX);
  addTotals(totals, squares, weight, crossed, weight);
}

export function secondDifferences(target: usize, before: usize, here: usize, after: usize, count: usize): void {
  let at: usize = 0;
  do {
    v128.store(target + at, secondDifference(v128.load(before + at), v128.load(here + at), v128.load(after + at)));
    at += COMPLEX;
  } while (at < count * COMPLEX);
}

/** With the second differences d, adds the sums of Re(conj(solved) d)/12 and of -Im(conj(d) (after - before))/12. */
export function addCorrections(
  totals: usize,
  solved: usize,
  before: usize,
  here: usize,
  after: usize,
  count: usize,
  weight: f64,
): void {
  let products = f64x2.splat(0);
  let crossed = f64x2.splat(0);
  let at: usize = 0;
  do {
    const left = v128.load(before + at);
    const right = v128.load(after + at);
    const curvature = secondDifference(left, v128.load(here + at), right);
    products = add(products, mul(curvature, v128.load(solved + at)));
    crossed = add(crossed, mul(curvature, swapLanes(sub(right, left))));
    at += COMPLEX;
  } while (at < count * COMPLEX);
  addTotals(totals, products, weight / 12, crossed, -weight / 12);
}

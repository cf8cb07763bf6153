// Sums over runs of complex points and their neighbours along one axis, which lie `before` and `after` them. No run is empty.
import { COMPLEX, sumLanes } from "../simd/complex";
import { add, both, highHalf, lowHalf, mul, readOne, sub, swapLanes, Vector, writeOne } from "../simd/intrinsics";

/** Adds the weighted sums to the two numbers at `totals`. `crossed` holds the two products of an imaginary part. */
// @inline
function addTotals(totals: usize, squares: Vector, squareWeight: f64, crossed: Vector, crossWeight: f64): void {
  store<f64>(totals, load<f64>(totals) + squareWeight * sumLanes(squares));
  const imaginary = lowHalf(crossed) - highHalf(crossed);
  store<f64>(totals, load<f64>(totals, 8) + crossWeight * imaginary, 8);
}

// @inline
function secondDifference(before: Vector, here: Vector, after: Vector): Vector {
  return sub(sub(after, here), sub(here, before));
}

/** Adds the sums of |after - here|^2 and of Im(conj(here) after). */
export function addEdges(totals: usize, here: usize, after: usize, count: usize, weight: f64): void {
  let squares = both(0);
  let crossed = both(0);
  let at: usize = 0;
  do {
    const value = readOne(here + at);
    const difference = sub(readOne(after + at), value);
    squares = add(squares, mul(difference, difference));
    crossed = add(crossed, mul(value, swapLanes(difference)));
    at += COMPLEX;
  } while (at < count * COMPLEX);
  addTotals(totals, squares, weight, crossed, weight);
}

export function secondDifferences(target: usize, before: usize, here: usize, after: usize, count: usize): void {
  let at: usize = 0;
  do {
    writeOne(target + at, secondDifference(readOne(before + at), readOne(here + at), readOne(after + at)));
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
  let products = both(0);
  let crossed = both(0);
  let at: usize = 0;
  do {
    const left = readOne(before + at);
    const right = readOne(after + at);
    const curvature = secondDifference(left, readOne(here + at), right);
    products = add(products, mul(curvature, readOne(solved + at)));
    crossed = add(crossed, mul(curvature, swapLanes(sub(right, left))));
    at += COMPLEX;
  } while (at < count * COMPLEX);
  addTotals(totals, products, weight / 12, crossed, -weight / 12);
}

// Sums over runs of complex points and their neighbours along one axis, which lie `before` and `after` them. No run is empty.
import { COMPLEX, sumLanes } from "../simd/complex";
import { add, both, highHalf, lowHalf, mul, read, sub, swapLanes, VECTOR, Vector, writeUpTo } from "../simd/intrinsics";
import { addPoints, keepPoints, SUM } from "../simd/sums";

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
  const bytes = count * COMPLEX;
  let squaresTotal = both(0);
  let crossedTotal = both(0);
  for (let first: usize = 0; first < SUM; first += VECTOR) {
    let squares = both(0);
    let crossed = both(0);
    for (let at = first; at < bytes; at += SUM) {
      const value = read(here + at);
      const difference = sub(read(after + at), value);
      squares = add(squares, keepPoints(mul(difference, difference), bytes - at));
      crossed = add(crossed, keepPoints(mul(value, swapLanes(difference)), bytes - at));
    }
    squaresTotal = addPoints(squaresTotal, squares);
    crossedTotal = addPoints(crossedTotal, crossed);
  }
  addTotals(totals, squaresTotal, weight, crossedTotal, weight);
}

export function secondDifferences(target: usize, before: usize, here: usize, after: usize, count: usize): void {
  const bytes = count * COMPLEX;
  let at: usize = 0;
  do {
    writeUpTo(target + at, secondDifference(read(before + at), read(here + at), read(after + at)), bytes - at);
    at += VECTOR;
  } while (at < bytes);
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
  const bytes = count * COMPLEX;
  let productsTotal = both(0);
  let crossedTotal = both(0);
  for (let first: usize = 0; first < SUM; first += VECTOR) {
    let products = both(0);
    let crossed = both(0);
    for (let at = first; at < bytes; at += SUM) {
      const left = read(before + at);
      const right = read(after + at);
      const curvature = secondDifference(left, read(here + at), right);
      products = add(products, keepPoints(mul(curvature, read(solved + at)), bytes - at));
      crossed = add(crossed, keepPoints(mul(curvature, swapLanes(sub(right, left))), bytes - at));
    }
    productsTotal = addPoints(productsTotal, products);
    crossedTotal = addPoints(crossedTotal, crossed);
  }
  addTotals(totals, productsTotal, weight / 12, crossedTotal, -weight / 12);
}

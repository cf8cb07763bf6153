// Special functions in terms of plain arithmetic, with no branch on the argument. So one text serves numbers and the
// graphs that the kernels run.

export interface Ring<Value> {
  constant(value: number): Value;
  add(a: Value, b: Value): Value;
  subtract(a: Value, b: Value): Value;
  multiply(a: Value, b: Value): Value;
}

/** `Value` includes the numbers. */
export interface Reals<Value>
  extends Record<
      "add" | "subtract" | "multiply" | "divide" | "power" | "min" | "less",
      (a: Value | number, b: Value | number) => Value
    >,
    Record<"abs" | "floor" | "sqrt" | "exp" | "sin" | "cos", (a: Value) => Value> {
  /** A graph takes both branches, and numbers take one. */
  choose(condition: Value, a: () => Value, b: () => Value): Value;
}

/** The physicists' polynomial. */
export function hermite<Value>({ constant, subtract, multiply }: Ring<Value>, degree: number, x: Value): Value {
  const doubled = multiply(constant(2), x);
  let [before, value] = [constant(1), degree === 0 ? constant(1) : doubled];
  for (let n = 1; n < degree; n++)
    [before, value] = [value, subtract(multiply(doubled, value), multiply(constant(2 * n), before))];
  return value;
}

export function laguerre<Value>(ring: Ring<Value>, degree: number, alpha: Value, x: Value): Value {
  const { constant, add, subtract, multiply } = ring;
  // The recurrence for the differences of neighbours loses less near x = 0 than that for the values.
  let [value, change] = [constant(1), constant(1)];
  for (let n = 0; n < degree; n++) {
    change = multiply(constant(1 / (n + 1)), subtract(multiply(add(constant(n), alpha), change), multiply(x, value)));
    value = add(value, change);
  }
  return value;
}

/** c0 + c1 z + ... */
const polynomial = <Value>({ add, multiply }: Reals<Value>, coefficients: readonly number[], z: Value): Value =>
  coefficients
    .slice(0, -1)
    .reduceRight<Value | number>(
      (sum, each) => add(multiply(sum, z), each),
      coefficients[coefficients.length - 1],
    ) as Value;

/** A Chebyshev fit of erf(x)/x in x^2, for x up to 1. */
// biome-ignore format: a table
const ERF_NEAR_ZERO = [
  1.1283791670955126, -0.3761263890318375, 0.11283791670954879, -0.026866170645076792, 0.0052239776248180145,
  -0.000854832698083379, 0.0001205533111164271, -1.4925595266831182e-5, 1.6461000484121368e-6, -1.6350312701054695e-7,
  1.4659775274047436e-8, -1.1372848856791674e-9, 5.957176147748911e-11,
];
/** A Chebyshev fit of (1 + 2x) exp(x^2) erfc(x) in (x - 4)/(x + 4), for x up to 28, where erfc has underflowed. */
// biome-ignore format: a table
const SCALED_TAIL = [
  1.2329951186255526, -0.1396211168405629, 0.01537965210262074, 0.06809705425473732, -0.10103906603635213,
  0.09373283499679412, -0.06633036581152939, 0.03716751556249286, -0.016197734059115006, 0.005031969755895426,
  -0.00075777334141333, -0.00019925550755614952, 0.000150622243948303, -2.4403169244974074e-5, -1.1224789135154701e-5,
  5.7178872846321855e-6, 3.0135049944875397e-7, -8.351619688696847e-7, 6.270727157198311e-8, 1.1534943745754157e-7,
  -7.71541861441783e-9, -1.3670989863347383e-8, -1.8206098680308682e-9,
];

/** erfc(|x|) */
function tailOf<Value>(reals: Reals<Value>, x: Value): Value {
  const { abs, add, subtract, multiply, divide, min, floor, exp } = reals;
  const size = min(abs(x), 28);
  // The square of a short number is exact, which a large exponent needs.
  const short = divide(floor(multiply(size, 1024)), 1024);
  const fall = exp(multiply(subtract(short, size), add(short, size)));
  const scaled = polynomial(reals, SCALED_TAIL, divide(subtract(size, 4), add(size, 4)));
  return multiply(divide(multiply(scaled, fall), add(1, multiply(2, size))), exp(multiply(multiply(-1, short), short)));
}

const erfNearZero = <Value>(reals: Reals<Value>, x: Value): Value =>
  reals.multiply(x, polynomial(reals, ERF_NEAR_ZERO, reals.multiply(x, x)));

export function erf<Value>(reals: Reals<Value>, x: Value): Value {
  const { abs, subtract, multiply, less, choose } = reals;
  const far = (): Value => multiply(subtract(less(0, x), less(x, 0)), subtract(1, tailOf(reals, x)));
  return choose(less(abs(x), 1), () => erfNearZero(reals, x), far);
}

export function erfc<Value>(reals: Reals<Value>, x: Value): Value {
  const { abs, subtract, less, choose } = reals;
  const far = (): Value => {
    const tail = tailOf(reals, x);
    return choose(
      less(x, 0),
      () => subtract(2, tail),
      () => tail,
    );
  };
  return choose(less(abs(x), 0.5), () => subtract(1, erfNearZero(reals, x)), far);
}

/** For a between 0 and 2, by Stirling's series at a + 12. */
function gamma(a: number): number {
  if (a === 1) return 1;
  const z = a + 12;
  const series = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156].reduceRight(
    (sum, coefficient) => sum / (z * z) + coefficient,
  );
  let value = Math.sqrt(2 * Math.PI) * z ** (z - 0.5) * Math.exp(-z) * Math.exp(series / z);
  for (let shift = 11; shift >= 0; shift--) value /= a + shift;
  return value;
}

/** Past this, Hankel's series for an order below 2 reaches rounding level within its terms. */
const HANKEL = { from: 25, terms: 20 };

function besselFar<Value>(reals: Reals<Value>, base: number, steps: number, x: Value): Value {
  const { add, subtract, multiply, divide, sqrt, sin, cos } = reals;
  const inverse = divide(1, x);
  const [squared, size, sine, cosine] = [
    multiply(inverse, inverse),
    sqrt(multiply(2 / Math.PI, inverse)),
    sin(x),
    cos(x),
  ];
  function ofOrder(order: number): Value {
    const [even, odd]: number[][] = [[], []];
    for (let k = 0, term = 1; k < HANKEL.terms; k++) {
      (k % 2 === 0 ? even : odd).push(k % 4 < 2 ? term : -term);
      term *= (4 * order * order - (2 * k + 1) ** 2) / (8 * (k + 1));
    }
    const [p, q] = [polynomial(reals, even, squared), multiply(inverse, polynomial(reals, odd, squared))];
    const [c, s] = [Math.cos, Math.sin].map((part) => part((order / 2 + 1 / 4) * Math.PI));
    const wave = add(
      multiply(cosine, add(multiply(c, p), multiply(s, q))),
      multiply(sine, subtract(multiply(s, p), multiply(c, q))),
    );
    return multiply(size, wave);
  }
  if (steps <= 1) return ofOrder(base + steps);
  // Going up is stable while the order is below x.
  let [before, value] = [ofOrder(base), ofOrder(base + 1)];
  for (let step = 1; step < steps; step++)
    [before, value] = [value, subtract(multiply(multiply(2 * (base + step), inverse), value), before)];
  return value;
}

/** Miller's recurrence, downwards, for J over the first term of its series. That neither overflows nor divides by x. */
function besselNear<Value>(reals: Reals<Value>, base: number, steps: number, x: Value, reach: number): Value {
  const { add, subtract, multiply, divide, power } = reals;
  const half = divide(x, 2);
  const q = multiply(half, half);
  let [above, value, wanted, sum]: (Value | number)[] = [0, 1, 0, 0];
  for (let step = 2 * Math.ceil(reach / 2 + 6 * Math.cbrt(reach)); step >= 0; step--) {
    const order = base + step;
    if (step === steps) wanted = value;
    // Neumann's series of (x/2)^base in these functions gives their common factor.
    const weight = step === 0 ? 1 / (base + 1) : (base + step / 2) / ((step / 2 + 1) * order * (order + 1));
    if (step % 2 === 0) sum = add(value, multiply(multiply(weight, q), sum));
    if (step > 0) [above, value] = [value, subtract(value, multiply(multiply(1 / (order * (order + 1)), q), above))];
  }
  let result = divide(wanted, sum);
  for (let step = 1; step <= steps; step++) result = multiply(result, multiply(1 / (base + step), half));
  return base === 0 ? result : multiply(result, multiply(1 / gamma(base + 1), power(half, base)));
}

/** For a whole order, or any above -1. A negative x needs a whole one. */
export function besselj<Value>(reals: Reals<Value>, order: number, x: Value): Value {
  const { abs, subtract, multiply, less, choose } = reals;
  const isWhole = Number.isInteger(order);
  const steps = isWhole ? Math.abs(order) : Math.max(0, Math.floor(order));
  const [base, size] = isWhole ? [0, abs(x)] : [order - steps, x];
  const reach = Math.max(HANKEL.from, steps + 1);
  const value = choose(
    less(size, reach),
    () => besselNear(reals, base, steps, size, reach),
    () => besselFar(reals, base, steps, size),
  );
  if (!isWhole || steps % 2 === 0) return value;
  return multiply(multiply(Math.sign(order), subtract(1, multiply(2, less(x, 0)))), value);
}

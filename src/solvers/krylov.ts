// BiCGStab (van der Vorst 1992), preconditioned from the right. Unlike GMRES it needs a fixed, small number of fields.

import { abs, type Complex, divide, multiply, negate } from "../complex.js";
import { COMPLEX_BYTES, complexField, copyField, type Field, segmentAddress } from "../fields/field.js";
import { forEachSegment, segmentCount } from "../fields/mesh.js";
import { createSums } from "../parallel/sums.js";
import type { Team } from "../parallel/team.js";
import { createPeaks, ratioOf } from "./peaks.js";

/** A x = b, by collective functions. Points that they never write, such as walls, stay zero and keep their x. */
export interface KrylovSystem {
  /** b - A x */
  residual(target: Field, solution: Field): void;
  apply(target: Field, source: Field): void;
  /** A linear approximation of the inverse of A. It must leave `source` alone. */
  precondition?(target: Field, source: Field): void;
}

/** Both limit max|b - A x| / max|x|. */
export interface KrylovGoal {
  tolerance: number;
  /** Below this, a residual that has stopped falling counts as converged. */
  roundingLevel: number;
}

export interface KrylovOutcome {
  /** How often A was applied to a search direction. */
  products: number;
  /** max|b - A x| / max|x| */
  residual: number;
  converged: boolean;
}

/** Collective. Improves the guess in `solution`, and remembers nothing. */
export type Krylov = (solution: Field, system: KrylovSystem, goal: KrylovGoal) => KrylovOutcome;

const MOST_PRODUCTS = 20_000;
/** A round ends when this many products have not halved its best residual. */
const PATIENCE = 600;
const MOST_FRUITLESS_ROUNDS = 2;
/** The recurrence for the residual cannot be trusted to fall further than this within a round. */
const DEEPEST_FALL = 1e-13;
/** Sleijpen and van der Vorst (1995): a smaller cosine in the minimising step spoils the next coefficients. */
const SMALLEST_COSINE = 0.7;

const times = (z: Complex, factor: number): Complex => ({ re: z.re * factor, im: z.im * factor });
const isUsable = (z: Complex): boolean => abs(z) > 0 && Number.isFinite(abs(z));

/** A factory. The caller may lend it one of its six fields, with zero walls, and use that between solves. */
export function createKrylov(
  team: Team,
  shape: Pick<Field, "width" | "rows">,
  preconditioned = complexField(team, shape),
): Krylov {
  const { addScaled, combine } = team.kernels("vector");
  const { innerProduct } = team.kernels("norms");
  const [residual, shadow, direction, image, residualImage] = Array.from({ length: 5 }, () =>
    complexField(team, shape),
  );
  const sums = createSums(team, segmentCount(shape), 2);
  const peaks = createPeaks(team);

  function peaksOf(a: Field, b: Field): [number, number] {
    forEachSegment(team, shape, (segment) =>
      peaks.raise(segmentAddress(a, segment), segmentAddress(b, segment), segment.count),
    );
    return peaks.take();
  }

  function dot(a: Field, b: Field): Complex {
    forEachSegment(team, shape, (segment, index) => {
      innerProduct(sums.slot(index), segmentAddress(a, segment), segmentAddress(b, segment), segment.count);
    });
    const [re, im] = sums.total();
    return { re, im };
  }

  /** target = a + factor b, on this thread's segments. No barrier follows. */
  function setSum(target: Field, a: Field, { re, im }: Complex, b: Field): void {
    forEachSegment(team, shape, (segment) => {
      const [sum, first, second] = [target, a, b].map((field) => segmentAddress(field, segment));
      addScaled(sum, first, re, im, second, segment.count);
    });
  }

  function normaliseResidual(scale: number): void {
    forEachSegment(team, shape, (segment) => {
      const values = segmentAddress(residual, segment);
      combine(values, 1 / scale, values, 0, values, segment.count * COMPLEX_BYTES);
    });
  }

  /** The step along `residualImage` that leaves the least residual, lengthened where that is too short. */
  function minimisingStep(): Complex {
    const overlap = dot(residualImage, residual);
    const squaredImage = dot(residualImage, residualImage).re;
    const cosine = abs(overlap) / Math.sqrt(squaredImage * dot(residual, residual).re);
    return times(overlap, Math.max(1, SMALLEST_COSINE / cosine) / squaredImage);
  }

  /**
   * Iterates until the recurrence claims the tolerance, stalls or breaks down, and returns the products spent. It works
   * on the residual over `scale`, so that no inner product underflows.
   */
  function round(solution: Field, system: KrylovSystem, scale: number, tolerance: number, budget: number): number {
    let products = 0;
    let best = 1;
    let productsAtBest = 0;

    function search(target: Field, source: Field): Field {
      system.precondition?.(preconditioned, source);
      const searched = system.precondition ? preconditioned : source;
      system.apply(target, searched);
      products++;
      return searched;
    }

    /** Returns whether to go on. */
    function move(step: Complex, along: Field, imageOfIt: Field): boolean {
      if (!isUsable(step)) return false;
      setSum(solution, solution, times(step, scale), along);
      setSum(residual, residual, negate(step), imageOfIt);
      const [left, size] = peaksOf(residual, solution);
      if (left < best / 2) [best, productsAtBest] = [left, products];
      const goal = Math.max(DEEPEST_FALL, (tolerance * size) / scale);
      return left > goal && products < Math.min(budget, productsAtBest + PATIENCE);
    }

    normaliseResidual(scale);
    copyField(team, shadow, residual);
    copyField(team, direction, residual);
    let rho = dot(shadow, residual);
    for (;;) {
      const first = search(image, direction);
      const alpha = divide(rho, dot(shadow, image));
      if (!move(alpha, first, image)) return products;
      const second = search(residualImage, residual);
      const omega = minimisingStep();
      if (!move(omega, second, residualImage)) return products;

      const nextRho = dot(shadow, residual);
      const beta = multiply(divide(nextRho, rho), divide(alpha, omega));
      if (!isUsable(beta)) return products;
      rho = nextRho;
      setSum(direction, direction, negate(omega), image);
      setSum(direction, residual, beta, direction);
      team.barrier();
    }
  }

  return (solution, system, { tolerance, roundingLevel }) => {
    let products = 0;
    let best = Number.POSITIVE_INFINITY;
    let fruitlessRounds = 0;
    for (;;) {
      // Only the true residual decides.
      system.residual(residual, solution);
      const [scale, size] = peaksOf(residual, solution);
      const relative = ratioOf([scale, size]);
      const stalled = !(scale < best / 2);
      const converged = relative <= tolerance || (stalled && relative <= roundingLevel);
      if (stalled) fruitlessRounds++;
      const hopeless = !Number.isFinite(scale) || fruitlessRounds > MOST_FRUITLESS_ROUNDS || products >= MOST_PRODUCTS;
      if (converged || hopeless) return { products, residual: relative, converged };
      best = Math.min(best, scale);
      products += round(solution, system, scale, Math.max(tolerance, Number.EPSILON) / 2, MOST_PRODUCTS - products);
    }
  };
}

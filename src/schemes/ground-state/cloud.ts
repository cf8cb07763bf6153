// A smooth cloud of about the right size, and the patterns that the starts print on it.
import type { Complex } from "../../complex.js";
import { density, minus, over, plus, type Real, real, square, times, type Value } from "../../fields/algebra.js";
import { coordinate, cos, exp, min, scalarInput, sin, sqrt } from "../../fields/formulas/graph.js";
import { assign, compilePass, integrate, type Statements } from "../../fields/pass.js";
import { atStart } from "./bands.js";
import type { Descent } from "./descent.js";
import { gaugeField } from "./gauge.js";
import { betweenWalls } from "./guess.js";
import { createScaling, type Numbers, type Search, spheresOf, total } from "./lists.js";
import type { Parts } from "./step.js";
import type { Plane } from "./vortices.js";

/** Means over the density, by axis. */
export interface Cloud {
  centre: Numbers;
  /** Standard deviations. */
  widths: Numbers;
  /** A + A', as gauge.ts has it, and the slopes of each of its parts along each axis. */
  gauge: Numbers;
  gaugeSlopes: readonly Numbers[];
}

export interface Wave {
  k: Numbers;
  /** By component. */
  amplitudes: readonly Complex[];
}

/** Collectives that act on u. */
interface Shapes {
  measure(): Cloud;
  fill(): Cloud;
  /** Multiplies by a sum of waves. A real field takes the size of its real part. */
  superpose(cloud: Cloud, waves: readonly Wave[]): void;
  addVortices(plane: Plane, sites: readonly Numbers[], core: number): void;
  putAtCore(cloud: Cloud, component: number): void;
  /** Gives u the phase that takes up all of the gauge field but its curl. */
  followGauge(cloud: Cloud): void;
}

const phaseFactor = (angle: Real): Complex<Real> => ({ re: cos(angle), im: sin(angle) });

/** A factory for a pass that takes lists of these lengths. */
function compileOnVectors(search: Search, lengths: Numbers, build: (...lists: Real[][]) => Statements) {
  let count = 0;
  const lists = lengths.map((length) => Array.from({ length }, () => scalarInput(count++)));
  const pass = compilePass<Real[]>(search, () => build(...lists), { once: true });
  return (...numbers: Numbers[]): Numbers => pass(...numbers.flat());
}

/** Gives a collective that fills the traps up to the depth of least energy. */
function createFilling(
  search: Search,
  { u, pointwise: { traps } }: Parts,
  descent: Descent,
  numbers: Record<string, number>,
): () => void {
  const { problem, bands } = search;
  const { masses } = spheresOf(search);
  const scaleToMass = createScaling(search, u);
  const setDepth = compileOnVectors(search, [1], ([depth]) =>
    traps.map(({ heights }, m) =>
      assign(
        u[m],
        betweenWalls(problem.axes, over(1, plus(1, square(square(square(min(over(heights, depth), 1e30))))))),
      ),
    ),
  );
  // Vortices will take up this part of a real cloud's kinetic energy.
  const measureGauge = compileOnVectors(search, [], () => {
    const ofComponents = problem.equation.byComponent.map(({ kinetic }, m) =>
      times(Math.abs(atStart(kinetic)), density(u[m]), density(gaugeField(problem, m))),
    );
    return integrate(plus(0, ...ofComponents));
  });

  function fillTo(depth: number): void {
    setDepth([depth]);
    scaleToMass();
  }

  function energyAt(depth: number): number {
    fillTo(depth);
    descent.start();
    const { kinetic, height, interaction } = descent.evaluation();
    return total(masses.map((mass, at) => mass * (kinetic[at] + height[at] + interaction[at] / 2))) - measureGauge()[0];
  }

  /** From wide to narrow, so that g meets no density far above the state's. */
  function bestDepth(): number {
    let depth = Math.max(
      bands.lowestMode,
      Math.min(2 * Math.max(...traps.map(({ top }) => top)), 30 * bands.topKinetic),
    );
    const energies = [energyAt(depth)];
    for (; depth > bands.lowestMode; depth /= 2) {
      energies.unshift(energyAt(depth / 2));
      const [narrower, here, wider] = energies;
      if (narrower > here)
        return wider === undefined ? depth : depth * 2 ** ((narrower - wider) / (2 * (narrower - 2 * here + wider)));
    }
    return depth;
  }

  return () => {
    numbers.cloud_depth ??= bestDepth();
    fillTo(numbers.cloud_depth);
  };
}

/** A factory. It keeps its state in `numbers`. */
export function createShapes(search: Search, parts: Parts, descent: Descent, numbers: Record<string, number>): Shapes {
  const { problem, isComplex } = search;
  const { u, spare } = parts;
  const { axes } = problem;
  const [dimensions, count] = [axes.length, u.length];
  const A = gaugeField(problem, 0);
  const offsets = (from: Real[]): Real[] => axes.map(({ name }, axis) => minus(coordinate(name), from[axis]));
  const dot = (a: Real[], b: Real[]): Real => plus(0, ...a.map((part, axis) => times(part, b[axis])));
  const moments = (weights: Real[]): Statements => weights.map((weight) => integrate(times(weight, density(u))));

  const fill = createFilling(search, parts, descent, numbers);
  const firstMoments = compileOnVectors(search, [], () => moments([1, ...offsets(axes.map(() => 0)), ...A]));
  const secondMoments = compileOnVectors(search, [dimensions], (centre) =>
    moments([
      ...offsets(centre).map(square),
      ...A.flatMap((part) => offsets(centre).map((offset) => times(part, offset))),
    ]),
  );
  const clearSum = compileOnVectors(search, [], () => assign(spare, 0));
  const addWave = compileOnVectors(search, [dimensions, dimensions, count, count], (centre, k, re, im) =>
    spare.map((sum, m) =>
      assign(sum, plus(sum, times({ re: re[m], im: im[m] }, phaseFactor(dot(k, offsets(centre)))))),
    ),
  );
  const factorOf = (sum: Value): Value => (isComplex ? sum : sqrt(square(real(sum))));
  const takeSum = compileOnVectors(search, [], () => assign(u, times(spare.map(factorOf), u)));
  const addVortex = compileOnVectors(search, [dimensions, dimensions, dimensions, 1], (site, first, second, [core]) => {
    const [re, im] = [first, second].map((direction) => dot(direction, offsets(site)));
    return isComplex && assign(u, times(over({ re, im }, sqrt(plus(square(re), square(im), square(core)))), u));
  });
  const addBump = compileOnVectors(search, [dimensions, dimensions, count, count], (centre, widths, base, height) => {
    const bump = exp(times(-1 / dimensions, density(over(offsets(centre), widths))));
    return assign(u, times(plus(base, times(height, bump)), u));
  });
  // The integral of A from the centre, by the trapezoid rule, which is exact in a uniform field.
  const addGauge = compileOnVectors(search, [dimensions, dimensions], (centre, mean) => {
    const middle = A.map((part, axis) => times(1 / 2, plus(part, mean[axis])));
    return A.some((part) => part !== 0) && assign(u, times(phaseFactor(dot(middle, offsets(centre))), u));
  });

  function measure(): Cloud {
    const [mass, ...first] = firstMoments();
    const [centre, gauge] = [0, dimensions].map((from) =>
      first.slice(from, from + dimensions).map((each) => each / mass),
    );
    const second = secondMoments(centre).map((each) => each / mass);
    const widths = axes.map(({ spacing }, axis) => Math.max(spacing, Math.sqrt(second[axis])));
    const gaugeSlopes = A.map((_, part) =>
      widths.map((width, axis) => second[(part + 1) * dimensions + axis] / width ** 2),
    );
    return { centre, widths, gauge, gaugeSlopes };
  }

  return {
    measure,
    fill() {
      fill();
      return measure();
    },
    superpose({ centre }, waves) {
      clearSum();
      for (const { k, amplitudes } of waves)
        addWave(
          centre,
          k,
          amplitudes.map(({ re }) => re),
          amplitudes.map(({ im }) => im),
        );
      takeSum();
    },
    addVortices(plane, sites, core) {
      const directions = plane.map((along) => axes.map((_, axis) => Number(axis === along)));
      for (const site of sites) addVortex(site, ...directions, [core]);
    },
    putAtCore({ centre, widths }, component) {
      addBump(
        centre,
        widths,
        u.map((_, m) => (m === component ? 0.03 : 0.3)),
        u.map((_, m) => (m === component ? 1 : -0.27)),
      );
    },
    followGauge: ({ centre, gauge }) => void addGauge(centre, gauge),
  };
}

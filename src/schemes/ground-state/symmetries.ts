// A vortex or a dark soliton is a saddle of the energy, on which only its symmetry holds the search. Rounding errors break
// that symmetry, and grow faster than the residual falls. So each direction is given the symmetries of the guess.
import { cross, density, imaginary, overlap, plus, type Real, real, times } from "../../fields/algebra.js";
import type { Level } from "../../fields/field.js";
import { coordinate, equal, select } from "../../fields/formulas/graph.js";
import { assign, integrate } from "../../fields/pass.js";
import { createMirror, type GridMap } from "../../operators/mirror.js";
import type { Axis } from "../../problem/problem.js";
import { compileOnLists, type Fields, type Numbers, named, type Search, total } from "./lists.js";

/** Reverses some axes, perhaps exchanges x and y, and perhaps conjugates. Each component may take a constant phase too. */
interface Symmetry {
  signs: readonly number[];
  swaps: boolean;
  conjugates: boolean;
}

/** Both are collective. */
interface Symmetries {
  /** Finds those of u, and makes them exact. Tells whether it has any. */
  find(): boolean;
  /** `precondition` sets z. Makes that symmetric, and gives <r, z>. */
  keep(precondition: () => number): number;
}

/** The share of the mass by which a symmetric guess may differ from its image. */
const MOST_ASYMMETRY = 1e-12;
/** A symmetry that takes more than this share of the slope is not one of the equation, and is given up. */
const MOST_LOSS = 0.5;

/** Those that exchange x and y come last. A mean over each in turn is then a mean over the whole group. */
function candidatesFor([x, y, ...rest]: readonly Axis[]): Symmetry[] {
  const reversals = [x, ...(y ? [y] : []), ...rest].reduce<number[][]>(
    (list) => [1, -1].flatMap((sign) => list.map((signs) => [...signs, sign])),
    [[]],
  );
  const isSquare = y?.intervals === x.intervals && y.spacing === x.spacing && y.boundary === x.boundary;
  return [false, ...(isSquare ? [true] : [])]
    .flatMap((swaps) => reversals.flatMap((signs) => [false, true].map((conjugates) => ({ signs, swaps, conjugates }))))
    .slice(1);
}

/** Enough of them to give all the others as products. */
function generatorsOf(symmetries: readonly Symmetry[]): Symmetry[] {
  const codeOf = ({ signs, conjugates }: Symmetry): number =>
    signs.reduce((code, sign) => 2 * code + Number(sign < 0), Number(conjugates));
  const products = [0];
  const reversals = symmetries.filter((symmetry) => {
    if (symmetry.swaps || products.includes(codeOf(symmetry))) return false;
    return products.push(...products.map((code) => code ^ codeOf(symmetry)));
  });
  return [...reversals, ...symmetries.filter(({ swaps }) => swaps).slice(0, 1)];
}

/** A factory, for complex fields. It keeps its state in `numbers`, and overwrites `work`. */
export function createSymmetries(
  search: Search,
  { u, r, z, work }: Record<"u" | "r" | "z" | "work", Fields>,
  numbers: Record<string, number>,
): Symmetries {
  const { axes } = search.problem;
  const mirror = createMirror(search);
  const candidates = candidatesFor(axes);
  const heldKey = (symmetry: Symmetry): string => `symmetry_${candidates.indexOf(symmetry)}`;
  const phaseKeys = (symmetry: Symmetry): string[] => Object.keys(named(search, `${heldKey(symmetry)}_phase`, u));
  /** Twice the index of the centre. */
  const centreKey = ({ name }: Axis): string => `symmetry_centre_${name}`;

  // Where the box wraps round a point is its own image, and a guess such as tanh(x) need not be odd.
  const offSeam = axes.reduce<Real>(
    (mask, { name, from, boundary }) =>
      boundary === "periodic" ? select(equal(coordinate(name), from), 0, mask) : mask,
    1,
  );
  const imageOf = (m: number, sign: Real[]) => ({ re: real(work[m]), im: times(sign[m], imaginary(work[m])) });
  const measureCentre = compileOnLists(search, () =>
    u.map((own) =>
      [1, ...axes.map(({ name }) => coordinate(name))].map((weight) => integrate(times(offSeam, weight, density(own)))),
    ),
  );
  const compare = compileOnLists(search, (sign) =>
    u.map((own, m) => [overlap, cross].map((part) => integrate(times(offSeam, part(imageOf(m, sign), own))))),
  );
  const averaging = (fields: Fields, against: Fields) =>
    compileOnLists(search, (sign, cos, sin) =>
      fields.map((own, m) => [
        assign(own, times(0.5, plus(own, times({ re: cos[m], im: sin[m] }, imageOf(m, sign))))),
        integrate(overlap(against[m], own)),
      ]),
    );
  const [averageState, averageDirection] = [averaging(u, u), averaging(z, r)];

  function mapOf({ signs, swaps }: Symmetry): GridMap {
    return axes.map((axis, index) => {
      const from = swaps && index < 2 ? 1 - index : index;
      const sign = signs[index];
      return { from, sign, offset: (numbers[centreKey(axis)] - sign * numbers[centreKey(axes[from])]) / 2 };
    });
  }

  /** Into `work`. Gives the sign that its imaginary parts are yet to take. */
  function reflect(fields: Fields, symmetry: Symmetry): Numbers {
    for (const [m, field] of (fields as Level).entries()) mirror((work as Level)[m], field, mapOf(symmetry));
    return fields.map(() => (symmetry.conjugates ? -1 : 1));
  }

  function average(pass: typeof averageState, fields: Fields, symmetry: Symmetry): number {
    const phases = phaseKeys(symmetry).map((key) => numbers[key]);
    return total(pass(reflect(fields, symmetry), phases.map(Math.cos), phases.map(Math.sin))[0]);
  }

  const held = (): Symmetry[] => generatorsOf(candidates.filter((symmetry) => numbers[heldKey(symmetry)]));

  function find(): boolean {
    const [mass, ...moments] = measureCentre().map(total);
    for (const [index, axis] of axes.entries()) {
      const ofDensity = Math.round((2 * (moments[index] / mass - axis.from)) / axis.spacing) || 0;
      numbers[centreKey(axis)] = axis.boundary === "periodic" ? ofDensity : axis.intervals;
    }
    for (const symmetry of candidates.filter((each) => mapOf(each).every(({ offset }) => Number.isInteger(offset)))) {
      const [re, im] = compare(reflect(u, symmetry));
      if (!(total(re.map((part, m) => Math.hypot(part, im[m]))) > (1 - MOST_ASYMMETRY) * mass)) continue;
      numbers[heldKey(symmetry)] = 1;
      for (const [m, key] of phaseKeys(symmetry).entries()) numbers[key] = Math.atan2(im[m], re[m]) + 0;
    }
    for (const symmetry of held()) average(averageState, u, symmetry);
    return held().length > 0;
  }

  function keep(precondition: () => number): number {
    let slope = precondition();
    for (const symmetry of held()) {
      const kept = average(averageDirection, z, symmetry);
      if (kept < (1 - MOST_LOSS) * slope) {
        numbers[heldKey(symmetry)] = 0;
        return keep(precondition);
      }
      slope = kept;
    }
    return slope;
  }

  return { find, keep };
}

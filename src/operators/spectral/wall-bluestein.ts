import type { Address } from "../../backend/memory.js";
import { type Complex, ONE, scale, ZERO } from "../../complex.js";
import { COMPLEX_BYTES } from "../../fields/field.js";
import { complexTable } from "../../fields/tables.js";
import { chirpOf } from "./bluestein.js";
import type { WallFilter, WallTransform } from "./fft.js";
import { createGather, mirrorSign } from "./gather.js";
import type { LineGroup } from "./line-group.js";

type Transform = WallTransform["forward"];

/** A cosine and a sine transform, in that order, on more than 2n intervals. */
interface Padded {
  intervals: number;
  transforms: readonly WallTransform[];
}

/**
 * The sine (`odd`) or cosine transform on any n intervals, by the convolutions of bluestein.ts. The chirp is even, so
 * they keep the line's symmetry, and a sine or cosine transform of half the padded length can carry them out.
 */
export function createWallBluestein(
  group: LineGroup,
  n: number,
  odd: boolean,
  { intervals, transforms }: Padded,
): WallTransform {
  const { team } = group;
  const { multiply } = team.kernels("transform");
  const { clear } = team.kernels("vector");
  const points = intervals + 1;
  const work = group.buffer(points * COMPLEX_BYTES);
  const [own, ownPadded] = [group.strip(n + 1), group.strip(points)];
  const chirp = (j: number, sign: number): Complex => {
    const { re, im } = chirpOf(j, 4 * n);
    return { re, im: sign * im };
  };

  function times(target: Address, source: Address, factors: Address, { from, to } = own): void {
    const start = from * COMPLEX_BYTES;
    multiply(target + start, source + start, factors + start, to - from);
  }

  // A spike at 0 has the coefficients 1, so its transform shows the signs that the padded transforms leave on theirs.
  const signs = complexTable(team, points, (j) => ({ re: j === 0 ? 1 / (2 * intervals) : 0, im: 0 }));
  team.setUp(() => group.once(() => transforms[0].forward(signs, signs)));

  /** Turns a kernel, given by lag, into the table that convolves with it. */
  function transformKernel(kernel: Address, isOdd: boolean): void {
    transforms[Number(isOdd)].forward(kernel, kernel);
    times(kernel, kernel, signs, ownPadded);
    group.barrier();
  }

  /** target = factor (kernel * (factor source)), for a source and a target of the given symmetries. */
  function convolution(
    filter: WallFilter,
    oddSource: boolean,
    oddTarget: boolean,
    factor: (j: number) => Complex,
  ): Transform {
    const scaled = (weight: (j: number) => number): Address =>
      complexTable(team, n + 1, (j) => scale(factor(j), weight(j)));
    // The last point of an even line stands at both n and -n.
    const before = scaled((j) => (j === n ? 0.5 : 1));
    const after = scaled((j) => mirrorSign(j, n, oddTarget));
    const used = oddSource ? n : n + 1;
    const [values, padding] = [group.strip(used), group.strip(points - used)];
    return (target, source) => {
      times(work, source, before, values);
      clear(work + (used + padding.from) * COMPLEX_BYTES, (padding.to - padding.from) * COMPLEX_BYTES);
      group.barrier();
      filter.apply(work, work);
      times(target, work, after);
      group.barrier();
    };
  }

  function chirpTransform(sign: number, isOdd: boolean): Transform {
    const kernel = complexTable(team, points, (lag) => (lag <= 2 * n ? chirp(lag, -sign) : ZERO));
    const filter = transforms[Number(isOdd)].createFilter(kernel);
    team.setUp(() => {
      group.once(() => transformKernel(kernel, false));
      filter.prepare(false);
    });
    return convolution(filter, isOdd, isOdd, (j) => chirp(j, sign));
  }

  // These pairs are indexed by whether the table is odd.
  const inverses = [false, true].map((isOdd) => chirpTransform(-1, isOdd));
  const spreadLags = [false, true].map((isOdd) =>
    createGather(
      group,
      points,
      (lag) => Math.max(0, Math.min(lag, 2 * n - lag)),
      (lag) => (lag <= 2 * n ? mirrorSign(lag, n, isOdd) : 0),
    ),
  );

  function createFilter(table: Address): WallFilter {
    const kernel = team.allocate(points * COMPLEX_BYTES);
    const filter = transforms[Number(odd)].createFilter(kernel);
    const applications = [odd, !odd].map((oddTarget) => convolution(filter, odd, oddTarget, () => ONE));
    let application = applications[0];
    return {
      prepare(oddTable) {
        application = applications[Number(oddTable)];
        group.once(() => {
          inverses[Number(oddTable)](work, table);
          spreadLags[Number(oddTable)].line(kernel, work);
          transformKernel(kernel, oddTable);
        });
        filter.prepare(oddTable);
      },
      apply: (target, source) => application(target, source),
    };
  }

  return {
    mode: (position) => position,
    forward: chirpTransform(1, odd),
    inverse: inverses[Number(odd)],
    createFilter,
  };
}

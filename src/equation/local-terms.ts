import type { Address } from "../backend/memory.js";
import { createCoefficient } from "../fields/coefficient.js";
import { createDensity } from "../fields/density.js";
import { type Field, REAL_BYTES, segmentAddress } from "../fields/field.js";
import { forEachSegment, SEGMENT_POINTS, type Segment } from "../fields/mesh.js";
import { createNonlinearity } from "../fields/nonlinearity.js";
import type { Context } from "../schemes/scheme.js";
import type { PotentialRange } from "../stepping/stability.js";

/**
 * The terms without derivatives, one segment at a time. An address that a method returns holds a row of real values until
 * that method's next call; 0 stands for a term that the equation lacks.
 */
export interface LocalTerms {
  density(components: readonly Field[], segment: Segment): Address;
  /** g(rho) */
  nonlinearity(segment: Segment, t: number, rho: Address): Address;
  /** W = V + g + b L. Its `re` is never 0. */
  potential(segment: Segment, t: number, g: Address, longWave: Field | undefined): { re: Address; im: Address };
  /** target += (re + i im) f */
  addSource(target: Address, re: number, im: number, segment: Segment, t: number): void;
  /** slopes += -i (W u + f) for each component u. Returns the imaginary part of W. */
  addSlopes(
    slopes: readonly Field[],
    components: readonly Field[],
    segment: Segment,
    t: number,
    rho: Address,
    longWave: Field | undefined,
  ): Address;
  /** Collective. The values of W for these fields, at times spread over the run. */
  range(components: readonly Field[], longWave: Field | undefined): PotentialRange;
}

const SAMPLED_TIMES = 9;
const NO_ROW = { re: 0, im: 0 };

export function createLocalTerms({ team, problem, mesh }: Context): LocalTerms {
  const { equation, time } = problem;
  const { combine } = team.kernels("vector");
  const kernels = team.kernels("explicit");
  const density = createDensity(team);
  const external = equation.potential && createCoefficient(team, mesh, equation.potential);
  const source = equation.source && createCoefficient(team, mesh, equation.source);
  const g = equation.nonlinearity && createNonlinearity(team, mesh, equation.nonlinearity);
  const coupling = equation.longWave?.coupling ?? 0;
  const zeros = team.allocate(SEGMENT_POINTS * REAL_BYTES);
  const sum = team.scratch(SEGMENT_POINTS * REAL_BYTES);

  const nonlinearity: LocalTerms["nonlinearity"] = (segment, t, rho) => g?.values(segment, t, rho) ?? 0;

  const potential: LocalTerms["potential"] = (segment, t, nonlinear, longWave) => {
    const bytes = segment.count * REAL_BYTES;
    const v = external?.values(segment, t) ?? NO_ROW;
    let re = v.re || nonlinear || zeros;
    if (v.re && nonlinear) {
      combine(sum, 1, v.re, 1, nonlinear, bytes);
      re = sum;
    }
    if (longWave) {
      combine(sum, 1, re, coupling, segmentAddress(longWave, segment), bytes);
      re = sum;
    }
    return { re, im: v.im };
  };

  function range(components: readonly Field[], longWave: Field | undefined): PotentialRange {
    const varies = external?.dependsOnTime || equation.nonlinearity?.variables.includes("t");
    const duration = time.kind === "ground-state" ? 0 : time.end - time.start;
    let least = Number.POSITIVE_INFINITY;
    let most = Number.NEGATIVE_INFINITY;
    let squaredSize = 0;
    for (let sample = 0; sample < (varies ? SAMPLED_TIMES : 1); sample++) {
      const t = time.start + (duration * sample) / (SAMPLED_TIMES - 1);
      forEachSegment(team, mesh, (segment) => {
        const w = potential(segment, t, nonlinearity(segment, t, density(components, segment)), longWave);
        const [re, im] = [w.re, w.im || zeros].map((row) => team.doubles(row, segment.count));
        for (let j = 0; j < segment.count; j++) {
          least = Math.min(least, re[j]);
          most = Math.max(most, re[j]);
          squaredSize = Math.max(squaredSize, re[j] ** 2 + im[j] ** 2);
        }
      });
    }
    return { least: -team.max(-least), most: team.max(most), size: Math.sqrt(team.max(squaredSize)) };
  }

  const addSource: LocalTerms["addSource"] = (target, re, im, segment, t) => {
    const f = source?.values(segment, t);
    if (f) kernels.addSource(target, re, im, f.re, f.im, segment.count);
  };

  const addSlopes: LocalTerms["addSlopes"] = (slopes, components, segment, t, rho, longWave) => {
    const w = potential(segment, t, nonlinearity(segment, t, rho), longWave);
    for (let m = 0; m < components.length; m++) {
      const slope = segmentAddress(slopes[m], segment);
      const u = segmentAddress(components[m], segment);
      if (w.re !== zeros) kernels.addPotential(slope, w.re, u, segment.count);
      if (w.im) kernels.addGain(slope, w.im, u, segment.count);
      addSource(slope, 0, -1, segment, t);
    }
    return w.im;
  };

  return { density, nonlinearity, potential, addSource, addSlopes, range };
}

import type { Address } from "../../backend/memory.js";
import type { Coefficient } from "../../fields/coefficient.js";
import { COMPLEX_BYTES, type Field, REAL_BYTES } from "../../fields/field.js";
import { scratchRow } from "../../fields/formulas/places.js";
import type { Mesh, Segment } from "../../fields/mesh.js";
import { createNonlinearity, type Nonlinearity } from "../../fields/nonlinearity.js";
import type { Team } from "../../parallel/team.js";
import type { Equation } from "../../problem/problem.js";
import { createGaussCoefficient } from "./data.js";
import { type Cells, forEachPiece, gaussMesh, scratchField } from "./layout.js";
import { createSampler, type Sampler } from "./sampler.js";

/** The values that W takes. */
export interface Range {
  least: number;
  most: number;
  /** The largest size of the imaginary part. */
  imaginary: number;
}

export interface Product {
  band: number;
  t: number;
  /** The coefficients of the part of W that the field itself makes, if any. */
  induced: Field | undefined;
  shift: number;
  withSource: boolean;
}

/** The terms that act point by point, each as a projection Pr by the one Gauss rule. They work on one band. */
export interface LocalTerms {
  /** The rule's points, in runs, with the parts that the terms are made of. */
  mesh: Mesh;
  potential?: Coefficient;
  nonlinearity?: Nonlinearity;
  complexSampler: Sampler;
  realSampler: Sampler;
  /** target = Pr((V + induced - shift) w + f) */
  multiply(target: Field, w: Field, product: Product): void;
  forgetRange(): void;
  /** Collective. The range of V + induced in the calls of `multiply` since `forgetRange`. */
  takeRange(): Range;
  /** target = Pr(|u|^2) */
  projectDensity(target: Field, u: Field): void;
  /** target = Pr(g(|u|^2)) */
  projectNonlinearity(target: Field, u: Field, band: number, t: number): void;
}

export function createLocalTerms(team: Team, cells: Cells, equation: Equation): LocalTerms {
  const { applyPotential, widenRange } = team.kernels("cells");
  const { combine, copy, density, interleave } = team.kernels("vector");
  const points = cells.degree + 2;
  const mesh = gaussMesh(cells, points, "runs");
  const potential = equation.potential && createGaussCoefficient(team, cells, mesh, equation.potential);
  const source = equation.source && createGaussCoefficient(team, cells, mesh, equation.source);
  const nonlinearity = equation.nonlinearity && createNonlinearity(team, mesh, equation.nonlinearity);
  const complexSampler = createSampler(team, cells, COMPLEX_BYTES);
  const realSampler = createSampler(team, cells, REAL_BYTES);
  const rho = scratchField(team, mesh.width, 1, REAL_BYTES).address;
  const [zeros, sum] = [scratchRow(team), scratchRow(team)];
  const sourceValues = scratchField(team, mesh.width, 1, COMPLEX_BYTES).address;
  // Pairs (-least, greatest), for the real part and then the imaginary one.
  const ranges = team.scratch(2 * COMPLEX_BYTES);
  const forgetRange = (): void => void team.doubles(ranges, 4).set([-Infinity, -Infinity, 0, 0]);

  function multiplyPiece(values: Address, induced: Address, segment: Segment, { t, shift, withSource }: Product): void {
    const { count } = segment;
    const given = potential?.values(segment, t);
    if (given && induced) combine(sum, 1, given.re, 1, induced, count * REAL_BYTES);
    const re = given && induced ? sum : (given?.re ?? (induced || zeros));
    widenRange(ranges, re, count);
    if (given?.im) widenRange(ranges + COMPLEX_BYTES, given.im, count);
    applyPotential(values, values, re, given?.im ?? 0, shift, count);
    if (!source || !withSource) return;
    const f = source.values(segment, t);
    interleave(sourceValues, f.re, f.im, count);
    combine(values, 1, values, 1, sourceValues, count * COMPLEX_BYTES);
  }

  function projectFromDensity(target: Field, u: Field, change?: (point: number) => void): void {
    complexSampler.open(u);
    for (let point = 0; point < points; point++) {
      density(rho, complexSampler.valuesAt(point), mesh.width, false);
      change?.(point);
      realSampler.put(point, rho);
    }
    realSampler.close(target);
  }

  return {
    mesh,
    potential,
    nonlinearity,
    complexSampler,
    realSampler,
    multiply(target, w, product) {
      complexSampler.open(w);
      if (product.induced) realSampler.open(product.induced);
      for (let point = 0; point < points; point++) {
        const values = complexSampler.valuesAt(point);
        const induced = product.induced ? realSampler.valuesAt(point) : 0;
        forEachPiece(mesh, product.band * points + point, (segment) => {
          multiplyPiece(
            values + segment.start * COMPLEX_BYTES,
            induced && induced + segment.start * REAL_BYTES,
            segment,
            product,
          );
        });
        complexSampler.put(point, values);
      }
      complexSampler.close(target);
    },
    forgetRange,
    takeRange() {
      const [below, most, ...imaginary] = [...team.doubles(ranges, 4)].map((value) => team.max(value));
      return { least: -below, most, imaginary: Math.max(...imaginary) };
    },
    projectDensity: (target, u) => projectFromDensity(target, u),
    projectNonlinearity(target, u, band, t) {
      projectFromDensity(target, u, (point) =>
        forEachPiece(mesh, band * points + point, (segment) => {
          const piece = rho + segment.start * REAL_BYTES;
          copy(piece, nonlinearity?.values(segment, t, piece) ?? zeros, segment.count * REAL_BYTES);
        }),
      );
    },
  };
}

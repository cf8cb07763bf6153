import { type Complex, multiply } from "../../complex.js";
import { COMPLEX_BYTES, type Field, pointAddress } from "../../fields/field.js";
import { createLineTransform } from "../../operators/spectral/line.js";
import type { Team } from "../../parallel/team.js";
import { type ImplicitSystem, unknownsOf } from "../implicit-system.js";
import { createColumnSolver } from "../tridiagonal/columns.js";
import {
  type LineOperator,
  lineOperator,
  normalForm,
  type Stencil,
  scaled,
  stencilOf,
} from "../tridiagonal/stencil.js";

/** Work on a block of rows while it is in the cache. Dirichlet wall rows are left out. */
export interface RowHooks {
  /** Fills these rows of the right side. */
  before?(from: number, to: number): void;
  /** Sees one row of the solution. Every `before` has finished by then. */
  after?(row: number): void;
  /** A collective that takes the place of the last barrier. */
  finish?(): void;
}

/** The inverse of K for a constant W and zero walls. Its methods are collective. */
export interface TransformInverse {
  setPotential(value: Complex): void;
  /** The two fields may be one. Dirichlet points of the right side are ignored, and those of the solution zeroed. */
  solve(solution: Field, rightSide: Field, hooks?: RowHooks): void;
}

/** T^-1 (2M - T) for the line T. Both are tridiagonal, so M is a multiple of T plus a multiple of the identity. */
function reflectionOf({ m }: LineOperator, line: Stencil, factor: number): Stencil {
  const { q, scale } = normalForm(line);
  const rest = { re: 2 * factor * (1 - 2 * m - m * q.re), im: -2 * factor * m * q.im };
  const keep = { re: factor * (2 * m * scale.re - 1), im: factor * 2 * m * scale.im };
  return { ...line, blend: { scale: multiply(rest, scale), keep } };
}

/**
 * A factory. A sine or Fourier transform of the rows leaves one tridiagonal system for each column. With `reflects`,
 * a solve applies K^-1 (2M - K), a whole Crank-Nicolson step, at the same cost.
 */
export function createTransformInverse(team: Team, system: ImplicitSystem, reflects = false): TransformInverse {
  const { axes, space, kinetic, weight } = system;
  const [x, y] = axes;
  const { clear } = team.kernels("vector");
  const transform = createLineTransform(team, x);
  const alongY = lineOperator(space, kinetic, weight, y.spacing);
  const rows = unknownsOf(y);
  let potential: Complex | undefined;

  /** For one wave along x, Lx is a number, and the kinetic energy along x acts as a potential. */
  function stencil(column: number): Stencil {
    const { re = 0, im = 0 } = potential ?? {};
    const curvature = 4 * Math.sin((Math.PI * transform.mode(column)) / transform.period) ** 2;
    const mass = space === "compact" ? 1 - curvature / 12 : 1;
    const line = stencilOf(alongY, { re: re + (kinetic * curvature) / (mass * x.spacing ** 2), im });
    if (reflects) return reflectionOf(alongY, line, 1 / transform.period);
    return scaled(line, { re: mass * transform.period, im: 0 });
  }

  const columns = createColumnSolver(team, y, { from: 0, to: x.points }, { kind: "per-column", stencil });

  return {
    setPotential(value) {
      if (value.re === potential?.re && value.im === potential.im) return;
      potential = value;
      columns.update();
    },

    solve(solution, rightSide, { before, after, finish } = {}) {
      columns.solve(solution, solution, {
        before(from, to) {
          before?.(Math.max(from, rows.from), Math.min(to, rows.to));
          for (let row = from; row < to; row++) {
            const target = pointAddress(solution, row);
            if (row < rows.from || row >= rows.to) clear(target, x.points * COMPLEX_BYTES);
            else transform.forward(target, pointAddress(rightSide, row));
          }
        },
        after(from, to) {
          for (let row = Math.max(from, rows.from); row < Math.min(to, rows.to); row++) {
            transform.inverse(pointAddress(solution, row), pointAddress(solution, row));
            after?.(row);
          }
        },
        finish,
      });
    },
  };
}

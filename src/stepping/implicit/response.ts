import type { Address } from "../../backend/memory.js";
import { REAL_BYTES, realField, segmentAddress } from "../../fields/field.js";
import { scratchRow } from "../../fields/formulas/program.js";
import { forEachSegment, type Segment } from "../../fields/mesh.js";
import { createNonlinearity } from "../../fields/nonlinearity.js";
import type { Poisson } from "../../operators/poisson/poisson.js";
import type { Context } from "../../schemes/scheme.js";

/** Real values on a segment, to be read before the next call. */
export type Row = (segment: Segment) => Address;

/** N = g(rho) + b_P Phi for one choice of the density. */
export interface Evaluation {
  /** Collective. Comes before `values`, and again whenever the density has changed. */
  prepare(): void;
  values: Row;
}

/** How the equation responds to the density: all that a nonlinear treatment approximates. */
export interface Response {
  at(density: Row, t: number): Evaluation;
  /** The mean over the densities from p to q, whose own mean is `middle`. */
  between(p: Row, q: Row, middle: Row, t: number): Evaluation;
}

export function createResponse(context: Context, poisson: Poisson | undefined): Response {
  const { team, mesh, problem } = context;
  const { combine, copy } = team.kernels("vector");
  const { nonlinearity } = problem.equation;
  const g = nonlinearity && createNonlinearity(team, mesh, nonlinearity);
  const phi = poisson && realField(team, mesh);
  const zeros = scratchRow(team, mesh);
  const sum = scratchRow(team, mesh);

  function evaluation(density: Row, local: Row): Evaluation {
    if (!poisson || !phi) return { prepare() {}, values: local };
    return {
      prepare() {
        forEachSegment(team, mesh, (segment) => {
          copy(segmentAddress(phi, segment), density(segment), segment.count * REAL_BYTES);
        });
        team.barrier();
        poisson.solveDensity(phi, phi);
      },
      values(segment) {
        combine(sum, 1, local(segment), poisson.coupling, segmentAddress(phi, segment), segment.count * REAL_BYTES);
        return sum;
      },
    };
  }

  return {
    at: (density, t) => evaluation(density, (segment) => g?.values(segment, t, density(segment)) ?? zeros),
    // Phi is linear in the density, so its mean is its value at the middle.
    between: (p, q, middle, t) =>
      evaluation(middle, (segment) => g?.quotient(segment, t, p(segment), q(segment)) ?? zeros),
  };
}

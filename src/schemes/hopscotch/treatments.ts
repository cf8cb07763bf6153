// The ways in which hopscotch finds the nonlinear term at a point without knowing that point's new value.

import type { Address } from "../../backend/memory.js";
import type { LocalTerms } from "../../equation/local-terms.js";
import { type Field, REAL_BYTES, realField, segmentAddress } from "../../fields/field.js";
import { forEachSegment, type Segment } from "../../fields/mesh.js";
import { createWindow, endsOf } from "../../operators/differences/window.js";
import type { Waves } from "../../stepping/unknowns.js";
import type { Context } from "../scheme.js";

export interface Treatment {
  /** It needs the level before, so the first step is Crank-Nicolson's. W then acts at the middle of each step. */
  looksBack: boolean;
  state: Record<string, Field>;
  /** Collective. Opens the explicit (`theta` = 0) or the implicit half of a step, with the neighbours at time t. */
  prepare(t: number, theta: number): void;
  /** Its part of W, or 0. */
  potential(segment: Segment): Address;
  /** A term of component m to average over the two neighbours, or 0. */
  term(m: number, segment: Segment): Address;
}

const ABSENT: Treatment = { looksBack: false, state: {}, prepare() {}, potential: () => 0, term: () => 0 };

/** (g(rho[j-1]) u[j-1] + g(rho[j+1]) u[j+1])/2: Taha and Ablowitz (2.2); Chang, Jia and Sun (3.3). */
function neighbourMean({ team, problem, mesh }: Context, waves: Waves, terms: LocalTerms): Treatment {
  if (!problem.equation.nonlinearity) return ABSENT;
  const { scale } = team.kernels("explicit");
  const products = waves.createLevel("product").fields;
  const window = createWindow(team, endsOf(problem), 1);
  return {
    ...ABSENT,
    prepare(t) {
      forEachSegment(team, mesh, (segment) => {
        const g = terms.nonlinearity(segment, t, terms.density(waves.components, segment));
        for (const [m, u] of waves.components.entries()) {
          scale(segmentAddress(products[m], segment), g, segmentAddress(u, segment), segment.count);
        }
      });
      team.barrier();
    },
    term: (m, segment) => window(products[m], segment),
  };
}

/** g((rho[j-1] + rho[j+1])/2): HOP of Chang, Wong and Lin. */
function neighbourDensity({ team, problem, mesh }: Context, waves: Waves, terms: LocalTerms): Treatment {
  if (!problem.equation.nonlinearity) return ABSENT;
  const kernels = team.kernels("explicit");
  const { copy } = team.kernels("vector");
  const g = realField(team, mesh);
  const window = createWindow(team, endsOf(problem), 1);
  return {
    ...ABSENT,
    prepare(t) {
      forEachSegment(team, mesh, (segment) => {
        const row = segmentAddress(g, segment);
        for (const [m, u] of waves.components.entries()) {
          kernels.neighbourDensity(row, window(u, segment), segment.count, m > 0);
        }
        copy(row, terms.nonlinearity(segment, t, row), segment.count * REAL_BYTES);
      });
      team.barrier();
    },
    potential: (segment) => segmentAddress(g, segment),
  };
}

/** (3 g(rho^n) - g(rho^(n-1)))/2: Chang, Jia and Sun (3.8). */
function extrapolated({ team, problem, mesh }: Context, waves: Waves, terms: LocalTerms): Treatment {
  if (!problem.equation.nonlinearity) return { ...ABSENT, looksBack: true };
  const { combine, copy } = team.kernels("vector");
  const previous = realField(team, mesh);
  const midway = realField(team, mesh);
  return {
    ...ABSENT,
    looksBack: true,
    state: { "nonlinearity.previous": previous },
    prepare(t, theta) {
      if (theta > 0) return;
      forEachSegment(team, mesh, (segment) => {
        const bytes = segment.count * REAL_BYTES;
        const g = terms.nonlinearity(segment, t, terms.density(waves.components, segment));
        combine(segmentAddress(midway, segment), 3 / 2, g, -1 / 2, segmentAddress(previous, segment), bytes);
        copy(segmentAddress(previous, segment), g, bytes);
      });
      team.barrier();
    },
    potential: (segment) => segmentAddress(midway, segment),
  };
}

export const TREATMENTS = { "neighbour-mean": neighbourMean, extrapolated, "neighbour-density": neighbourDensity };

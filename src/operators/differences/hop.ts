import type { Complex } from "../../complex.js";
import { interleaved, type Real } from "../../fields/algebra.js";
import { type Level, segmentAddress } from "../../fields/field.js";
import type { Effect } from "../../fields/formulas/statement.js";
import { createWindow, type Ends } from "./window.js";

/**
 * On the points of one parity, with S the sum over the two neighbours, v takes the place of u:
 *   v - u = i mu (S(u) - 2 (theta v + (1 - theta) u)) - i dt (W (share v + (1 - share) u) + S(term)/2 + source).
 */
export interface Hop {
  parity: Real;
  mu: number;
  dt: number;
  theta: number;
  share: number;
  potential: Complex<Real>;
  source: Complex<Real>;
  term?: Level;
}

export function hop(u: Level, ends: Ends, { parity, mu, dt, theta, share, potential, source, term }: Hop): Effect {
  const [hasGain, hasSource] = [potential.im !== 0, source.re !== 0 || source.im !== 0];
  const [p, q] = [(1 - share) * dt, share * dt];
  return {
    kind: "effect",
    rows: [potential.re, ...(hasGain ? [potential.im] : []), ...(hasSource ? [interleaved(source)] : [])],
    numbers: [parity],
    reaches: [...u, ...(term ?? [])],
    writes: u,
    create(team) {
      const kernels = team.kernels("hopscotch");
      const [window, termWindow] = [createWindow(team, ends, 1), createWindow(team, ends, 1)];
      return (segment, rows, numbers) => {
        const [im, forcing] = [hasGain ? rows[1] : 0, hasSource ? rows[rows.length - 1] : 0];
        const first = (numbers[0] + segment.start) % 2;
        for (let m = 0; m < u.length; m++) {
          const [row, near] = [segmentAddress(u[m], segment), term ? termWindow(term[m], segment) : 0];
          kernels.hop(row, window(u[m], segment), mu, theta, p, q, rows[0], im, near, forcing, first, segment.count);
        }
      };
    },
  };
}

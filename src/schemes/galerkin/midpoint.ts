// Solves for the midpoint w and for Phi^(n+1) by sweeps. With P = 1 + i s (a K + sigma), which the fast solver inverts:
//
//   w <- P^-1 (u^n - i s Pr((W - sigma) w + f)),   then   Phi^(n+1) <- K^-1 Pr(|2 w - u^n|^2 - c).
//
// The first part contracts by s max|W - sigma| on any mesh. Where that is not well below 1, a Krylov method with the
// preconditioner P takes its place.
import type { Context } from "../../equation/context.js";
import { numericalError } from "../../errors.js";
import { COMPLEX_BYTES, complexField, copyField, type Field, pointAddress, REAL_BYTES } from "../../fields/field.js";
import { bandOf, combineBands, dotBands, scratchField } from "../../operators/galerkin/layout.js";
import { createSums } from "../../parallel/sums.js";
import { createKrylov } from "../../solvers/krylov.js";
import type { Parts } from "./parts.js";

export interface MidpointSolver {
  /** sigma, the middle of W's range in the last step. It is part of the state. */
  numbers: { shift: number };
  /** Collective. Sets the first sigma. */
  start(t: number): void;
  /**
   * Collective. `open` readies a band of W and of the guesses, just before its first use. The last iterate of
   * Phi^(n+1) is left for the caller to unload.
   */
  solve(t: number, s: number, open: (band: number) => void): void;
}

/** The sweep's linear system, for one step. */
interface System {
  t: number;
  s: number;
  shift: number;
}

/** Above this bound on the contraction, the Krylov method is the quicker one. */
const SLOWEST_CONTRACTION = 0.7;
/** While Phi is still off by some change, the Krylov method needs to be only this much better. */
const FORCING = 1e-2;
const MOST_SWEEPS = 500;
const MOST_SWEEPS_WITHOUT_PROGRESS = 10;
/** A change below this that no longer shrinks is rounding. */
const ROUNDING_LEVEL = 1e-13;
const CELL_PHASE = "cells and row transforms";
const COLUMN_PHASE = "column solves";

function divergence(): Error {
  return numericalError(
    "the Galerkin iteration did not converge. The step is too long for the potential and the nonlinear terms, " +
      "or one of them is not finite. Use more time.steps.",
  );
}

export function createMidpointSolver({ team, problem, iterations }: Context, parts: Parts, w: Field): MidpointSolver {
  const { cells, terms, solver, u, psi, selfField } = parts;
  const { tolerance } = problem.method;
  const { addScaled } = team.kernels("vector");
  const { replace } = team.kernels("cells");
  const numbers = { shift: 0 };
  const work = scratchField(team, cells.width, cells.size, COMPLEX_BYTES);
  const induced = scratchField(team, cells.width, cells.size, REAL_BYTES);
  const zeros = scratchField(team, cells.width, cells.size, COMPLEX_BYTES);
  const sums = createSums(team, cells.bands, 2);
  const krylov = createKrylov(team, cells);
  const krylovIterate = complexField(team, cells);

  function onBands(visit: (band: number) => void): void {
    team.phase(CELL_PHASE);
    cells.forEachBand(visit);
  }

  /** Psi + b (Phi^n + Phi^(n+1))/2 */
  function inducedPotential(band: number): Field | undefined {
    if (!selfField) return psi && bandOf(cells, psi, band);
    const { coupling, phi, other } = selfField;
    combineBands(team, induced, coupling / 2, bandOf(cells, phi, band), coupling / 2, bandOf(cells, other, band));
    if (psi) combineBands(team, induced, 1, induced, 1, bandOf(cells, psi, band));
    return induced;
  }

  /** Gives the solver a band of u^n - i s Pr((W - sigma) v + f), or only of its part that is linear in v. */
  function loadRightSide({ t, s, shift }: System, v: Field, band: number, isWhole = true): void {
    terms.multiply(work, bandOf(cells, v, band), {
      band,
      t,
      induced: inducedPotential(band),
      shift,
      withSource: isWhole,
    });
    const base = isWhole ? bandOf(cells, u, band) : zeros;
    for (let row = 0; row < cells.size; row++) {
      addScaled(pointAddress(work, row), pointAddress(base, row), 0, -s, pointAddress(work, row), cells.width);
    }
    solver.load(band, work);
  }

  function invertP({ s, shift }: System): void {
    team.phase(COLUMN_PHASE);
    solver.solve({ kind: "complex", shift: s * shift, scale: s * problem.equation.kinetic });
  }

  /** Solves for w with Phi held fixed, into `krylovIterate`. Returns the residual that is left. */
  function solveByKrylov(system: System, accuracy: number, roundingLevel: number): number {
    /** target = sign (what a sweep makes of v, less v) */
    function sweepChange(target: Field, v: Field, sign: number, isWhole: boolean): void {
      onBands((band) => loadRightSide(system, v, band, isWhole));
      invertP(system);
      onBands((band) => {
        solver.unload(work, band);
        combineBands(team, bandOf(cells, target, band), sign, work, -sign, bandOf(cells, v, band));
      });
    }
    copyField(team, krylovIterate, w);
    const { products, residual, converged } = krylov(
      krylovIterate,
      {
        residual: (target, v) => sweepChange(target, v, 1, true),
        apply: (target, v) => sweepChange(target, v, -1, false),
      },
      { tolerance: accuracy, roundingLevel },
    );
    iterations.linear += products;
    if (!converged) throw divergence();
    return residual;
  }

  /** Replaces w by the bands that `read` leaves in `work`, and solves for its Phi. Returns w's relative change. */
  function takeIterate(read: (band: number) => void): number {
    onBands((band) => {
      read(band);
      let change = 0;
      for (let row = 0; row < cells.size; row++) {
        change += replace(pointAddress(w, band * cells.size + row), pointAddress(work, row), cells.width);
      }
      sums.set(band, 0, change);
      sums.set(band, 1, dotBands(team, work, work));
      if (!selfField) return;
      combineBands(team, work, 2, work, -1, bandOf(cells, u, band));
      selfField.load(band, work);
    });
    team.phase(COLUMN_PHASE);
    selfField?.solve();
    const [squaredChange, squaredSize] = sums.total();
    return squaredChange === 0 ? 0 : Math.sqrt(squaredChange / squaredSize);
  }

  /** Centres sigma for the next step, and returns max|W - sigma| for the present one. */
  function recentre(): number {
    const { least, most, imaginary } = terms.takeRange();
    const spread = Math.hypot(Math.max(most - numbers.shift, numbers.shift - least), imaginary);
    numbers.shift = (least + most) / 2;
    return spread;
  }

  function solve(t: number, s: number, open: (band: number) => void): void {
    const system = { t, s, shift: numbers.shift };
    terms.forgetRange();
    onBands((band) => {
      open(band);
      loadRightSide(system, w, band);
    });
    const contraction = Math.abs(s) * recentre();
    const roundingLevel = ROUNDING_LEVEL * (1 + contraction);
    const isPlain = contraction <= SLOWEST_CONTRACTION;

    function plainSweep(isLoaded: boolean): number {
      if (!isLoaded) {
        onBands((band) => {
          selfField?.unload(band);
          loadRightSide(system, w, band);
        });
      }
      invertP(system);
      return takeIterate((band) => solver.unload(work, band));
    }

    function krylovSweep(isFirst: boolean, lastChange: number): number {
      if (!isFirst) onBands((band) => selfField?.unload(band));
      const residual = solveByKrylov(system, selfField ? FORCING * lastChange : tolerance, roundingLevel);
      const change = takeIterate((band) => combineBands(team, work, 1, bandOf(cells, krylovIterate, band), 0, zeros));
      return Math.max(change, residual);
    }

    let [best, bestSweep] = [Number.POSITIVE_INFINITY, 0];
    for (let sweep = 0; sweep < Math.min(MOST_SWEEPS, bestSweep + MOST_SWEEPS_WITHOUT_PROGRESS); sweep++) {
      const change = isPlain ? plainSweep(sweep === 0) : krylovSweep(sweep === 0, Math.min(best, FORCING));
      iterations.nonlinear++;
      if (!Number.isFinite(change)) break;
      const wasExact = !selfField && (contraction === 0 || !isPlain);
      // The first sweep cannot tell whether the guess of Phi was good.
      const isSmall = change <= tolerance && (sweep > 0 || !selfField);
      if (wasExact || isSmall || (change >= best && change <= roundingLevel)) return;
      if (change < best) [best, bestSweep] = [change, sweep];
    }
    throw divergence();
  }

  return {
    numbers,
    solve,
    start(t) {
      terms.forgetRange();
      onBands((band) => loadRightSide({ t, s: 0, shift: 0 }, w, band));
      recentre();
    },
  };
}

// Solves w + i s (a K w + Pr(W w + f)) = u by sweeps, where W may hold a potential Phi that follows w. With
// P = 1 + i s (a K + sigma), which the fast solver inverts:
//
//   w <- P^-1 (u - i s Pr((W - sigma) w + f)),   then   Phi <- the potential of that w.
//
// The first part contracts by s max|W - sigma| on any mesh. Where that is not well below 1, a Krylov method with the
// preconditioner P takes its place.
import type { Complex } from "../complex.js";
import { MINUS_I, minus, plus, type Real, times } from "../fields/algebra.js";
import {
  bind,
  COMPLEX_BYTES,
  type ComplexField,
  complexField,
  copyField,
  type Field,
  pointAddress,
  standIn,
} from "../fields/field.js";
import { scalarInput } from "../fields/formulas/graph.js";
import { assign, compilePass, type Work } from "../fields/pass.js";
import type { Elements } from "../operators/galerkin/elements.js";
import { bandOf, forEachPiece, scratchField } from "../operators/galerkin/layout.js";
import { watchRange } from "../operators/galerkin/potential-range.js";
import { createProjection, projected, sampled } from "../operators/galerkin/projection.js";
import type { SelfPotential } from "../operators/galerkin/self-potential.js";
import { createSums } from "../parallel/sums.js";
import { anyTermOfW, UnexplainedFailure } from "../problem/causes.js";
import { createKrylov } from "./krylov.js";

interface MidpointEquation {
  u: ComplexField;
  /** Holds a guess, and then the solution. So does the field of `selfPotential`. */
  w: ComplexField;
  selfPotential?: SelfPotential;
  /** W and f at the Gauss points. */
  potential(t: Real): Complex<Real>;
  source(t: Real): Complex<Real>;
}

/** Its methods are collective. */
interface MidpointSolver {
  /** sigma, the middle of W's range in the last step. It is part of the state. */
  numbers: { shift: number };
  /** Sets the first sigma. */
  start(t: number): void;
  /** `before` acts on each band just before its first use, and `after` once it is solved. */
  solve(t: number, s: number, riders: { before: Work; after: Work }): void;
}

/** The sweep's linear system, for one step. */
interface System {
  t: number;
  s: number;
  shift: number;
}

/** Above this bound on the contraction, the Krylov method is the faster one. */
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
  return new UnexplainedFailure(
    "the Galerkin iteration did not converge.",
    (problem) => `The step is too long for ${anyTermOfW(problem)}, or that is not finite. Use more time.steps.`,
  );
}

/** A factory. It adds to the running totals in `iterations`. */
export function createMidpointSolver(
  elements: Elements,
  equation: MidpointEquation,
  iterations: { linear: number; nonlinear: number },
): MidpointSolver {
  const { team, problem, mesh, cells, solver } = elements;
  const { u, w, selfPotential } = equation;
  const { tolerance } = problem.method;
  const { addScaled } = team.kernels("vector");
  const { replace } = team.kernels("cells");
  const numbers = { shift: 0 };
  const [solved, zeros] = [0, 1].map(() => scratchField(team, cells.width, cells.size, COMPLEX_BYTES));
  const sums = createSums(team, cells.bands, 2);
  const krylov = createKrylov(team, mesh);
  const krylovIterate = complexField(team, mesh);

  // u - i s Pr(f) is the same in all the sweeps of a step.
  const known = problem.equation.source ? complexField(team, mesh) : u;
  const setKnown = compilePass(
    elements,
    (t, s) => known !== u && assign(known, plus(u, times(MINUS_I, s, projected(elements, equation.source(t))))),
  );
  const operand = standIn(mesh, COMPLEX_BYTES);
  const potential = equation.potential(scalarInput(0));
  const range = watchRange(team, potential);
  const lagged = times(minus(potential, scalarInput(1)), sampled(elements, operand));
  const laggedTerm = createProjection(elements, lagged, [range.effect]);

  function onBands(visit: (band: number) => void): void {
    team.phase(CELL_PHASE);
    cells.forEachBand(visit);
  }

  function carryOut(work: Work, band: number): void {
    for (let row = 0; row < cells.size; row++) forEachPiece(mesh, band * cells.size + row, work);
  }

  /** target = a + (re + i im) b, for bands. */
  function setSum(target: Field, a: Field, re: number, im: number, b: Field): Field {
    for (let row = 0; row < cells.size; row++)
      addScaled(pointAddress(target, row), pointAddress(a, row), re, im, pointAddress(b, row), cells.width);
    return target;
  }

  /** Gives the solver a band of u - i s Pr((W - sigma) v + f), or only of its part that is linear in v. */
  function loadRightSide({ t, s, shift }: System, v: Field, band: number, isWhole = true): void {
    bind([operand], [v]);
    const term = laggedTerm(band, [t, shift]);
    solver.load(band, setSum(term, isWhole ? bandOf(cells, known, band) : zeros, 0, -s, term));
  }

  function unloadSolution(band: number): Field {
    solver.unload(solved, band);
    return solved;
  }

  function invertP({ s, shift }: System): void {
    team.phase(COLUMN_PHASE);
    solver.solve({ kind: "complex", shift: s * shift, scale: s * problem.equation.kinetic });
  }

  /** Solves for w with Phi held fixed, into `krylovIterate`. Returns the residual that is left. */
  function solveByKrylov(system: System, accuracy: number, roundingLevel: number): number {
    /** target = what a sweep makes of v, less v; or the negative of the part of that which is linear in v. */
    function sweepChange(target: Field, v: Field, isWhole: boolean): void {
      onBands((band) => loadRightSide(system, v, band, isWhole));
      invertP(system);
      onBands((band) => {
        const [next, last] = [unloadSolution(band), bandOf(cells, v, band)];
        setSum(bandOf(cells, target, band), isWhole ? next : last, -1, 0, isWhole ? last : next);
      });
    }
    copyField(team, krylovIterate, w);
    const { products, residual, converged } = krylov(
      krylovIterate,
      {
        residual: (target, v) => sweepChange(target, v, true),
        apply: (target, v) => sweepChange(target, v, false),
      },
      { tolerance: accuracy, roundingLevel },
    );
    iterations.linear += products;
    if (!converged) throw divergence();
    return residual;
  }

  /** Replaces w by the bands that `read` gives, and solves for its Phi. Returns w's relative change. */
  function takeIterate(read: (band: number) => Field): number {
    onBands((band) => {
      const iterate = read(band);
      sums.set(band, 0, 0);
      sums.set(band, 1, 0);
      for (let row = 0; row < cells.size; row++)
        replace(pointAddress(w, band * cells.size + row), pointAddress(iterate, row), cells.width, sums.slot(band));
      selfPotential?.load(band);
    });
    team.phase(COLUMN_PHASE);
    selfPotential?.solve();
    const [squaredChange, squaredSize] = sums.total();
    return squaredChange === 0 ? 0 : Math.sqrt(squaredChange / squaredSize);
  }

  /** Centres sigma for the next step, and returns max|W - sigma| for the present one. */
  function recentre(): number {
    const { least, most, imaginary } = range.end();
    const spread = Math.hypot(Math.max(most - numbers.shift, numbers.shift - least), imaginary);
    numbers.shift = (least + most) / 2;
    return spread;
  }

  function iterate(t: number, s: number, before: Work): void {
    const system = { t, s, shift: numbers.shift };
    const findKnown = setKnown.work(t, s);
    range.begin();
    onBands((band) => {
      carryOut(before, band);
      if (known !== u) carryOut(findKnown, band);
      loadRightSide(system, w, band);
    });
    const contraction = Math.abs(s) * recentre();
    const roundingLevel = ROUNDING_LEVEL * (1 + contraction);
    const isPlain = contraction <= SLOWEST_CONTRACTION;

    function plainSweep(isLoaded: boolean): number {
      if (!isLoaded) {
        onBands((band) => {
          selfPotential?.unload(band);
          loadRightSide(system, w, band);
        });
      }
      invertP(system);
      return takeIterate(unloadSolution);
    }

    function krylovSweep(isFirst: boolean, lastChange: number): number {
      if (!isFirst) onBands((band) => selfPotential?.unload(band));
      const residual = solveByKrylov(system, selfPotential ? FORCING * lastChange : tolerance, roundingLevel);
      const change = takeIterate((band) => bandOf(cells, krylovIterate, band));
      return Math.max(change, residual);
    }

    let [best, bestSweep] = [Number.POSITIVE_INFINITY, 0];
    for (let sweep = 0; sweep < Math.min(MOST_SWEEPS, bestSweep + MOST_SWEEPS_WITHOUT_PROGRESS); sweep++) {
      const change = isPlain ? plainSweep(sweep === 0) : krylovSweep(sweep === 0, Math.min(best, FORCING));
      iterations.nonlinear++;
      if (!Number.isFinite(change)) break;
      const wasExact = !selfPotential && (contraction === 0 || !isPlain);
      // The first sweep cannot tell whether the guess of Phi was good.
      const isSmall = change <= tolerance && (sweep > 0 || !selfPotential);
      if (wasExact || isSmall || (change >= best && change <= roundingLevel)) return;
      if (change < best) [best, bestSweep] = [change, sweep];
    }
    throw divergence();
  }

  return {
    numbers,
    solve(t, s, { before, after }) {
      iterate(t, s, before);
      onBands((band) => {
        carryOut(after, band);
        selfPotential?.unload(band);
      });
    },
    start(t) {
      range.begin();
      onBands((band) => loadRightSide({ t, s: 0, shift: 0 }, w, band));
      recentre();
    },
  };
}

import { createLinearPart } from "../../equation/hamiltonian.js";
import { minus, over, plus, type Real, times } from "../../fields/algebra.js";
import { bind, type Level, standInsFor } from "../../fields/field.js";
import { max } from "../../fields/formulas/graph.js";
import { assign, compilePass, type Work } from "../../fields/pass.js";
import { sweep } from "../../fields/work.js";
import { createModes } from "../../operators/spectral/modes.js";
import { createRealSymbol } from "../../operators/spectral/real-symbol.js";
import type { Spectral } from "../../operators/spectral/spectral.js";
import { atStart } from "./bands.js";
import { centrifugal } from "./gauge.js";
import { compileOnLists, createFields, type Fields, type Numbers, type Search } from "./lists.js";

/** Collective, and in place. Roughly (K + shift)^-1, with a shift for each component. */
export type Solve = (fields: Fields, shifts: Numbers, before: Work) => void;

/** K: all of H that takes derivatives, times the sign, and less what the trap holds. `before` may write the sources. */
export interface Kinetic {
  /** Collective. */
  apply(targets: Fields, sources: Fields, before?: Work): void;
  solve: Solve;
  /** A better one, for long searches under rotation or a vector potential. */
  solveInGauge?: Solve;
}

/** What a component's K gives up to its trap. */
export function trappedPart({ problem, bands }: Search, m: number): Real {
  return minus(bands.floors[m], times(bands.sign, centrifugal(problem, m)));
}

function createRealKinetic({ team, problem, bands: { sign } }: Search): Kinetic {
  const coefficients = problem.equation.byComponent.map(({ kinetic }) => atStart(kinetic));
  const distinct = new Map(
    [...new Set(coefficients)].map((a) => [a, createRealSymbol(team, problem.axes, (_, k) => sign * (a * k * k))]),
  );
  const symbols = coefficients.flatMap((a) => distinct.get(a) ?? []);
  return {
    apply(targets, sources, before) {
      for (const [m, { multiply }] of symbols.entries()) multiply(targets[m], sources[m], m === 0 ? { before } : {});
    },
    solve(fields, shifts, before) {
      for (const [m, { solve }] of symbols.entries()) solve(fields[m], fields[m], shifts[m], m === 0 ? { before } : {});
    },
  };
}

function createComplexKinetic(search: Search, spectral: Spectral): Kinetic {
  const { terms, bands } = search;
  const work = createFields(search) as Level;
  const [source, target] = [standInsFor(work), standInsFor(work)];
  const linear = createLinearPart(search, spectral, source, work);
  const trapped = source.map((_, m) => trappedPart(search, m));
  const collect = compilePass(search, () =>
    assign(target, minus(times(bands.sign, linear.values(0)), times(trapped, source))),
  );

  const modes = createModes(spectral);
  const symbols = source.map((_, m) => terms.component(m).symbol({ t: 0, wavenumbers: modes.bindings }).re);
  const rises = symbols.map((symbol, m) => max(minus(times(bands.sign, symbol), bands.floors[m]), 0));
  const divide = compileOnLists({ ...search, mesh: modes.mesh }, (shifts) =>
    assign(target, over(target, times(modes.gain, plus(rises, shifts)))),
  );

  return {
    apply(targets, sources, before) {
      sweep(search, before);
      bind([...target, ...source], [...targets, ...sources]);
      linear.update(0);
      collect();
    },
    solve(fields, shifts, before) {
      bind(target, fields);
      modes.filter({ before, sources: fields, work: divide.work(shifts) });
    },
  };
}

export const createKinetic = (search: Search, spectral: Spectral): Kinetic =>
  search.isComplex ? createComplexKinetic(search, spectral) : createRealKinetic(search);

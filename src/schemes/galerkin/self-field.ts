import { type Field, pointAddress, REAL_BYTES, realField, swapFields } from "../../fields/field.js";
import type { FastSolver } from "../../operators/galerkin/fast-solver.js";
import { bandOf, type Cells, combineBands, scratchField } from "../../operators/galerkin/layout.js";
import type { LocalTerms } from "../../operators/galerkin/local-terms.js";
import type { Team } from "../../parallel/team.js";
import type { Equation } from "../../problem/problem.js";

/** The Poisson potential at both ends of a step: K Phi = Pr(rho - c). Methods that take a band are not collective. */
export interface SelfField {
  coupling: number;
  phi: Field;
  /** The present iterate of Phi^(n+1). Between steps it holds Phi^(n-1). */
  other: Field;
  /** target = Pr(|u|^2 - c), for one band. */
  projectSource(target: Field, u: Field): void;
  /** Sets both fields to the potential of u. */
  start(u: Field): void;
  /** Guesses Phi^(n+1) from the last two steps. */
  extrapolate(band: number): void;
  /** These three, in this order, make the next iterate from a band of u^(n+1). */
  load(band: number, u: Field): void;
  solve(): void;
  unload(band: number): void;
  /** Makes the iterate Phi^n. */
  accept(): void;
}

export function createSelfField(
  team: Team,
  cells: Cells,
  poisson: NonNullable<Equation["poisson"]>,
  terms: LocalTerms,
  solver: FastSolver,
): SelfField {
  const { addConstant } = team.kernels("cells");
  const { coupling, background = 0 } = poisson;
  const [phi, other] = [realField(team, cells), realField(team, cells)];
  const source = scratchField(team, cells.width, cells.size, REAL_BYTES);

  const field: SelfField = {
    coupling,
    phi,
    other,
    projectSource(target, u) {
      terms.projectDensity(target, u);
      if (background !== 0) addConstant(pointAddress(target, 0), -background, cells.across);
    },
    start(u) {
      cells.forEachBand((band) => field.load(band, bandOf(cells, u, band)));
      field.solve();
      cells.forEachBand((band) => {
        for (const level of [phi, other]) solver.unload(bandOf(cells, level, band), band);
      });
    },
    extrapolate(band) {
      const guess = bandOf(cells, other, band);
      combineBands(team, guess, 2, bandOf(cells, phi, band), -1, guess);
    },
    load(band, u) {
      field.projectSource(source, u);
      solver.load(band, source);
    },
    solve: () => solver.solve({ kind: "real" }),
    unload: (band) => solver.unload(bandOf(cells, other, band), band),
    accept: () => swapFields([phi], [other]),
  };
  return field;
}

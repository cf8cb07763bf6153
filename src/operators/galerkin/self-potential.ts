import { minus, type Real, times } from "../../fields/algebra.js";
import { type RealField, realField } from "../../fields/field.js";
import { constantOf } from "../../problem/components.js";
import { poissonAxes } from "../poisson/boundary.js";
import type { Elements } from "./elements.js";
import { createFastSolver } from "./fast-solver.js";
import { bandOf } from "./layout.js";
import { createProjection, sampled } from "./projection.js";

/** The Poisson potential of a density: K Phi = Pr(rho - c). */
export interface SelfPotential {
  phi: RealField;
  /** Collective. Brings `phi` up to date with the density. */
  update(): void;
  /** The same in three parts, so that callers can add their own work on each band. Only `solve` is collective. */
  load(band: number): void;
  solve(): void;
  unload(band: number): void;
  /** (b/2) Phi (rho - c) at the Gauss points, for any density and its potential. */
  energy(phi: RealField, rho: Real): Real;
}

/** A factory. `rho` is a value at the Gauss points. It gives nothing for an equation without a Poisson term. */
export function createSelfPotential(elements: Elements, rho: Real): SelfPotential | undefined {
  const { team, problem, mesh, cells, form, modes } = elements;
  if (!problem.equation.poisson) return undefined;
  const { background = 0, boundary } = problem.equation.poisson;
  const coupling = constantOf(problem.equation.poisson.coupling);
  const hasOwnBoundary = problem.axes.some((axis, index) => axis.boundary !== boundary[index]);
  const solver = hasOwnBoundary ? createFastSolver(team, cells, poissonAxes(problem), form, modes) : elements.solver;
  const source = createProjection(elements, minus(rho, background));
  const potential: SelfPotential = {
    phi: realField(team, mesh),
    update() {
      cells.forEachBand(potential.load);
      potential.solve();
      cells.forEachBand(potential.unload);
    },
    load: (band) => solver.load(band, source(band, [])),
    solve: () => solver.solve({ kind: "real" }),
    unload: (band) => solver.unload(bandOf(cells, potential.phi, band), band),
    energy: (phi, density) => times(coupling / 2, sampled(elements, phi), minus(density, background)),
  };
  return potential;
}

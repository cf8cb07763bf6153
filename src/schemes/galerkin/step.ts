// Yi and Liu (2021). With s = dt/2, w = (u^(n+1) + u^n)/2 and Pr the L2 projection:
//
//   Psi^(n+1/2) = 2 Pr(g(rho^n)) - Psi^(n-1/2),   Psi^(-1/2) = Pr(g(rho^0))
//   w + i s (a K w + Pr(W w + f)) = u^n,          W = V + Psi^(n+1/2) + b (Phi^n + Phi^(n+1))/2
//   K Phi^(n+1) = Pr(|2 w - u^n|^2 - c)
import type { Context } from "../../equation/context.js";
import { complexField, copyField, REAL_BYTES } from "../../fields/field.js";
import { createProjection } from "../../operators/galerkin/data.js";
import { bandOf, combineBands, scratchField } from "../../operators/galerkin/layout.js";
import type { Form } from "../../operators/galerkin/spectrum.js";
import { warnOfIdleBackground } from "../../operators/poisson/background.js";
import type { Stepper } from "../../stepping/stepper.js";
import { createMidpointSolver } from "./midpoint.js";
import { createObserver } from "./observer.js";
import { createParts } from "./parts.js";

export function createGalerkinStepper(context: Context, form: Form): Stepper {
  const { team, problem, warn } = context;
  const parts = createParts(context, form);
  const { cells, terms, u, psi, selfField } = parts;
  const [name] = problem.equation.components;
  const project = Object.hasOwn(problem.initial, name)
    ? createProjection(team, cells, problem.initial[name])
    : undefined;
  const w = complexField(team, cells);
  const midpoint = createMidpointSolver(context, parts, w);
  const projected = scratchField(team, cells.width, cells.size, REAL_BYTES);

  /** Relaxes g, and guesses the unknowns from the last step. */
  function openStep(band: number, t: number): void {
    const [uBand, wBand] = [bandOf(cells, u, band), bandOf(cells, w, band)];
    combineBands(team, wBand, 2, uBand, -1, wBand);
    selfField?.extrapolate(band);
    if (!psi) return;
    terms.projectNonlinearity(projected, uBand, band, t);
    combineBands(team, bandOf(cells, psi, band), 2, projected, -1, bandOf(cells, psi, band));
  }

  function step(t: number, dt: number): void {
    midpoint.solve(t + dt / 2, dt / 2, (band) => openStep(band, t));
    cells.forEachBand((band) => {
      const uBand = bandOf(cells, u, band);
      combineBands(team, uBand, 2, bandOf(cells, w, band), -1, uBand);
      selfField?.unload(band);
    });
    selfField?.accept();
  }

  return {
    state: {
      fields: {
        u,
        midpoint: w,
        ...(psi && { relaxed: psi }),
        ...(selfField && { poisson_potential: selfField.phi, previous_poisson_potential: selfField.other }),
      },
      numbers: midpoint.numbers,
    },
    start(t) {
      warnOfIdleBackground(problem, project?.(u, t) ?? 0, warn);
      copyField(team, w, u);
      if (psi)
        cells.forEachBand((band) =>
          terms.projectNonlinearity(bandOf(cells, psi, band), bandOf(cells, u, band), band, t),
        );
      selfField?.start(u);
      midpoint.start(t);
    },
    advance: { kind: "fixed", step },
    ...createObserver(context, parts),
  };
}

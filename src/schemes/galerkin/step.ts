import type { Context } from "../../equation/context.js";
import { density, minus, plus, type Real, times, type Value } from "../../fields/algebra.js";
import { complexField, realField, swapFields } from "../../fields/field.js";
import { assign, compilePass } from "../../fields/pass.js";
import { createDataProjection } from "../../operators/galerkin/data.js";
import { createElements } from "../../operators/galerkin/elements.js";
import { gaussMesh } from "../../operators/galerkin/layout.js";
import { projected, sampled } from "../../operators/galerkin/projection.js";
import { createSelfPotential } from "../../operators/galerkin/self-potential.js";
import type { PenaltyForm } from "../../operators/galerkin/spectrum.js";
import { warnOfIdleBackground } from "../../operators/poisson/background.js";
import { createMidpointSolver } from "../../solvers/galerkin-midpoint.js";
import { crankNicolsonTurn } from "../../stepping/accuracy.js";
import type { Stepper } from "../../stepping/stepper.js";
import { createObserver } from "./observer.js";

/**
 * Yi and Liu (2021). With s = dt/2, w = (u^(n+1) + u^n)/2 and Pr the L2 projection,
 *   Psi^(n+1/2) = 2 Pr(g(rho^n)) - Psi^(n-1/2),   Psi^(-1/2) = Pr(g(rho^0)),
 *   w + i s (a K w + Pr(W w + f)) = u^n,          W = V + Psi^(n+1/2) + b (Phi^n + Phi^(n+1))/2,
 *   K Phi^(n+1) = Pr(|2 w - u^n|^2 - c).
 */
export function createGalerkinStepper(context: Context, form: PenaltyForm): Stepper {
  const { team, problem, terms, iterations, warn } = context;
  const elements = createElements(context, form);
  const [u, w] = [0, 1].map(() => complexField(team, elements.mesh));
  const psi = problem.equation.nonlinearity && realField(team, elements.mesh);
  const nextU = minus(times(2, w), u);
  // Its field is Phi^(n+1) within a step, and Phi^(n-1) between steps.
  const next = createSelfPotential(elements, density(sampled(elements, nextU)));
  const phi = next && realField(team, elements.mesh);

  const projectedG = (t: Real): Value =>
    projected(elements, terms.only("nonlinearity").potential({ t, rho: density(sampled(elements, u)) }).re);
  // Psi and b Phi are polynomials, so they are added up before they are sampled.
  const induced = (t: Real): Real =>
    plus(psi ?? 0, terms.only("poisson").potential({ t, phi: phi && times(1 / 2, plus(phi, next.phi)) }).re);
  const midpoint = createMidpointSolver(
    elements,
    {
      u,
      w,
      selfPotential: next,
      potential: (t) => plus(terms.linear.potential({ t }), sampled(elements, induced(t))),
      source: (t) => terms.source(t),
    },
    iterations,
  );
  const relaxAndGuess = compilePass(elements, (t) => [
    psi && assign(psi, minus(times(2, projectedG(t)), psi)),
    assign(w, minus(times(2, u), w)),
    phi && assign(next.phi, minus(times(2, phi), next.phi)),
  ]);
  const advance = compilePass(elements, () => assign(u, nextU));

  function step(t: number, dt: number): void {
    midpoint.solve(t + dt / 2, dt / 2, { before: relaxAndGuess.work(t), after: advance.work() });
    if (phi) swapFields([phi], [next.phi]);
  }

  const [name] = problem.equation.components;
  const project = Object.hasOwn(problem.initial, name)
    ? createDataProjection(elements, problem.initial[name])
    : undefined;
  const begin = compilePass(elements, (t) => [assign(w, u), psi && assign(psi, projectedG(t))]);
  const keepPhi = compilePass(elements, () => phi && assign(phi, next.phi));

  return {
    state: {
      fields: {
        u,
        midpoint: w,
        ...(psi && { relaxed: psi }),
        ...(phi && { poisson_potential: phi, previous_poisson_potential: next.phi }),
      },
      numbers: midpoint.numbers,
    },
    start(t) {
      warnOfIdleBackground(problem, project?.(u, t) ?? 0, warn);
      begin(t);
      next?.update();
      keepPhi();
      midpoint.start(t);
    },
    advance: { kind: "fixed", step },
    accuracy: { u: [u], mesh: gaussMesh(elements.cells, elements.cells.size, "runs"), exactTurn: crankNicolsonTurn },
    ...createObserver(context, elements, { u, psi, poisson: phi && { ...next, phi } }),
  };
}

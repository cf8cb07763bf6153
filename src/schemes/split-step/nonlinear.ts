// The flows that are not linear in u, or not uniform in space.
import type { Complex } from "../../complex.js";
import { createDelayed } from "../../equation/raman.js";
import { createSteepening } from "../../equation/steepening.js";
import { density, type Real } from "../../fields/algebra.js";
import { assign, compilePass } from "../../fields/pass.js";
import { phaseFlow } from "../../operators/phase.js";
import { spectralDerivative, spectralImage } from "../../operators/spectral/image.js";
import { createAdaptiveFlow } from "../../stepping/runge-kutta.js";
import { dampsApart } from "../../stepping/splitting.js";
import { createExactWave } from "./exact-wave.js";
import type { Flow, FlowContext } from "./flow.js";

/** u <- exp(-i s W) u. It keeps rho, and with it Phi, the Raman density and dL/dt. */
export function createNonlinearFlow(context: FlowContext): Flow {
  const { team, problem, mesh, terms, unknowns, pending } = context;
  const { u, poisson, staggered } = unknowns;
  const { raman, nonlinearity } = problem.equation;
  const exactWave = createExactWave(context, unknowns);
  const delayed = raman && nonlinearity && createDelayed(context, context.spectral, density(u));

  function potential(t: Real, rho: Real): Complex<Real> {
    const w = terms.potential({
      t,
      rho: delayed?.rho ?? rho,
      phi: poisson?.phi,
      longWave: exactWave?.mean ?? staggered?.field,
    });
    return dampsApart(problem.equation) ? { re: w.re, im: 0 } : w;
  }
  const turn = compilePass(context, (t, s) => phaseFlow(mesh, u, (rho) => potential(t, rho), s));

  return (t, weight, dt) => {
    if (poisson || exactWave || delayed) {
      pending.flush();
      team.phase("nonlocal terms");
    }
    poisson?.solve(poisson.phi, u);
    exactWave?.flow(weight * dt);
    delayed?.update();
    pending.add(turn.work(t, weight * dt));
  };
}

/** u <- exp(s Im V) u */
export function createDampingFlow(context: FlowContext): Flow {
  const { mesh, terms, unknowns, pending } = context;
  const gain = (t: Real): Complex<Real> => ({ re: 0, im: terms.only("potential").potential({ t }).im });
  const damp = compilePass(context, (t, s) => phaseFlow(mesh, unknowns.u, () => gain(t), s));
  return (t, weight, dt) => pending.add(damp.work(t, weight * dt));
}

/** u_t = s1 rho u_x + s2 rho_x u, by Fehlberg steps that meet `method.tolerance`. */
export function createSteepeningFlow(context: FlowContext): Flow {
  const { team, problem, settings, unknowns, pending, spectral } = context;
  const accuracy = { name: "the steepening term", tolerance: problem.method.tolerance };
  const flow = createAdaptiveFlow(context, unknowns.u, accuracy, (slopes, { u }) => {
    const gradient = spectralImage(spectral(), spectralDerivative(spectral(), settings.derivative_modes), u);
    const q = createSteepening(context, spectral, u, gradient.values);
    const setSlopes = compilePass(context, () => assign(slopes.u, q.values));
    return () => {
      gradient.update();
      q.update();
      setSlopes();
    };
  });

  return (t, weight, dt) => {
    pending.flush();
    team.phase("steepening");
    flow(t, weight * dt);
  };
}

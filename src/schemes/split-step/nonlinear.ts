// The flows that are not linear in u, or not uniform in space.
import type { Complex } from "../../complex.js";
import { createMagneticPart } from "../../equation/magnetic.js";
import { createSteepening } from "../../equation/steepening.js";
import { I, type Real, times } from "../../fields/algebra.js";
import { assign, compilePass, type Statements } from "../../fields/pass.js";
import { phaseFlow, unlikePhaseFlow } from "../../operators/phase.js";
import { spectralDerivative, spectralImage } from "../../operators/spectral/image.js";
import { createAdaptiveFlow } from "../../stepping/runge-kutta.js";
import { hasFlow, hasOneW } from "./division.js";
import { createExactWave } from "./exact-wave.js";
import type { Flow, FlowContext } from "./flow.js";
import { potentialOf, silenced } from "./potential.js";

/** u_m <- exp(-i s W_m) u_m */
function phasesOf(
  { problem, mesh, unknowns: { u } }: FlowContext,
  potential: (m: number, densities: Real | readonly Real[]) => Complex<Real>,
  s: Real,
): Statements {
  return hasOneW(problem.equation)
    ? phaseFlow(mesh, u, (rho) => potential(0, rho), s)
    : unlikePhaseFlow(mesh, u, potential, s);
}

/** u <- exp(-i s W) u. It keeps the densities, and with them Phi, the kernels' fields, the Raman density and dL/dt. */
export function createNonlinearFlow(context: FlowContext): Flow {
  const { team, terms, division, unknowns, nonlocal, noises, pending } = context;
  const exactWave = createExactWave(context, unknowns);
  const turn = compilePass(context, (t, s, oddShare) => {
    const at = { t, noises: noises.bindings(oddShare), longWave: exactWave?.mean ?? unknowns.staggered?.field };
    return phasesOf(
      context,
      (m, densities) => {
        const w = potentialOf(context, terms.component(m), at, densities);
        return hasFlow(division, "damping") ? { re: w.re, im: 0 } : w;
      },
      s,
    );
  });

  return (t, weight, dt, leftOver) => {
    if (division.isNonlocal || exactWave) team.phase("nonlocal terms");
    if (division.isNonlocal) nonlocal.update(t, pending.take());
    if (exactWave) {
      pending.flush();
      exactWave.flow(weight * dt);
    }
    pending.add(turn.work(t, weight * dt, noises.oddShare(leftOver)));
  };
}

/** i u_t = b_L L u and L_t = c_L rho_x, where the nonlinear flow does not keep rho. */
export function createLongWaveFlow(context: FlowContext): Flow {
  const { team, mesh, terms, unknowns, pending } = context;
  const exactWave = createExactWave(context, unknowns);
  const potential = terms.only("longWave").potential({ t: 0, longWave: exactWave?.mean });
  const turn = compilePass(context, (s) => phaseFlow(mesh, unknowns.u, () => potential, s));
  return (_, weight, dt) => {
    pending.flush();
    team.phase("nonlocal terms");
    exactWave?.flow(weight * dt);
    pending.add(turn.work(weight * dt));
  };
}

/** u <- exp(s Im V) u. That holds neither a field nor a noise. */
export function createDampingFlow(context: FlowContext): Flow {
  const { problem, terms, pending } = context;
  const named = { ...silenced(problem.equation.kernels), ...silenced(problem.equation.noises) };
  const gain = (m: number, t: Real): Real => terms.component(m).only("potential").potential({ t, named }).im;
  const damp = compilePass(context, (t, s) => phasesOf(context, (m) => ({ re: 0, im: gain(m, t) }), s));
  return (t, weight, dt) => pending.add(damp.work(t, weight * dt));
}

/** u_t = s1 rho u_x + s2 rho_x u, by Fehlberg steps that meet `method.tolerance`. */
export function createSteepeningFlow(context: FlowContext): Flow {
  const { team, problem, settings, division, unknowns, pending, spectral } = context;
  const accuracy = { name: "the steepening term", tolerance: problem.method.tolerance };
  const flow = createAdaptiveFlow(context, unknowns.u, accuracy, (slopes, { u }) => {
    const gradient = spectralImage(spectral(), spectralDerivative(spectral(), settings.derivative_modes), u);
    const q = createSteepening(context, u, gradient.values);
    const setSlopes = compilePass(context, () => assign(slopes.u, times(I, division.factor, q.values)));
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

/** i u_t = -Omega Lz u between walls, where no transform makes it a multiplier. It takes Fehlberg steps too. */
export function createDriftFlow(context: FlowContext): Flow {
  const { team, problem, division, unknowns, pending, spectral } = context;
  const accuracy = { name: "the rotation", tolerance: problem.method.tolerance };
  const flow = createAdaptiveFlow(context, unknowns.u, accuracy, (slopes, { u }) => {
    const drift = createMagneticPart(context, spectral(), u);
    const setSlopes = compilePass(context, (t) => drift && assign(slopes.u, times(division.factor, drift.values(t))));
    return (t) => {
      drift?.update(t);
      setSlopes(t);
    };
  });

  return (t, weight, dt) => {
    pending.flush();
    team.phase("rotation");
    flow(t, weight * dt);
  };
}

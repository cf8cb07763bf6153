// The flows that are not linear in u, or not uniform in space.

import type { Address } from "../../backend/memory.js";
import { createRamanDensity } from "../../equation/raman.js";
import { createSteepening, spectralDerivative } from "../../equation/steepening.js";
import { COMPLEX_BYTES, complexField, type Field, REAL_BYTES, segmentAddress } from "../../fields/field.js";
import { scratchRow } from "../../fields/formulas/program.js";
import { forEachSegment, type Segment } from "../../fields/mesh.js";
import { createPhaseFlow } from "../../operators/phase.js";
import { createAdaptiveFlow } from "../../stepping/runge-kutta.js";
import { dampsApart } from "../../stepping/splitting.js";
import type { Flow, Parts } from "./parts.js";

const addressesOf = (fields: readonly Field[], segment: Segment): Address[] =>
  fields.map((field) => segmentAddress(field, segment));

/** b_P Phi + b_L L on a segment, or 0 if the equation has neither. */
function createCoupledPotential({ team, poisson, exactWave, staggeredWave }: Parts): (segment: Segment) => Address {
  const { combine } = team.kernels("vector");
  const [first, second = first && { ...first, coupling: 0 }] = [
    poisson && { coupling: poisson.coupling, field: poisson.phi },
    exactWave && { coupling: exactWave.coupling, field: exactWave.mean },
    staggeredWave,
  ].filter((term) => term !== undefined);
  if (!first) return () => 0;
  const total = scratchRow(team);
  return (segment) => {
    const [a, b] = addressesOf([first.field, second.field], segment);
    combine(total, first.coupling, a, second.coupling, b, segment.count * REAL_BYTES);
    return total;
  };
}

/** u <- exp(-i s (V + g(rho) + b_P Phi + b_L L)) u. It keeps rho, and with it Phi, the Raman density and dL/dt. */
export function createNonlinearFlow(parts: Parts): Flow {
  const { team, problem, mesh, components, pointwise, poisson, exactWave } = parts;
  const { equation } = problem;
  const phaseFlow = createPhaseFlow(team, mesh, equation, dampsApart(equation) ? "real" : "whole");
  const ramanDensity = equation.raman && equation.nonlinearity && createRamanDensity(parts.spectral(), equation.raman);
  const coupledPotential = createCoupledPotential(parts);

  return (t, weight, dt) => {
    const s = weight * dt;
    if (poisson || exactWave || ramanDensity) {
      pointwise.flush();
      team.phase("nonlocal terms");
    }
    poisson?.solve(poisson.phi, components);
    exactWave?.flow(components, s);
    const rho = ramanDensity?.(components);
    const u = components.map(() => 0);
    pointwise.add((segment) => {
      for (let index = 0; index < u.length; index++) u[index] = segmentAddress(components[index], segment);
      phaseFlow(u, segment, t, s, coupledPotential(segment), rho && segmentAddress(rho, segment));
    });
  };
}

/** u <- exp(s Im V) u */
export function createDampingFlow({ team, problem, mesh, components, pointwise }: Parts): Flow {
  const damp = createPhaseFlow(team, mesh, { potential: problem.equation.potential }, "imaginary");
  return (t, weight, dt) => pointwise.add((segment) => damp(addressesOf(components, segment), segment, t, weight * dt));
}

/** u_t = s1 rho u_x + s2 rho_x u, by Fehlberg steps that meet `method.tolerance`. */
export function createSteepeningFlow(parts: Parts): Flow {
  const { team, problem, mesh, settings, components, pointwise } = parts;
  const { clear } = team.kernels("vector");
  const spectral = parts.spectral();
  const derivative = spectralDerivative(spectral, settings.derivative_modes);
  const gradients = components.map(() => complexField(team, mesh));
  const addSteepening = createSteepening(team, mesh, problem.equation, spectral);
  const accuracy = { name: "the steepening term", tolerance: problem.method.tolerance };

  const flow = createAdaptiveFlow(team, components, accuracy, (slopes, values) => {
    forEachSegment(team, mesh, (segment) => {
      for (const slope of slopes) clear(segmentAddress(slope, segment), segment.count * COMPLEX_BYTES);
    });
    spectral.pass(gradients, values, derivative);
    addSteepening(slopes, values, gradients);
  });

  return (t, weight, dt) => {
    pointwise.flush();
    team.phase("steepening");
    flow(components, t, weight * dt);
  };
}

// The linear flow, i u_t = (-a Lap + D(k)) u, in its three forms. `weights` are the lengths that it will be asked for.
import { dispersionOf } from "../../equation/dispersion.js";
import { COMPLEX_BYTES, complexField, segmentAddress } from "../../fields/field.js";
import { forEachSegment } from "../../fields/mesh.js";
import { createDirectSolver } from "../../solvers/tridiagonal/direct.js";
import type { Flow, Parts } from "./parts.js";
import { createStencilFlow } from "./stencil-flow.js";

/** Mode k turns by exp(-i s (a k^2 + D(k))). That is a product over the axes, so each axis takes one pass. */
function createFourierFlow({ problem, components, pointwise, ...parts }: Parts, weights: readonly number[]): Flow {
  const spectral = parts.spectral();
  const { kinetic } = problem.equation;
  const dispersion = dispersionOf(problem.equation);
  const omega = (k: number): number => kinetic * k * k + (dispersion?.(k) ?? 0);
  const propagators = weights.map(() => problem.axes.map((_, axis) => spectral.propagator(axis, omega)));

  return (_, weight, dt) => {
    const byAxis = propagators[weights.indexOf(weight)];
    for (const propagator of byAxis) propagator.setTime(weight * dt);
    spectral.passAll(components, byAxis, pointwise.take());
  };
}

/** (1 - i a s/2 d2) v = (1 + i a s/2 d2) u, as v = 2 m - u with (1 - i a s/2 d2) m = u. */
function createCrankNicolsonFlow(
  { team, problem, mesh, components, pointwise }: Parts,
  weights: readonly number[],
): Flow {
  const { axes, equation, method, time } = problem;
  if (time.kind !== "fixed") throw new Error("the Crank-Nicolson flow needs a fixed step");
  const { combine } = team.kernels("vector");
  const middle = complexField(team, mesh);
  const solvers = weights.map((weight) => {
    const solver = createDirectSolver(team, {
      axes,
      space: "central",
      kinetic: equation.kinetic,
      weight: (weight * time.dt) / 2,
      potential: { kind: "constant", re: 0, im: 0 },
      tolerance: method.tolerance,
    });
    team.setUp(() => solver.update());
    return solver;
  });

  return (_, weight) => {
    pointwise.flush();
    team.phase("linear flow");
    for (const u of components) {
      solvers[weights.indexOf(weight)].solve(middle, u);
      forEachSegment(team, mesh, (segment) => {
        const values = segmentAddress(u, segment);
        combine(values, 2, segmentAddress(middle, segment), -1, values, segment.count * COMPLEX_BYTES);
      });
      team.barrier();
    }
  };
}

export function createLinearFlow(parts: Parts, weights: readonly number[]): Flow {
  const { team, settings, components, pointwise } = parts;
  if (settings.linear === "crank-nicolson") return createCrankNicolsonFlow(parts, weights);
  if (!settings.stencil) return createFourierFlow(parts, weights);
  const flow = createStencilFlow(parts, components, settings.stencil);
  return (_, weight, dt) => {
    pointwise.flush();
    team.phase("linear flow");
    flow(components, weight * dt);
  };
}

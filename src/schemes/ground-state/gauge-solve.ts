// The middle factor of the preconditioner, for vortex lattices. Their slow modes move vortices at almost no cost, so the
// iterations grow with the root of the largest cost that P leaves. This one sees two that (K + shift)^-1 does not:
//
//   - K is the sum of a (k - A)^2 over the axes. With R = shift / (shift + a (k - A)^2), take R_x^(1/2) R_y R_x^(1/2) / shift.
//   - A change of the modulus costs 2 rho g' more than one of the phase. So the part along u is damped on either side.
import { density, minus, over, overlap, plus, type Real, square, times } from "../../fields/algebra.js";
import { bind, realField, standInsFor } from "../../fields/field.js";
import { max, select, sqrt } from "../../fields/formulas/graph.js";
import { assign } from "../../fields/pass.js";
import { inTurn } from "../../fields/work.js";
import { createAxisModes } from "../../operators/spectral/axis-modes.js";
import { createModes } from "../../operators/spectral/modes.js";
import type { Spectral } from "../../operators/spectral/spectral.js";
import { atStart } from "./bands.js";
import { gaugeField, isUniformAlongLines } from "./gauge.js";
import type { Solve } from "./kinetic.js";
import { compileOnLists, type Fields, type Search } from "./lists.js";
import type { Pointwise } from "./pointwise.js";

/** A factory, which gives nothing for an equation that it does not suit. */
export function createGaugeSolve(
  search: Search,
  spectral: Spectral,
  pointwise: Pointwise,
  u: Fields,
): Solve | undefined {
  const { team, mesh, problem } = search;
  if (!isUniformAlongLines(problem)) return undefined;
  const target = standInsFor(u);
  const modes = createModes(spectral);
  const last = problem.axes.length - 1;
  const factors = problem.axes.map((_, axis) => {
    const { mesh, k, gain, filter } = createAxisModes(spectral, modes, axis);
    function factor(shift: Real, m: number): Real {
      const a = Math.abs(atStart(problem.equation.byComponent[m].kinetic));
      const sum = plus(shift, times(a, square(minus(k, gaugeField(problem, m)[axis]))));
      return axis === last ? over(1 / gain, sum) : sqrt(over(over(shift, gain * gain), sum));
    }
    return {
      filter,
      multiply: compileOnLists({ ...search, mesh }, (shifts) => assign(target, times(shifts.map(factor), target))),
    };
  });
  const order = [...factors, ...factors.slice(0, last).reverse()];

  const shares = u.map(() => realField(team, mesh));
  const damping = assign(
    target,
    u.map((own, m) => plus(target[m], times(times(shares[m], overlap(own, target[m])), own))),
  );
  const open = compileOnLists(search, (shifts) => [
    pointwise.stiffnesses(u).map((stiffness, m) => {
      const loss = minus(sqrt(over(shifts[m], plus(shifts[m], max(stiffness, 0)))), 1);
      return assign(shares[m], select(loss, over(loss, density(u[m])), 0));
    }),
    damping,
  ]);
  const close = compileOnLists(search, () => damping);

  return (fields, shifts, before) => {
    bind(target, fields);
    for (const [index, { filter, multiply }] of order.entries()) {
      filter(fields, multiply.work(shifts), {
        before: index === 0 ? inTurn(before, open.work(shifts)) : undefined,
        after: index === order.length - 1 ? close.work() : undefined,
      });
    }
  };
}

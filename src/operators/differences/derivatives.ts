// Centred differences of 1D fields, as values for a pass.

import type { Address } from "../../backend/memory.js";
import { fromOperator, plus, type Real, real, type Values } from "../../fields/algebra.js";
import type { Level } from "../../fields/field.js";
import { realTable } from "../../fields/tables.js";
import type { Team } from "../../parallel/team.js";
import type { CentredStencil } from "./weights.js";
import { createWindow, type Ends } from "./window.js";

type Kernel = (target: Address, u: Address, count: number) => void;

/** The values that a kernel makes of u and its neighbours. */
function fromNeighbours(
  u: Level,
  ends: Ends,
  reach: number,
  kernelOf: (team: Team) => Kernel,
  isComplex = true,
): Values {
  return u.map((field) =>
    fromOperator({
      isComplex,
      fillsTarget: true,
      reaches: [field],
      create(team) {
        const [kernel, window] = [kernelOf(team), createWindow(team, ends, reach)];
        return (segment, _rows, _numbers, target) => {
          kernel(target, window(field, segment), segment.count);
          return target;
        };
      },
    }),
  );
}

const weightTable = (team: Team, weights: readonly number[]): Address =>
  realTable(team, weights.length, (m) => weights[m]);

/** i factor u_xx */
export function curvature(factor: number, u: Level, { reach, second }: CentredStencil, ends: Ends): Values {
  const [near, far] = second.map((weight) => factor * weight);
  return fromNeighbours(u, ends, reach, (team) => {
    const kernels = team.kernels("centred");
    if (reach === 1) return (target, row, count) => kernels.threePointCurvature(target, row, near, count);
    if (reach === 2) return (target, row, count) => kernels.fivePointCurvature(target, row, near, far, count);
    const weights = weightTable(team, second);
    return (target, row, count) => kernels.curvature(target, row, factor, weights, reach, count);
  });
}

/** u_x */
export function gradient(u: Level, { reach, first }: CentredStencil, ends: Ends): Values {
  return fromNeighbours(u, ends, reach, (team) => {
    const [kernels, weights] = [team.kernels("centred"), weightTable(team, first)];
    return (target, row, count) => kernels.gradient(target, row, weights, reach, count);
  });
}

/** rho[j+1] + sign rho[j-1] */
export function neighbourDensities(u: Level, sign: 1 | -1, ends: Ends): Real {
  const kernelOf = (team: Team): Kernel => {
    const kernels = team.kernels("centred");
    return (target, row, count) => kernels.neighbourDensities(target, row, sign, count);
  };
  return plus(0, ...fromNeighbours(u, ends, 1, kernelOf, false).map(real));
}

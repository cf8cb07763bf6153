import type { Address } from "../../backend/memory.js";
import { type Field, REAL_BYTES } from "../../fields/field.js";
import type { Segment } from "../../fields/mesh.js";
import type { Team } from "../../parallel/team.js";
import type { CentredStencil } from "./weights.js";
import { createWindow, type Ends } from "./window.js";

/** Derivatives of one segment of a complex 1D field. */
export interface CentredDerivatives {
  /** target = i factor u_xx */
  curvature(target: Address, factor: number, u: Field, segment: Segment): void;
  /** target = u_x */
  gradient(target: Address, u: Field, segment: Segment): void;
}

export function createCentredDerivatives(team: Team, stencil: CentredStencil, ends: Ends): CentredDerivatives {
  const kernels = team.kernels("centred");
  const { reach } = stencil;
  const window = createWindow(team, ends, reach);
  const first = team.allocate(reach * REAL_BYTES);
  const second = team.allocate(reach * REAL_BYTES);
  team.setUp(() => {
    if (!team.leads) return;
    team.doubles(first, reach).set(stencil.first);
    team.doubles(second, reach).set(stencil.second);
  });

  return {
    curvature(target, factor, u, segment) {
      const row = window(u, segment);
      const [near, far] = stencil.second;
      if (reach === 1) kernels.threePointCurvature(target, row, factor * near, segment.count);
      else if (reach === 2) kernels.fivePointCurvature(target, row, factor * near, factor * far, segment.count);
      else kernels.curvature(target, row, factor, second, reach, segment.count);
    },
    gradient: (target, u, segment) => kernels.gradient(target, window(u, segment), first, reach, segment.count),
  };
}

import { complexField, segmentAddress } from "../../fields/field.js";
import { createInitialLoader } from "../../fields/fill.js";
import { SEGMENT_POINTS } from "../../fields/mesh.js";
import { createPhaseFlow } from "../../operators/phase.js";
import { createFreeStep, ZERO } from "../../solvers/adi/factors.js";
import { createInvariants } from "../../stepping/implicit/invariants.js";
import type { Context, Stepper } from "../scheme.js";

/** v = P A P u: half a step of the exact flow P of V and g, on either side of an ADI step A without them. */
export function createSplitStepper(context: Context): Stepper {
  const { team, mesh, problem } = context;
  const u = problem.equation.components.map(() => complexField(team, mesh));
  const fields = Object.fromEntries(problem.equation.components.map((name, m) => [name, u[m]]));
  const freeStep = createFreeStep(context, ZERO);
  const phaseFlow = createPhaseFlow(team, mesh, problem.equation);
  const invariantsOf = createInvariants(context, "compact");

  return {
    state: { fields },
    start: createInitialLoader(team, mesh, problem, fields),
    advance: {
      kind: "fixed",
      step(t, dt) {
        function halfPhase(from: number, to: number): void {
          for (let row = from; row < to; row++) {
            for (let start = 0; start < mesh.width; start += SEGMENT_POINTS) {
              const segment = { row, start, count: Math.min(SEGMENT_POINTS, mesh.width - start) };
              phaseFlow(
                u.map((field) => segmentAddress(field, segment)),
                segment,
                t + dt / 2,
                dt / 2,
              );
            }
          }
        }
        team.phase("line solves and phases");
        // A phase needs all components at once, so it rides in the first one's first pass and the last one's last.
        for (const [m, field] of u.entries()) {
          freeStep(field, field, {
            before: m === 0 ? halfPhase : undefined,
            after: m === u.length - 1 ? halfPhase : undefined,
          });
        }
      },
    },
    outputs: fields,
    observe: (t) => ({ invariants: invariantsOf(u, t) }),
  };
}

import { ZERO } from "../../complex.js";
import type { Context } from "../../equation/context.js";
import { density } from "../../fields/algebra.js";
import { compilePass } from "../../fields/pass.js";
import { createDifferenceInvariants } from "../../operators/differences/invariants.js";
import { phaseFlow } from "../../operators/phase.js";
import { createFreeStep } from "../../solvers/adi/factors.js";
import { type Accuracy, splitCrankNicolsonTurn } from "../../stepping/accuracy.js";
import type { Stepper } from "../../stepping/stepper.js";
import { createUnknowns } from "../../stepping/unknowns.js";

/** v = P A P u: half a step of the exact flow P of V and g, on either side of an ADI step A without them. */
export function createPhaseSplitStepper(context: Context): Stepper {
  const { team, mesh, terms } = context;
  const { u, state, outputs, start, observer } = createUnknowns(context);
  const freeStep = createFreeStep(context, ZERO);
  const phase = compilePass(context, (t, s) => phaseFlow(mesh, u, (rho) => terms.potential({ t, rho }), s));

  function step(t: number, dt: number): void {
    const halfPhase = phase.work(t + dt / 2, dt / 2);
    team.phase("line solves and phases");
    // A phase needs all components at once, so it rides in the first one's first pass and the last one's last.
    for (const [m, field] of u.entries()) {
      freeStep(field, field, {
        before: m === 0 ? halfPhase : undefined,
        after: m === u.length - 1 ? halfPhase : undefined,
      });
    }
  }

  const observe = observer(createDifferenceInvariants(context, "compact"));
  const accuracy: Accuracy = {
    u,
    exactTurn: splitCrankNicolsonTurn(1),
    roughTurn: (ofPotential) => ofPotential,
    splitting: { potential: (t) => terms.potential({ t, rho: density(u) }) },
  };
  return { state: { fields: state }, start, advance: { kind: "fixed", step }, accuracy, outputs, observe };
}

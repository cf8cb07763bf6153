import type { Context } from "../../equation/context.js";
import { createDifferenceInvariants } from "../../operators/differences/invariants.js";
import { crankNicolsonTurn } from "../accuracy.js";
import type { Stepper } from "../stepper.js";
import { createUnknowns } from "../unknowns.js";
import { withHistory, withoutHistory } from "./history.js";
import { createImplicitStep, type ImplicitMethod } from "./implicit-step.js";

/** The stepper of `crank-nicolson`, and of `adi` in its factored form. */
export function createImplicitStepper(context: Context, space: "central" | "compact", method: ImplicitMethod): Stepper {
  const unknowns = createUnknowns(context, { space });
  const { u, staggered } = unknowns;
  const implicit = createImplicitStep(context, unknowns, method);
  const history = implicit.needsGuess(1) ? withHistory(context, u) : withoutHistory(context, u, implicit.inPlace);

  function step(t: number, _dt: number, index: number): void {
    context.team.phase("potential and source");
    staggered?.advance();
    if (implicit.needsGuess(index)) history.guess();
    implicit.advance(history.next, t, index);
    history.accept();
  }

  return {
    state: { ...history.state, fields: { ...unknowns.state, ...history.state.fields, ...implicit.state } },
    start(t) {
      unknowns.start(t);
      history.start();
    },
    advance: { kind: "fixed", step },
    accuracy: { u, exactTurn: crankNicolsonTurn },
    outputs: unknowns.outputs,
    observe: unknowns.observer(createDifferenceInvariants(context, space)),
  };
}

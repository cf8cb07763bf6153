// A linear coupling of two components: i u_t = M u at each point. M need not be Hermitian.
import { plus, times } from "../../fields/algebra.js";
import { compilePass } from "../../fields/pass.js";
import { assignTogether } from "../../fields/together.js";
import { closedExponential } from "../../operators/matrix-exponential.js";
import { type Flow, type FlowContext, rateOf } from "./flow.js";

const UNIT_VECTORS = [
  [1, 0],
  [0, 1],
];

export function createCouplingFlow(context: FlowContext): Flow {
  const { terms, division, pending } = context;
  const { u } = context.unknowns;
  const mix = compilePass(context, (t, s) => {
    const exponent = u.map((_, m) =>
      UNIT_VECTORS.map((unit) => times(s, rateOf(division, terms.component(m).coupling({ t, u: unit })))),
    );
    return assignTogether(
      u,
      closedExponential(exponent).map(([ofFirst, ofSecond]) => plus(times(ofFirst, u[0]), times(ofSecond, u[1]))),
    );
  });
  return (t, weight, dt) => pending.add(mix.work(t, weight * dt));
}

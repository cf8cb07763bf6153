// A linear coupling of two components: i u_t = M u at each point. With M = m + N, where N has no trace, N^2 is a number
// kappa^2, and so exp(-i s M) = exp(-i s m) (cos(s kappa) - i N sin(s kappa)/kappa). M need not be Hermitian.
import type { Complex } from "../../complex.js";
import { MINUS_I, minus, over, plus, type Real, times } from "../../fields/algebra.js";
import { cos, exp, modulus, select, sin, sqrt } from "../../fields/formulas/complex-functions.js";
import { compilePass } from "../../fields/pass.js";
import { assignTogether } from "../../fields/together.js";
import type { Flow, FlowContext } from "./flow.js";

type Matrix = Complex<Real>[][];

const COLUMNS = [
  [1, 0],
  [0, 1],
];

function flowMatrix([[aa, ab], [ba, bb]]: Matrix, s: Real): Matrix {
  const [mean, detuning] = [times(1 / 2, plus(aa, bb)), times(1 / 2, minus(aa, bb))];
  const kappa = sqrt(plus(times(detuning, detuning), times(ab, ba)));
  const common = exp(times(MINUS_I, s, mean));
  const ofOne = times(common, cos(times(s, kappa)));
  const ofN = times(MINUS_I, common, select(modulus(kappa), over(sin(times(s, kappa)), kappa), { re: s, im: 0 }));
  return [
    [plus(ofOne, times(ofN, detuning)), times(ofN, ab)],
    [times(ofN, ba), minus(ofOne, times(ofN, detuning))],
  ];
}

export function createCouplingFlow(context: FlowContext): Flow {
  const { terms, division, pending } = context;
  const { u } = context.unknowns;
  const mix = compilePass(context, (t, s) => {
    const M = u.map((_, m) =>
      COLUMNS.map((unit) => times(division.factor, terms.component(m).coupling({ t, u: unit }))),
    );
    return assignTogether(
      u,
      flowMatrix(M, s).map(([ofFirst, ofSecond]) => plus(times(ofFirst, u[0]), times(ofSecond, u[1]))),
    );
  });
  return (t, weight, dt) => pending.add(mix.work(t, weight * dt));
}

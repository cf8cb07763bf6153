// Lawson (1967): Runge-Kutta for u_t = L u + N(u), in the frame in which L does nothing. With E(a, b), the flow of L from
// the time t + a dt to t + b dt,
//
//   u_i = E(0, c_i) u + dt sum_j a_ij E(c_j, c_i) N(u_j).
//
// The nodes never decrease, and each sum is carried forward from node to node. So a damping L cannot overflow.
import type { Context } from "../equation/context.js";
import { imaginary, over, plus, type Real, real, times, type Values } from "../fields/algebra.js";
import { createLevel } from "../fields/domain.js";
import type { Level } from "../fields/field.js";
import { abs } from "../fields/formulas/graph.js";
import { assign, compilePass, max, maxSquare, type Work } from "../fields/pass.js";
import { inTurn } from "../fields/work.js";
import { createCarriedSum } from "../operators/carried-sum.js";
import type { Modes } from "../operators/spectral/modes.js";
import { durationOf } from "../problem/time.js";
import { fieldsOf, type Stages, type Sums, type Waves } from "./runge-kutta.js";
import { nodesOf, type Tableau } from "./tableaux.js";

/** The flow of L, on the coefficients of the components. */
export interface LinearFlow {
  /** Components that mix, each with the matrices, row by row, that lead from one of the tableau's distinct nodes to the next. */
  blocks: readonly { components: readonly number[]; matrices: readonly Level[] }[];
  /** Collective. Brings the matrices up to a step. */
  setStep(t: number, dt: number): void;
  /** By component, an estimate of its relative error over that step. Absent if it has none. */
  errors?(t: Real, dt: Real): Values;
}

export const distinctNodesOf = (tableau: Tableau): number[] => [...new Set(nodesOf(tableau))];

/** In any units a field with a rate is nothing below this. Steps would crawl through the far tail of a pump's pulse. */
const LEAST_FIELD = 1e-50;

/** The largest error and modulus of one unknown. */
interface Extent {
  error: number;
  before: number;
  after: number;
}

/** What rises from 0 like a high power of t has no correct digit in a first step of any length. That step is made short. */
function relativeError({ error, before, after }: Extent, shareOfRun: number): number {
  if (!Number.isFinite(error + before + after)) return Number.POSITIVE_INFINITY;
  const size = Math.max(before, after);
  return size === 0 ? 0 : (error / size) * (before === 0 ? shareOfRun : 1);
}

/**
 * A factory. The slopes of the components are coefficients, over the transform's gain; all else is on the grid. `grossRates`
 * are the fields' rates at the last stage, as large as if nothing in them cancelled: below that, a change is rounding noise.
 */
export function lawsonSums(
  context: Context,
  { tableau, y, k, trial }: Stages,
  { modes, flow, grossRates }: { modes: Modes; flow: LinearFlow; grossRates: (t: Real) => readonly Real[] },
): Sums {
  const inFourierSpace = { team: context.team, mesh: modes.mesh };
  const [nodes, distinctNodes] = [nodesOf(tableau), distinctNodesOf(tableau)];
  const coefficients = createLevel(context);
  const divided = coefficients.map((c) => ({ re: over(real(c), modes.gain), im: over(imaginary(c), modes.gain) }));
  const normalise = compilePass(inFourierSpace, () => assign(coefficients, divided)).work();

  /** A factory for the work of  target = E(0, node) start + dt sum_j weights_j E(c_j, node) k_j. */
  function createCarried(target: Level, start: Level | undefined, weights: readonly number[], node: number) {
    const stages = nodes.flatMap((at, j) => (j < weights.length || (at <= node && at > nodes[j - 1]) ? [j] : []));
    const sums = flow.blocks.map(({ components, matrices }) => {
      const own = (level: Level): Level => components.map((m) => level[m]);
      const links = stages.map((j) => ({
        matrix: nodes[j] > nodes[j - 1] ? matrices[distinctNodes.indexOf(nodes[j - 1])] : undefined,
        term: weights[j] ? own(k[j].u) : undefined,
      }));
      return createCarriedSum(context.team, own(target), [{ term: start && own(start) }, ...links]);
    });
    return (dt: number): Work | undefined => {
      const factors = [1, ...stages.map((j) => (weights[j] ?? 0) * dt)];
      return sums.map((sum) => sum(factors)).reduce(inTurn, undefined);
    };
  }

  const realsOf = (waves: Waves) => fieldsOf({ ...waves, u: [] });
  const increments = (of: (waves: Waves) => Values, weights: readonly number[], dt: Real): Values =>
    plus(...weights.map((weight, j) => times(times(weight, dt), of(k[j]))));

  function createEstimate(): (t: number, dt: number) => number {
    const { errorWeights = [], isFirstSameAsLast } = tableau;
    if (!isFirstSameAsLast) throw new Error("the last stage must be the step");
    // The coefficients have served, and make room for the error.
    const { errors: ofFlow } = flow;
    const startErrors =
      ofFlow && compilePass(inFourierSpace, (t, dt) => assign(coefficients, times(ofFlow(t, dt), coefficients)));
    const addErrors = createCarried(coefficients, startErrors && coefficients, errorWeights, 1);
    const ratesOf = ({ rates = [] }: Waves) => rates;
    const measure = compilePass(context, (t, dt) => {
      const [errors, gross] = [increments(ratesOf, errorWeights, dt), grossRates(plus(t, dt))];
      return [
        [coefficients, y.u, trial.u].map(maxSquare),
        ratesOf(y).map((field, index) => [
          [errors[index], field].map((value) => max(abs(real(value)))),
          max(plus(abs(real(ratesOf(trial)[index])), times(abs(dt), gross[index]))),
        ]),
      ];
    });
    const duration = durationOf(context.problem.time);

    return (t, dt) => {
      modes.inverse(coefficients, coefficients, { before: inTurn(startErrors?.work(t, dt), addErrors(dt)) });
      const found = measure(t, dt).map((value, index) => (index < 3 ? Math.sqrt(value) : value));
      let largest = 0;
      for (let at = 0; at < found.length; at += 3) {
        const [error, before, after] = found.slice(at);
        const size = at > 0 ? Math.max(after, LEAST_FIELD) : after;
        largest = Math.max(largest, relativeError({ error, before, after: size }, Math.abs(dt) / duration));
      }
      return largest;
    };
  }

  return {
    begin(t, dt) {
      context.team.phase("linear flow");
      flow.setStep(t, dt);
      modes.forward(coefficients, y.u, { after: normalise });
    },
    createSum(target, weights, node) {
      const carry = createCarried(target.u, coefficients, weights, node);
      const addReals =
        realsOf(y).length > 0
          ? compilePass(context, (dt) => assign(realsOf(target), plus(realsOf(y), increments(realsOf, weights, dt))))
          : undefined;
      return (dt) => modes.inverse(target.u, target.u, { before: inTurn(carry(dt), addReals?.work(dt)) });
    },
    createEstimate,
  };
}

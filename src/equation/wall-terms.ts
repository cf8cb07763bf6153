// The terms that a sine or cosine series cannot carry.
import { abs, subtract } from "../complex.js";
import { inputError } from "../errors.js";
import { evaluate } from "../problem/formula/evaluate.js";
import type { Formula } from "../problem/formula/expression.js";
import { namedWaveVector } from "../problem/formula/variables.js";
import type { Axis, Problem } from "../problem/problem.js";
import { symbolsOf } from "./analysis/symbols.js";
import { driftAlong } from "./magnetic.js";

const GOLDEN = (Math.sqrt(5) - 1) / 2;
const SAMPLES = 64;

/** From modes and times that are spread over the run's. The first are the lowest modes. */
function isEven(symbol: Formula, along: Axis, { axes, time, equation }: Problem): boolean {
  const duration = "end" in time ? time.end - time.start : 0;
  const noises = Object.fromEntries((equation.noises ?? []).map(({ name }, index) => [name, 1 + index * GOLDEN]));
  for (let sample = 0; sample < SAMPLES; sample++) {
    const share = (index: number): number => ((sample + 1) * GOLDEN ** (index + 1)) % 1;
    const wave = axes.map(({ intervals, from, to }, index) => {
      const mode = Math.round(intervals ** (axes[index] === along ? sample / (SAMPLES - 1) : share(index + 1)));
      return (Math.PI * mode) / (to - from);
    });
    const [here, reflected] = [1, -1].map((sign) => {
      const k = wave.map((value, index) => (axes[index] === along ? sign * value : value));
      return evaluate(symbol.tree, { ...noises, ...namedWaveVector(k), t: time.start + share(0) * duration });
    });
    if (abs(subtract(here, reflected)) > 1e-12 * abs(here)) return false;
  }
  return true;
}

/** Refuses the derivatives that the walls do not allow, in a scheme whose own are spectral. */
export function checkLinearPart(problem: Problem): void {
  const { axes, equation } = problem;
  for (const [index, axis] of axes.entries()) {
    if (axis.boundary === "periodic") continue;
    const [k, where] = axes.length === 1 ? ["k", ""] : [`k${axis.name}`, ` along ${axis.name}`];
    const odd = symbolsOf(problem).find((symbol) => !isEven(symbol, axis, problem));
    if (odd) {
      throw inputError(
        odd.key,
        `between walls it must be even in ${k}, since they reflect ${k} into -${k}. Set grid.boundary = "periodic"${where}.`,
      );
    }
    const drift = axis.boundary === "neumann" && driftAlong(equation, index);
    if (drift) {
      throw inputError(
        drift,
        `it drives a current through Neumann walls${where}. Set grid.boundary = "dirichlet" or "periodic"${where}.`,
      );
    }
  }
}

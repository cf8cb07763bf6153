import type { Complex } from "../../complex.js";
import type { Context } from "../../equation/context.js";
import { MINUS_I, plus, type Real, times, type Values } from "../../fields/algebra.js";
import { bind, type Level, standInsFor } from "../../fields/field.js";
import { assign, compilePass } from "../../fields/pass.js";
import { eigenvalue } from "../../operators/poisson/eigenvalue.js";
import { spectralImage } from "../../operators/spectral/image.js";
import { createSpectral } from "../../operators/spectral/spectral.js";

/** Collective. target = base - i s ((a K + V) u + source). The target must be none of the others. */
export type ExplicitStep = (target: Level, base: Level, s: number, u: Level, t: number) => void;

/** Gives a factory. K is the compact form of -Lap, which takes Dirichlet walls to be zero. */
export function explicitStepsOf(context: Context, like: Level): (source?: Level) => ExplicitStep {
  const { team, problem, terms } = context;
  const spectral = createSpectral(team, problem.axes);
  const [target, base, u] = [0, 1, 2].map(() => standInsFor(like));
  const parts = problem.axes.map((axis, index) => {
    const symbol = (k: number): Complex => ({ re: problem.equation.kinetic * eigenvalue("compact", axis, k), im: 0 });
    return spectralImage(spectral, spectral.multiplier(index, symbol), u, index === 0 ? target : undefined);
  });

  return (source) => {
    const rightSide = (t: Real): Values =>
      plus(...parts.map((part) => part.values), source ?? 0, times(terms.linear.potential({ t }), u));
    const finish = compilePass(context, (t, s) => assign(target, plus(base, times(times(MINUS_I, s), rightSide(t)))), {
      once: true,
    });
    return (toLevel, baseLevel, s, uLevel, t) => {
      bind(target, toLevel);
      bind(base, baseLevel);
      bind(u, uLevel);
      for (const part of parts) part.update();
      finish(t, s);
    };
  };
}

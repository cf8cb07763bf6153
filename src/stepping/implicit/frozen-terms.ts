import type { Complex } from "../../complex.js";
import type { Context } from "../../equation/context.js";
import { dependsOnTime, isComplex } from "../../equation/features.js";
import { density, minus, plus, type Real, shared, square, times, type Values } from "../../fields/algebra.js";
import { createLevel } from "../../fields/domain.js";
import { complexField, type Level, type RealField, realField } from "../../fields/field.js";
import { onWalls } from "../../fields/formulas/lower.js";
import { assign, compilePass, max, maxModulus, type Statements } from "../../fields/pass.js";
import { createContinuation } from "../../fields/zero-walls.js";
import type { ImplicitSystem, PotentialBounds } from "../../solvers/implicit-system.js";
import type { Response } from "./response.js";

/** How the nonlinear terms enter one step. */
export interface Approximation {
  /** Whether it depends on the new level. */
  iterates?: boolean;
  /** Collective, at the start of the step from time t. */
  open?(t: number): void;
  /** What is brought up to date each time that the terms are frozen. */
  response?: Response;
  /** For the step from time t: a potential C or a source E, and then what is to be kept for the next step. */
  terms(t: Real): { potential?: Real; source?: Values; keep?: Statements };
}

/** What the pass that froze the terms has seen on its way. */
export interface Frozen {
  /** If the approximation iterates: the largest change of W v + S, and the largest |v|. */
  change: number;
  size: number;
  /** If it was wanted, and W moves. */
  range?: PotentialBounds;
}

/** W = V + b_L L + C and S = f + E, in the middle of a step. */
export interface FrozenTerms {
  potential: ImplicitSystem["potential"];
  /** One for each component. */
  sources: Level | undefined;
  /** Whether W differs from step to step. */
  potentialMoves: boolean;
  /** A factory for a collective that brings W and S up to date, for the step from time t. */
  freezer(approximation: Approximation | undefined, v: Level, wantsRange?: boolean): (t: number) => Frozen;
}

/** `enters` says where the nonlinear terms go, if there are any. A step's middle comes `lead` after its time. */
export function createFrozenTerms(
  context: Context,
  enters: "potential" | "source" | undefined,
  lead: number,
  longWave?: RealField,
): FrozenTerms {
  const { team, mesh, problem, terms } = context;
  const { equation } = problem;
  const potentialMoves = enters === "potential" || longWave !== undefined || dependsOnTime(equation.potential);
  const sourceMoves = enters === "source" || dependsOnTime(equation.source);
  const given = (t: Real): Complex<Real> => terms.linear.potential({ t: plus(t, lead), longWave });
  const { re, im } = given(0);
  const isConstant = !potentialMoves && typeof re === "number" && typeof im === "number";
  const w = isConstant
    ? undefined
    : { re: realField(team, mesh), im: isComplex(equation.potential) ? realField(team, mesh) : undefined };
  const common = equation.source && enters !== "source" ? complexField(team, mesh) : undefined;
  const sources = enters === "source" ? createLevel(context) : common && equation.components.map(() => common);
  // Compact differences need f on a wall for their order, also where the field is 0. They get its limit from the inside.
  const zeroWalls = equation.source?.zeroWalls ?? [];
  const continueOntoWalls = createContinuation(context, zeroWalls);
  const continued = common ? [common] : (sources ?? []);
  const offWalls = (values: Values): Values =>
    zeroWalls.length > 0 ? times(minus(1, onWalls(zeroWalls)), values) : values;

  const setPotential = ({ re, im }: Complex<Real>): Statements => w && [assign(w.re, re), w.im && assign(w.im, im)];
  const setForcing = (t: Real): Statements => common && assign(common, terms.source(plus(t, lead)));
  const freezeForGood = compilePass(
    context,
    (t) => [!potentialMoves && setPotential(given(t)), !sourceMoves && setForcing(t)],
    { once: true },
  );
  let hasFrozen = false;

  function freezer(approximation: Approximation | undefined, v: Level, wantsRange = false): (t: number) => Frozen {
    const findsRange = wantsRange && potentialMoves;
    const freeze = compilePass(context, (t) => {
      const { potential = 0, source, keep } = approximation?.terms(t) ?? {};
      const newW = plus(given(t), potential);
      const newS = source && shared(plus(source, terms.source(plus(t, lead))));
      const change =
        newS && sources
          ? maxModulus(offWalls(minus(newS, sources)))
          : w && max(times(square(minus(newW.re, w.re)), density(v)));
      return [
        approximation?.iterates && [change, maxModulus(v)],
        potentialMoves && setPotential(newW),
        newS && sources ? assign(sources, newS) : sourceMoves && setForcing(t),
        keep,
        findsRange && [w?.re, w?.im].map((part) => part && [max(minus(0, part)), max(part)]),
      ];
    });
    return (t) => {
      team.phase("potential and source");
      if (!hasFrozen) freezeForGood(t);
      if (!hasFrozen && !sourceMoves) continueOntoWalls(continued);
      hasFrozen = true;
      if (!potentialMoves && !sourceMoves) return { change: 0, size: 0 };
      approximation?.response?.update();
      const found = freeze(t);
      if (sourceMoves) continueOntoWalls(continued);
      const [change, size, below, above, loss = 0, gain = 0] = approximation?.iterates ? found : [0, 0, ...found];
      const range = findsRange ? { re: { least: -below, most: above }, im: { least: -loss, most: gain } } : undefined;
      return { change: enters === "source" ? change : Math.sqrt(change), size, range };
    };
  }

  const potential = w
    ? ({ kind: "field", ...w } as const)
    : ({ kind: "constant", re: Number(re), im: Number(im) } as const);
  return { potential, sources, potentialMoves, freezer };
}

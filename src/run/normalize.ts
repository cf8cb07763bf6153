// Gives each normalize(f) in [initial] its factor, so that all that follows sees an ordinary formula.
import { cached } from "../cached.js";
import { inputError } from "../errors.js";
import type { Expression, Formula } from "../problem/formula/expression.js";
import { call, realNumber } from "../problem/formula/nodes.js";
import { toFormula } from "../problem/formula/scope.js";
import type { Problem } from "../problem/problem.js";
import type { Plan } from "../schemes/scheme.js";
import type { MassMeter, MassRequest } from "./mass-meter.js";
import { explainingOverruns } from "./overruns.js";
import { withTeam } from "./teams.js";
import { pointCount, type Staffing } from "./threads.js";

/** One thread integrates so many points in the time that it takes to start others. */
const MOST_POINTS_ALONE = 2 ** 22;

async function massOf(request: MassRequest, problem: Problem, staffing: Staffing): Promise<number> {
  const { formula } = request;
  const alone = { threads: 1, onWorkers: false, backend: staffing.backend };
  const team = pointCount(problem) > MOST_POINTS_ALONE ? staffing : alone;
  const [mass] = await withTeam<MassMeter, number[]>(team, { problem, mass: request }, (meter) => meter.call("mass"));
  if (mass > 0 && mass < Infinity) return mass;
  const cause =
    mass === 0
      ? "is 0 on the whole grid. Check its place and its width against the box."
      : "is not finite. Look for a division by zero, an overflow, or the root or logarithm of a negative number.";
  throw inputError(formula.key, `in "${formula.text}", the density of what is to be normalized ${cause}`);
}

const needsMass = (tree: Expression): boolean =>
  tree.kind === "call" && (tree.operation === "normalize" || tree.args.some(needsMass));

export async function normalized(problem: Problem, plan: Plan, staffing: Staffing): Promise<Problem> {
  const initial = { ...problem.initial };
  for (const [name, source] of Object.entries(initial)) {
    if (source.kind !== "formula" || !needsMass(source.tree)) continue;
    const kind = { isComponent: problem.equation.components.includes(name), onCells: Boolean(plan.unknownsPerPoint) };
    const withTree = (tree: Expression): Formula => toFormula(source.key, source.text, tree);
    const scaled = cached(async (tree: Expression): Promise<Expression> => {
      if (tree.kind !== "call" || !needsMass(tree)) return tree;
      const args: Expression[] = [];
      for (const argument of tree.args) args.push(await scaled(argument));
      if (tree.operation !== "normalize") return call(tree.operation, ...args);
      const mass = await massOf({ ...kind, formula: withTree(args[0]) }, problem, staffing);
      return call("multiply", realNumber(1 / Math.sqrt(mass)), args[0]);
    });
    initial[name] = withTree(await explainingOverruns(problem, () => scaled(source.tree)));
  }
  return { ...problem, initial };
}

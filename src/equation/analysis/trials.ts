// Where the formulas of an equation are tried, to learn its structure. The trials are the same in every run and thread.
import { abs, type Complex } from "../../complex.js";
import { evaluate } from "../../problem/formula/evaluate.js";
import type { Expression, Operation, Variable } from "../../problem/formula/expression.js";
import { realNumber } from "../../problem/formula/nodes.js";
import { isComputed, variablesOf } from "../../problem/formula/variables.js";
import type { Problem } from "../../problem/problem.js";

export type Values = Record<Variable, number | Complex>;

/** Gives numbers from -1 to 1, by Park and Miller's generator. */
export function createDraw(): () => number {
  let state = 20_260_101;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2 ** 30 - 1;
  };
}

const PLACES = 48;
const USUAL_PLACES = 2;
const MOST_PLACES = 12;
/** What is 1 where a pulse or a window is open, and may be 0 at nearly every place. */
const GATES: readonly Operation[] = ["exp", "sech", "less", "lessOrEqual", "greater", "greaterOrEqual", "equal"];
const FAINT = 1e-3;

/** Points of the grid at times of the run. The last two are opposite corners, where absorbing layers lie. */
function placesIn({ axes, time }: Problem): Values[] {
  const draw = createDraw();
  const duration = time.kind === "ground-state" ? 0 : time.end - time.start;
  return Array.from({ length: PLACES }, (_, index) => {
    const share = (): number => (index < PLACES - 2 ? (1 + draw()) / 2 : index % 2);
    const point = axes.map(({ name, from, spacing, points }) => [
      name,
      from + spacing * (1 + Math.round(share() * (points - 3))),
    ]);
    return { ...Object.fromEntries(point), t: time.start + share() * duration };
  });
}

const isKnown = (tree: Expression): boolean => ![...variablesOf(tree)].some(isComputed);

/** The largest parts that vary with the place and the time alone. */
function factorsOf(tree: Expression): Expression[] {
  if (tree.kind === "number") return [];
  if (isKnown(tree)) return [tree];
  return tree.kind === "call" ? tree.args.flatMap(factorsOf) : [];
}

function opened(tree: Expression): Expression {
  if (tree.kind !== "call") return tree;
  return !tree.complex && GATES.includes(tree.operation) ? realNumber(1) : { ...tree, args: tree.args.map(opened) };
}

/** A place and a time, and the form of a formula to try there. */
export interface Site {
  place: Values;
  formOf(tree: Expression): Expression;
}

/**
 * A few sites that between them show every term: each factor is tried where it is largest. One that all places miss, such as a
 * short pulse, is also tried as if it were open.
 */
export function sitesFor(problem: Problem, trees: readonly Expression[], fixed: Values = {}): Site[] {
  const places = placesIn(problem).map((place) => ({ ...fixed, ...place }));
  const sizesOf = (tree: Expression): number[] =>
    places.map((place) => abs(evaluate(tree, place))).map((size) => (Number.isFinite(size) ? size : 0));
  const forms = new Map<Expression, Expression>();
  let hasFaintPart = false;

  function revealed(tree: Expression): Expression {
    if (tree.kind !== "call") return tree;
    let form = forms.get(tree);
    if (!form) {
      const isFaint = isKnown(tree) && Math.max(...sizesOf(tree)) < FAINT * Math.max(...sizesOf(opened(tree)));
      hasFaintPart ||= isFaint;
      form = isFaint ? opened(tree) : { ...tree, args: tree.args.map(revealed) };
      forms.set(tree, form);
    }
    return form;
  }

  function sitesOf(formOf: Site["formOf"]): Site[] {
    const factors = new Set(trees.flatMap((tree) => factorsOf(formOf(tree))));
    const peaks = [...factors].map(sizesOf).map((sizes) => places[sizes.indexOf(Math.max(...sizes))]);
    const chosen = new Set([...places.slice(0, factors.size > 0 ? USUAL_PLACES : 1), ...peaks]);
    return [...chosen].slice(0, MOST_PLACES).map((place) => ({ place, formOf }));
  }

  trees.forEach(revealed);
  return [...sitesOf((tree) => tree), ...(hasFaintPart ? sitesOf(revealed) : [])];
}

// What a problem has taken from files.
import type { Formula } from "./formula/expression.js";
import { type Lookup, lookupsIn } from "./formula/lookup.js";
import type { FieldSource, InputArray, Problem } from "./problem.js";

const isArray = (source: FieldSource | undefined): source is InputArray => source?.kind === "array";

/** Every formula in any part of a problem, so that a new term needs no mention here. */
export function formulasIn(part: unknown): Formula[] {
  if (typeof part !== "object" || part === null) return [];
  const { kind } = part as { kind?: unknown };
  if (kind === "formula") return [part as Formula];
  return kind === "array" || kind === "table" ? [] : Object.values(part).flatMap(formulasIn);
}

export const lookupsOf = (formula: Formula): Lookup[] => lookupsIn(formula.tree).map(({ operation }) => operation);

/** The inputs that its formulas use. */
export const inputsIn = (part: unknown): InputArray[] =>
  formulasIn(part)
    .flatMap(lookupsOf)
    .flatMap((lookup) => (lookup.kind === "input" ? [lookup.array] : []));

const potentialsOf = ({ equation }: Problem): InputArray[] =>
  equation.byComponent.map(({ potential }) => potential).filter(isArray);

const tablesOf = ({ tables = [] }: Problem): InputArray[] => tables.map(({ array }) => array);

/** Those with a value for each point of the grid, each once. */
export function gridArraysOf(problem: Problem): InputArray[] {
  const { initial, inputs = [] } = problem;
  return [...new Set([...Object.values(initial).filter(isArray), ...potentialsOf(problem), ...inputs])];
}

export const arraysOf = (problem: Problem): InputArray[] => [...gridArraysOf(problem), ...tablesOf(problem)];

/** Those that a run still needs once it has started, and that its checkpoints therefore hold. */
export function lastingArraysOf(problem: Problem): InputArray[] {
  return [...new Set([...potentialsOf(problem), ...inputsIn({ ...problem, initial: {} }), ...tablesOf(problem)])];
}

export const startsFromFiles = ({ initial }: Problem): boolean =>
  Object.values(initial).some(isArray) || inputsIn(initial).length > 0;

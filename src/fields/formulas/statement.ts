import type { Field } from "../field.js";
import { argumentsOf, type KernelCall, operandsOf, type Real } from "./graph.js";

/** A kernel's work on a segment that gives no row: it changes fields in place, or adds to a total. */
export interface Effect extends KernelCall<void> {
  kind: "effect";
  writes?: readonly Field[];
}

export type Statement = Effect | { kind: "assignment"; field: Field; value: Real };

export const writtenBy = (statement: Statement): readonly Field[] =>
  statement.kind === "assignment" ? [statement.field] : (statement.writes ?? []);

/** The fields of which it reads points besides the one at hand. */
export function reachedBy(statement: Statement): Set<Field> {
  const isEffect = statement.kind === "effect";
  const nodes = new Set(isEffect ? operandsOf(statement) : [statement.value]);
  const reached = new Set(isEffect ? statement.reaches : []);
  for (const node of nodes) {
    for (const argument of argumentsOf(node)) nodes.add(argument);
    if (typeof node === "object" && node.kind === "operator")
      for (const field of node.operator.reaches ?? []) reached.add(field);
  }
  return reached;
}

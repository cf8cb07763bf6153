// An observable is arithmetic on integrals, peaks and derivatives. Each of those is set aside, and a variable stands in for it.
import type { Expression, Formula, Operation } from "../formula/expression.js";
import { isLookup } from "../formula/lookup.js";
import { toFormula } from "../formula/scope.js";
import type { Derivative, ObservablePart, Reduced } from "../problem.js";

export type Request = (Pick<Reduced, "kind"> | Omit<Derivative, "name" | "of">) & { of: Expression };

/** Numbers things so that equal ones get equal numbers. */
function numbering<Thing>(): (thing: Thing) => number {
  const known = new Map<Thing, number>();
  return (thing) => {
    if (!known.has(thing)) known.set(thing, known.size);
    return known.get(thing) as number;
  };
}

export class Parts {
  /** By the name of the variable. Each uses only those before it. */
  readonly all = new Map<string, ObservablePart>();
  private readonly ofText = numbering<string>();
  private readonly ofOperation = numbering<Operation>();
  private readonly shapes = new WeakMap<Expression, number>();

  /** The variable for a part. One that has been asked for before is computed once. */
  standIn({ of, ...rest }: Request, { key, text }: Pick<Formula, "key" | "text">): Expression {
    const name = `#${this.ofText(`${JSON.stringify(rest)} ${this.shapeOf(of)}`)}`;
    if (!this.all.has(name)) this.all.set(name, { ...rest, name, of: toFormula(key, text, of) });
    return { kind: "variable", complex: of.complex, name };
  }

  /** Without those that no observable came to use. */
  used(): ObservablePart[] {
    const needed = new Set<string>();
    const used: ObservablePart[] = [];
    for (const part of [...this.all.values()].reverse()) {
      if (part.kind !== "value" && !needed.has(part.name)) continue;
      used.unshift(part);
      for (const name of part.of.variables) needed.add(name);
    }
    return used;
  }

  private shapeOf(tree: Expression): number {
    if (tree.kind !== "call") return this.ofText(JSON.stringify(tree));
    const { operation, args } = tree;
    const shape =
      this.shapes.get(tree) ??
      this.ofText(
        `${isLookup(operation) ? this.ofOperation(operation) : operation}(${args.map((each) => this.shapeOf(each))})`,
      );
    this.shapes.set(tree, shape);
    return shape;
  }
}

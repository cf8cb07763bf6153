import type { Expression, Formula, Variable } from "../formula/expression.js";
import { type Functional, ofForm } from "../formula/functions.js";
import { call, realNumber, variable } from "../formula/nodes.js";
import type { Scope } from "../formula/scope.js";
import { densityOf, isDensity, variablesOf } from "../formula/variables.js";
import type { Axis, Continuation, Equation, ObservablePart } from "../problem.js";
import type { Entry, Table } from "../table.js";
import { continuationsAlong } from "./continuation.js";
import { differentiate } from "./differentiate.js";
import { diagnosticNames, storedFields } from "./names.js";
import { Parts } from "./parts.js";

type Origin = Pick<Formula, "key" | "text">;

const RHO = variable("rho");

function spelledOut(tree: Expression, components: readonly string[]): Expression {
  if (tree.kind !== "variable" || !isDensity(tree.name)) return tree;
  return components
    .filter((name) => tree.name === "rho" || tree.name === densityOf(name))
    .map((name) => variable(name, true))
    .map((u) => call("real", call("multiply", call("conj", u), u)))
    .reduce((sum, each) => call("add", sum, each), realNumber(0));
}

class Reader {
  readonly parts = new Parts();

  constructor(
    private readonly axes: readonly Axis[],
    private readonly equation: Equation,
  ) {}

  /** Whether it has a value for each point. */
  isLocal(name: Variable): boolean {
    return name !== "t" && (this.parts.all.get(name)?.kind ?? "derivative") === "derivative";
  }

  functionals(origin: Origin): Record<string, Functional> {
    const integral = (of: Expression): Expression => this.parts.standIn({ kind: "integral", of }, origin);
    return {
      integral: ofForm("integral(z)", ([of]) => integral(of)),
      expect: ofForm("expect(z)", ([of]) => call("divide", integral(call("multiply", of, RHO)), integral(RHO))),
      peak: ofForm("peak(a)", ([of]) => this.parts.standIn({ kind: "peak", of }, origin)),
      diff: (args, fail) => {
        const [of, along] = args;
        const axis = this.axes.findIndex(({ name }) => along?.kind === "variable" && along.name === name);
        if (args.length !== 2 || axis < 0) {
          const names = this.axes.map(({ name }) => name).join(", ");
          fail(`diff takes a field and an axis (${names}), as in diff(rho, x). For a second derivative, nest it.`);
        }
        return this.derivative(of, axis, origin);
      },
    };
  }

  private derivative(whole: Expression, axis: number, origin: Origin): Expression {
    const { axes, equation, parts } = this;
    const others: string[] = axes.toSpliced(axis, 1).map(({ name }) => name);
    function onGrid(of: Expression, continuation: Continuation): Expression {
      const inner = of.kind === "variable" ? parts.all.get(of.name) : undefined;
      const isSecond = inner?.kind === "derivative" && inner.axis === axis && inner.order === 1;
      const request = isSecond
        ? ({ order: 2, continuation: inner.continuation, of: inner.of.tree } as const)
        : ({ order: 1, continuation, of } as const);
      return parts.standIn({ kind: "derivative", axis, ...request }, origin);
    }
    return differentiate(whole, {
      coordinate: axes[axis].name,
      varies: (tree) => [...variablesOf(tree)].some((name) => this.isLocal(name) && !others.includes(name)),
      continuationOf: continuationsAlong(axes, axis, equation, parts.all),
      spelledOut: (tree) => spelledOut(tree, equation.components),
      onGrid,
    });
  }
}

function requireRealNumber(entry: Entry, { tree, variables }: Formula, reader: Reader): void {
  const local = variables.find((name) => reader.isLocal(name));
  if (local !== undefined) {
    const subject = local.startsWith("#") ? "diff(...)" : local;
    const fix = "Put it inside integral(...), expect(...) or peak(...).";
    entry.fail(`an observable is one number, but this varies from point to point, with ${subject}. ${fix}`);
  }
  if (tree.complex)
    entry.fail("an observable is real, but this is complex. Take its real(...), imag(...) or abs(...).");
}

/** In an order in which each uses only those before it. Nothing if the table is empty. */
export function readObservables(
  table: Table,
  outer: Scope,
  { axes, equation, parameters }: { axes: readonly Axis[]; equation: Equation; parameters: object },
): ObservablePart[] | undefined {
  if (table.names.length === 0) return undefined;
  const { components } = equation;
  const clash = components.find(isDensity);
  if (clash)
    table.at(table.names[0]).fail(`"${clash}" is both a component and a density. Rename it in equation.components.`);
  const fields = storedFields(equation).filter((name) => components.includes(name) || !Object.hasOwn(parameters, name));
  const declarations = [...fields, ...table.names].map((name) => [name, { complex: components.includes(name) }]);
  const scope = outer.declaring(Object.fromEntries(declarations));
  const given = [...axes.map(({ name }) => name), "t", "rho", ...components.map(densityOf), ...fields];
  const reader = new Reader(axes, equation);
  for (const [index, name] of table.names.entries()) {
    const entry = table.at(name);
    if (diagnosticNames(axes, equation).includes(name))
      entry.fail(`"${name}" is one of the run's own diagnostics. Choose another name, such as my_${name}.`);
    const origin = { key: entry.key, text: String(entry.formulaSource()) };
    const allowed = [...given, ...table.names.slice(0, index)];
    const of = scope.formula(origin.key, origin.text, allowed, reader.functionals(origin));
    requireRealNumber(entry, of, reader);
    reader.parts.all.set(name, { kind: "value", name, of });
  }
  return reader.parts.used();
}

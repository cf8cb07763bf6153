import { inputError } from "../../errors.js";
import type { Axis, InputArray } from "../problem.js";
import { explainUnknownName } from "./advice.js";
import { evaluate } from "./evaluate.js";
import type { Expression, Formula, Variable } from "./expression.js";
import { type Functional, ofForm } from "./functions.js";
import { boundedTablesIn, type Lookup } from "./lookup.js";
import { builtInConstant, isBuiltIn, isReserved } from "./names.js";
import { call, substituted, variable, withoutZeroTerms } from "./nodes.js";
import { parseExpression } from "./parse.js";
import { streamNamed } from "./random.js";
import { overrunError, type Spline } from "./spline.js";
import { NAME } from "./tokens.js";
import { isDensity, VARIABLES, variablesOf, WAVENUMBERS } from "./variables.js";

interface Parsed {
  tree: Expression;
  /** Each variable that the text names, folded away or not, with the parameter that brought it in. */
  mentions: Map<Variable, string | undefined>;
}

type Functionals = Readonly<Record<string, Functional>>;

const WHOLE_NAME = new RegExp(`^${NAME.source}$`, "u");

/** Names that stand for values which the run works out. */
export type Declarations = Readonly<Record<string, { complex: boolean }>>;

/** What formulas can draw on, besides parameters. */
export interface Data {
  seed: number;
  tables: Readonly<Record<string, Spline>>;
  /** These two need the parameters first. Until the axes are known, a scope serves for constants only. */
  axes?: readonly Axis[];
  inputs: Readonly<Record<string, InputArray | undefined>>;
}

/** Among the names that a formula may use, it admits the function. */
export const NORMALIZE = "normalize";

const NO_DATA: Data = { seed: 1, tables: {}, inputs: {} };

function belongs(name: Variable, allowed: readonly Variable[]): string {
  const axis = /^k?([yz])$/.exec(name)?.[1];
  if (axis && (name === axis ? !allowed.includes("k") : allowed.includes("k"))) return `${name} needs grid.${axis}.`;
  if (name === "k") return "k belongs in equation.dispersion; call a parameter k0.";
  if (WAVENUMBERS.includes(name) && !allowed.includes("k"))
    return `For a product, write k0*${name[1]}, with k0 under [parameters]. For a component of a wave vector, choose a name such as ${name}0.`;
  if (name === NORMALIZE) return "normalize belongs under [initial].";
  if (name === "rho") return "rho belongs in equation.nonlinearity.";
  if (isDensity(name))
    return "rho_ takes the name of one of equation.components, and belongs in equation.nonlinearity.";
  return "";
}

export function toFormula(key: string, text: string, parsed: Expression): Formula {
  const tree = withoutZeroTerms(parsed);
  if (tree.kind === "number" && !(Number.isFinite(tree.re) && Number.isFinite(tree.im))) {
    const causes = "a division by zero, an overflow, or the root or logarithm of a negative number";
    throw inputError(key, `the value is not finite. Look for ${causes}.`);
  }
  const used = variablesOf(tree);
  for (const { operation } of used.size === 0 ? boundedTablesIn(tree) : []) {
    operation.overrun.fill(Number.NaN);
    evaluate(tree);
    const error = overrunError(operation, ` for ${key}`);
    if (error) throw error;
  }
  const variables = [...new Set([...VARIABLES, ...used])].filter((name) => used.has(name));
  return { kind: "formula", key, text, tree, variables };
}

/** The formula with t fixed. */
export function atTime({ key, text, tree }: Formula, t: number): Formula {
  return toFormula(key, text, substituted(tree, "t", t));
}

/** A run file's parameters, and the formulas that are read in their light. */
export class Scope {
  private readonly parameters = new Map<string, Parsed>();
  private readonly inputs = new Map<string, Expression>();
  /** By key, which the items of a list share. */
  private readonly draws = new Map<string, number>();
  private readonly declared: readonly string[];

  /** Parameters may use `names` too. */
  constructor(
    definitions: Readonly<Record<string, string | number>> = {},
    private readonly names: Declarations = {},
    private readonly data: Data = NO_DATA,
  ) {
    this.declared = Object.keys(definitions);
    for (const [name, value] of Object.entries(definitions)) {
      const key = `parameters.${name}`;
      if (!WHOLE_NAME.test(name)) throw inputError(key, "a name is a letter followed by letters, digits or _.");
      if (isReserved(name)) {
        const other = name.startsWith("rho_") ? name.replace("_", "") : `${name}0`;
        throw inputError(key, `"${name}" is a reserved name. Choose another, such as ${other}.`);
      }
      const parsed = this.parse(key, String(value));
      if (parsed.tree.kind === "number") toFormula(key, String(value), parsed.tree);
      this.parameters.set(name, parsed);
    }
  }

  /** The same parameters, with more names for the formulas that are read in it. */
  declaring(names: Declarations): Scope {
    return Object.assign(Object.create(Scope.prototype), this, { names: { ...this.names, ...names } });
  }

  formula(key: string, source: string | number, allowed: readonly Variable[], functionals?: Functionals): Formula {
    const text = String(source).trim();
    const { tree, mentions } = this.parse(key, text, allowed, functionals);
    for (const [name, parameter] of mentions) {
      if (allowed.includes(name)) continue;
      const use = parameter ? `${name} (through the parameter ${parameter})` : name;
      if (this.isOnGrid(name)) {
        if (allowed.includes("x") && allowed.length > 1) continue;
        throw inputError(key, `this formula cannot use ${use}, which has a value for each point of the grid.`);
      }
      const may =
        allowed.length > 0 ? `It may use ${allowed.join(", ")}. ${belongs(name, allowed)}` : "It must be a constant.";
      throw inputError(key, `this formula cannot depend on ${use}. ${may}`.trim());
    }
    return toFormula(key, text, tree);
  }

  constant(key: string, source: string | number): number {
    const { tree } = this.formula(key, source, []);
    if (tree.kind !== "number" || tree.complex) throw inputError(key, "the value is complex, but must be real.");
    return tree.re;
  }

  private isOnGrid(mention: string): boolean {
    return mention.endsWith("()") || Object.hasOwn(this.data.inputs, mention);
  }

  private onGrid(lookupOn: (axes: readonly Axis[]) => Lookup): Expression {
    const { axes } = this.data;
    return axes ? call(lookupOn(axes), ...axes.map(({ name }) => variable(name))) : variable("the grid");
  }

  private inputNamed(name: string): Expression {
    const array = this.data.inputs[name] as InputArray;
    const tree = this.inputs.get(name) ?? this.onGrid((axes) => ({ kind: "input", array, axes }));
    this.inputs.set(name, tree);
    return tree;
  }

  /** A random number is known by its key and by how many come before it there, so other changes to a file leave it alone. */
  private functionsFor(key: string, mentions: Parsed["mentions"]): Functionals {
    const { seed, tables } = this.data;
    const random = (form: string, isNormal: boolean): Functional =>
      ofForm(form, () => {
        mentions.set(form, undefined);
        const earlier = this.draws.get(key) ?? 0;
        this.draws.set(key, earlier + 1);
        const stream = streamNamed(`${key} ${earlier}`);
        return this.onGrid((axes) => ({ kind: "random", isNormal, seed, stream, axes }));
      });
    return {
      ...Object.fromEntries(
        Object.entries(tables).map(([name, table]) => [name, ofForm(`${name}(a)`, ([a]) => call(table, a))]),
      ),
      rand: random("rand()", false),
      randn: random("randn()", true),
      normalize: ofForm("normalize(z)", ([field]) => {
        mentions.set(NORMALIZE, undefined);
        return call("normalize", field);
      }),
    };
  }

  private parse(
    key: string,
    text: string,
    allowed: readonly Variable[] = ["x", "y", "z", "t", "rho"],
    functionals: Functionals = {},
  ): Parsed {
    const mentions: Parsed["mentions"] = new Map();
    const lookUp = (name: string): Expression | undefined => {
      const parameter = this.parameters.get(name);
      const declaration = Object.hasOwn(this.names, name) ? this.names[name] : undefined;
      if (declaration && (parameter || isBuiltIn(name))) {
        const other = parameter ? "a parameter" : "built into formulas";
        throw inputError(key, `"${name}" is both a component and ${other}. Rename it in equation.components.`);
      }
      if (parameter) {
        for (const each of parameter.mentions.keys()) mentions.set(each, name);
        return parameter.tree;
      }
      if (!declaration && Object.hasOwn(this.data.inputs, name)) {
        mentions.set(name, undefined);
        return this.inputNamed(name);
      }
      if (!declaration && !isDensity(name) && !VARIABLES.includes(name))
        return this.declared.includes(name) && !isReserved(name) ? undefined : builtInConstant(name);
      mentions.set(name, undefined);
      return variable(name, declaration?.complex);
    };
    const known = [...this.parameters.keys(), ...Object.keys(this.data.inputs), ...allowed, "i", "I", "pi"];
    const explainUnknown = (name: string): string =>
      this.declared.includes(name)
        ? `"${name}" is not defined yet. A parameter may use only those above it.`
        : explainUnknownName(name, [...new Set([...known, ...this.declared])]);
    const functions = this.functionsFor(key, mentions);
    return { tree: parseExpression(key, text, { known, lookUp, functions, functionals, explainUnknown }), mentions };
  }
}

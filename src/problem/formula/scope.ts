import { inputError } from "../../errors.js";
import { explainUnknownName } from "./advice.js";
import type { Expression, Formula, Variable } from "./expression.js";
import { builtInConstant, isBuiltIn, isReserved } from "./names.js";
import { substituted, withoutZeroTerms } from "./nodes.js";
import { parseExpression } from "./parse.js";
import { NAME } from "./tokens.js";
import { isDensity, VARIABLES, variablesOf, WAVENUMBERS } from "./variables.js";

interface Parsed {
  tree: Expression;
  /** Each variable that the text names, folded away or not, with the parameter that brought it in. */
  mentions: Map<Variable, string | undefined>;
}

const WHOLE_NAME = new RegExp(`^${NAME.source}$`, "u");

/** Names that stand for values which the run works out. */
export type Declarations = Readonly<Record<string, { complex: boolean }>>;

function belongs(name: Variable, allowed: readonly Variable[]): string {
  const axis = /^k?([yz])$/.exec(name)?.[1];
  if (axis && (name === axis ? !allowed.includes("k") : allowed.includes("k"))) return `${name} needs grid.${axis}.`;
  if (name === "k") return "k belongs in equation.dispersion; call a parameter k0.";
  if (WAVENUMBERS.includes(name) && !allowed.includes("k"))
    return `For a product, write k0*${name[1]}, with k0 under [parameters]. For a component of a wave vector, choose a name such as ${name}0.`;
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
  private readonly declared: readonly string[];

  /** Parameters may use `names` too. */
  constructor(
    definitions: Readonly<Record<string, string | number>> = {},
    private readonly names: Declarations = {},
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

  formula(key: string, source: string | number, allowed: readonly Variable[]): Formula {
    const text = String(source).trim();
    const { tree, mentions } = this.parse(key, text, allowed);
    for (const [name, parameter] of mentions) {
      if (allowed.includes(name)) continue;
      const use = parameter ? `${name} (through the parameter ${parameter})` : name;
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

  private parse(key: string, text: string, allowed: readonly Variable[] = ["x", "y", "z", "t", "rho"]): Parsed {
    const mentions: Parsed["mentions"] = new Map();
    const lookUp = (name: string): Expression | undefined => {
      const parameter = this.parameters.get(name);
      const declaration = Object.hasOwn(this.names, name) ? this.names[name] : undefined;
      if (declaration && (parameter || isBuiltIn(name))) {
        const other = parameter ? "a parameter" : "built into formulas";
        throw inputError(key, `"${name}" is both a component and ${other}. Rename it in equation.components.`);
      }
      if (parameter) {
        for (const variable of parameter.mentions.keys()) mentions.set(variable, name);
        return parameter.tree;
      }
      if (!declaration && !isDensity(name) && !VARIABLES.includes(name))
        return this.declared.includes(name) && !isReserved(name) ? undefined : builtInConstant(name);
      mentions.set(name, undefined);
      return { kind: "variable", complex: declaration?.complex ?? false, name };
    };
    const known = [...this.parameters.keys(), ...allowed, "i", "I", "pi"];
    const explainUnknown = (name: string): string =>
      this.declared.includes(name)
        ? `"${name}" is not defined yet. A parameter may use only those above it.`
        : explainUnknownName(name, [...new Set([...known, ...this.declared])]);
    return { tree: parseExpression(key, text, { known, lookUp, explainUnknown }), mentions };
  }
}

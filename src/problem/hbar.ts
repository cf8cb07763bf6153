// i hbar du/dt = H + f is divided by hbar as it is read, so no scheme meets hbar and no step pays for it.
import { inputError } from "../errors.js";
import { formatNumber } from "../units.js";
import { mapTerms } from "./components.js";
import type { Expression, Formula } from "./formula/expression.js";
import { call, realNumber } from "./formula/nodes.js";
import { type Data, type Declarations, Scope } from "./formula/scope.js";
import { tokenize } from "./formula/tokens.js";
import type { Coefficient, Equation, InputArray, Problem } from "./problem.js";
import type { Entry } from "./table.js";

type Definitions = NonNullable<Problem["parameters"]>;

/** The value of `equation.hbar`, if it is given, and the scope in which all other formulas are read. */
interface Reading {
  hbar?: number;
  scope: Scope;
}

const namesIn = (source: string | number): string[] => tokenize(String(source)).map(({ text }) => text);

/** In formulas the name is then the parameter's, which never sets the equation's hbar. */
function besideParameter(entry: Entry | undefined, parameters: Definitions, scope: Scope, warnings: string[]): Reading {
  if (!entry) return { scope };
  const hbar = entry.positive(scope);
  const { tree } = scope.formula("parameters.hbar", "hbar", ["x", "y", "z", "t", "k", "rho"]);
  const agrees = tree.kind === "number" && Math.abs(tree.re - hbar) <= 1e-6 * hbar;
  if (!agrees && hbar !== 1 && !namesIn(entry.formulaSource()).includes("hbar")) {
    warnings.push(
      `equation.hbar is ${formatNumber(hbar, 10)}, but in formulas hbar stands for parameters.hbar, which is ${parameters.hbar}. Remove the parameter, or rename it if you mean the two to differ.`,
    );
  }
  return { hbar, scope };
}

/** Parameters may use hbar, and hbar may use those that do not. */
export function readHbar(
  entry: Entry | undefined,
  parameters: Definitions,
  names: Declarations,
  warnings: string[],
  data?: Data,
): Reading {
  if (Object.hasOwn(parameters, "hbar"))
    return besideParameter(entry, parameters, new Scope(parameters, names, data), warnings);
  if (!entry) return { scope: new Scope({ hbar: 1, ...parameters }, names, data) };
  const following = new Set(["hbar"]);
  const follows = (source: string | number): boolean => namesIn(source).some((name) => following.has(name));
  for (const [name, source] of Object.entries(parameters)) if (follows(source)) following.add(name);
  if (follows(entry.formulaSource())) {
    entry.fail("it depends on itself. Give a number, such as 1.054571817e-34, or define parameters.hbar.");
  }
  const independent = Object.entries(parameters).filter(([name]) => !following.has(name));
  const hbar = entry.positive(new Scope(Object.fromEntries(independent), names, data));
  return { hbar, scope: new Scope({ hbar, ...parameters }, names, data) };
}

/** What is not finite already is left for the check on the grid, which says where it matters. */
function quotient(key: string, value: number, hbar: number): number {
  if (Number.isFinite(value / hbar) || !Number.isFinite(value)) return value / hbar;
  throw inputError(key, "divided by equation.hbar, it is beyond double precision. Check the units of the two.");
}

/** The tree with its own constants divided, if each of its terms has one. */
function withDividedConstants(tree: Expression, divide: (value: number) => number): Expression | undefined {
  if (tree.kind === "number") return { ...tree, re: divide(tree.re), im: divide(tree.im) };
  if (tree.kind === "variable") return undefined;
  const dividing = (...places: number[]): Expression | undefined => {
    const args = tree.args.map((part, place) => (places.includes(place) ? withDividedConstants(part, divide) : part));
    return args.every((part) => part !== undefined) ? { ...tree, args } : undefined;
  };
  switch (tree.operation) {
    case "add":
    case "subtract":
      return dividing(0, 1);
    case "select":
      return dividing(1, 2);
    case "multiply":
      return dividing(0) ?? dividing(1);
    case "negate":
    case "divide":
      return dividing(0);
    default:
      return undefined;
  }
}

function dividedFormula(formula: Formula, hbar: number): Formula {
  const divide = (value: number): number => quotient(formula.key, value, hbar);
  const tree = withDividedConstants(formula.tree, divide) ?? call("multiply", realNumber(divide(1)), formula.tree);
  return { ...formula, tree };
}

/** Divides a potential that has just been read from its file. A checkpoint holds it divided. */
export function divideValues({ key, buffer }: InputArray, hbar = 1): void {
  if (hbar === 1) return;
  const view = new DataView(buffer);
  for (let at = 0; at < buffer.byteLength; at += Float64Array.BYTES_PER_ELEMENT)
    view.setFloat64(at, quotient(key, view.getFloat64(at, true), hbar), true);
}

/** From the terms as they were written. Omega and A, and the equations of Phi, L and the other fields, stay as they are. */
export function dividedByHbar(written: Equation, hbar: number | undefined): Equation {
  if (hbar === undefined) return written;
  if (hbar === 1) return { ...written, hbar };
  const divide = (name: string, value: Coefficient): Coefficient =>
    typeof value === "number" ? quotient(`equation.${name}`, value, hbar) : dividedFormula(value, hbar);
  const { steepening, poisson, longWave } = written;
  const byComponent = written.byComponent.map((terms) =>
    typeof terms.kinetic === "number" ? { ...terms, kinetic: divide("kinetic", terms.kinetic) } : terms,
  );
  const equation = mapTerms({ ...written, hbar, byComponent }, (formula) => dividedFormula(formula, hbar));
  if (steepening) equation.steepening = [divide("steepening", steepening[0]), divide("steepening", steepening[1])];
  if (poisson) equation.poisson = { ...poisson, coupling: divide("poisson.coupling", poisson.coupling) };
  if (longWave)
    equation.longWave = { ...longWave, coupling: quotient("equation.long_wave.coupling", longWave.coupling, hbar) };
  return equation;
}

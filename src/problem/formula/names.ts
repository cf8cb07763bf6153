import { suggest } from "../suggest.js";
import { type Expression, FUNCTIONS, type Variable } from "./expression.js";
import { imaginaryNumber, realNumber } from "./nodes.js";

export type FunctionName = keyof typeof FUNCTIONS;

export const VARIABLES: readonly Variable[] = ["x", "y", "z", "t", "k", "rho"];

const CONSTANTS = new Map<string, Expression>([
  ["i", imaginaryNumber(1)],
  ["I", imaginaryNumber(1)],
  ["pi", realNumber(Math.PI)],
  ["π", realNumber(Math.PI)],
]);

// biome-ignore format: a table
const SYNONYMS = new Map<string, FunctionName>(Object.entries({
  ln: "log", arcsin: "asin", arccos: "acos", arctan: "atan", arctan2: "atan2", arcsinh: "asinh", arccosh: "acosh",
  arctanh: "atanh", angle: "arg", conjugate: "conj", minimum: "min", maximum: "max",
} as const));

const RESERVED: readonly string[] = [...VARIABLES, "kx", "ky", "kz", "i", "pi", "ln", ...Object.keys(FUNCTIONS)];

const HINTS = new Map([
  ["e", "Write exp(...) for a power of e, and exp(1) for e itself."],
  ["j", "The imaginary unit is i, or 1j."],
  ["u", "A formula cannot use the field itself. In equation.nonlinearity, rho stands for |u|^2."],
  ["psi", "A formula cannot use the field itself. In equation.nonlinearity, rho stands for |u|^2."],
  ["r", 'Define it under [parameters], as in r = "sqrt(x^2+y^2)".'],
  ["exact", "Only [walls] takes this word. Without [initial], a run starts from the exact solution."],
  ["pow", "Write a^b."],
  ["where", "Write condition ? a : b."],
  ["heaviside", "Write a comparison, as in (x > 0), which is 1 or 0."],
  ["log10", "Write log(a)/log(10)."],
]);

export const builtInConstant = (name: string): Expression | undefined => CONSTANTS.get(name);

export function functionNamed(name: string): FunctionName | undefined {
  return Object.hasOwn(FUNCTIONS, name) ? (name as FunctionName) : SYNONYMS.get(name);
}

/** Other built-in names yield to a parameter, so that adding one never breaks a run file. */
export function isReserved(name: string): boolean {
  return RESERVED.includes(name) || name.startsWith("rho_");
}

export function explainUnknownFunction(name: string): string {
  return `there is no function "${name}". ${HINTS.get(name) ?? suggest(name, Object.keys(FUNCTIONS))}`;
}

export function explainUnknownName(name: string, known: readonly string[]): string {
  if (name.startsWith("rho_")) {
    return `"${name}" is reserved for the density of one component, which is not supported. Use rho, the total density.`;
  }
  if (isReserved(name)) return `"${name}" is reserved. Dispersion is one-dimensional, and its wavenumber is k.`;
  // Every one-letter name is one edit away from every other, so only a change of case counts as a near miss.
  const likely = known.filter((other) => other.length > 1 || other.toLowerCase() === name.toLowerCase());
  const guess = suggest(name, likely);
  const fix = guess.startsWith("Did you mean") ? `${guess} Otherwise define` : "Define";
  return `"${name}" is not defined. ${HINTS.get(name) ?? `${fix} it under [parameters].`}`;
}

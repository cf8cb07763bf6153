import { type Expression, FUNCTIONS } from "./expression.js";
import { imaginaryNumber, realNumber } from "./nodes.js";
import { isDensity, VARIABLES } from "./variables.js";

export type FunctionName = keyof typeof FUNCTIONS;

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

const RESERVED: readonly string[] = [...VARIABLES, "i", "pi", "ln", ...Object.keys(FUNCTIONS)];

export const builtInConstant = (name: string): Expression | undefined => CONSTANTS.get(name);

export function functionNamed(name: string): FunctionName | undefined {
  return Object.hasOwn(FUNCTIONS, name) ? (name as FunctionName) : SYNONYMS.get(name);
}

/** Other built-in names yield to a parameter, so that adding one never breaks a run file. */
export function isReserved(name: string): boolean {
  return RESERVED.includes(name) || isDensity(name);
}

/** Whether formulas give the name a meaning of their own. */
export function isBuiltIn(name: string): boolean {
  return isReserved(name) || builtInConstant(name) !== undefined || functionNamed(name) !== undefined;
}

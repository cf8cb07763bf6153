import { type Expression, FUNCTIONS } from "./expression.js";
import { GRID_FUNCTIONS, MORE_FUNCTIONS } from "./functions.js";
import { imaginaryNumber, realNumber } from "./nodes.js";
import { isDensity, VARIABLES } from "./variables.js";

export const FUNCTION_NAMES: readonly string[] = [
  ...Object.keys({ ...FUNCTIONS, ...MORE_FUNCTIONS }),
  ...GRID_FUNCTIONS,
];

const CONSTANTS = new Map<string, Expression>([
  ["i", imaginaryNumber(1)],
  ["I", imaginaryNumber(1)],
  ["pi", realNumber(Math.PI)],
  ["π", realNumber(Math.PI)],
]);

// biome-ignore format: a table
const SYNONYMS = new Map<string, string>(Object.entries({
  ln: "log", arcsin: "asin", arccos: "acos", arctan: "atan", arctan2: "atan2", arcsinh: "asinh", arccosh: "acosh",
  arctanh: "atanh", angle: "arg", conjugate: "conj", minimum: "min", maximum: "max",
}));

const RESERVED: readonly string[] = [...VARIABLES, "i", "pi", "ln", ...Object.keys(FUNCTIONS)];

export const builtInConstant = (name: string): Expression | undefined => CONSTANTS.get(name);

/** In its standard spelling. */
export function functionNamed(name: string): string | undefined {
  return FUNCTION_NAMES.includes(name) ? name : SYNONYMS.get(name);
}

/** Other built-in names yield to a parameter, so that adding one never breaks a run file. */
export function isReserved(name: string): boolean {
  return RESERVED.includes(name) || isDensity(name);
}

/** Whether formulas give the name a meaning of their own. */
export function isBuiltIn(name: string): boolean {
  return isReserved(name) || builtInConstant(name) !== undefined || functionNamed(name) !== undefined;
}

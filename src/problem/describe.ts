import { formatNumber } from "../units.js";
import { tokenize } from "./formula/tokens.js";
import type { Equation, FieldSource, Problem } from "./problem.js";

const show = (value: number): string => formatNumber(value, 12);

function define(symbol: string, source: FieldSource | undefined): string | undefined {
  if (source?.kind === "array") return `${symbol} = the values in ${source.text}`;
  return source && `${symbol} = ${source.text.replace(/\s+/g, " ")}`;
}

/** Writes `[[-2, "a"], [1, "b"]]` as "-2 a + b". */
function sum(terms: readonly (readonly [coefficient: number, factor: string])[]): string {
  const signed = terms
    .filter(([coefficient]) => coefficient !== 0)
    .map(([coefficient, factor]) => {
      const size = Math.abs(coefficient) === 1 && factor ? "" : show(Math.abs(coefficient));
      return `${coefficient < 0 ? "-" : "+"} ${`${size} ${factor}`.trim()}`;
    });
  return signed.join(" ").replace(/^\+ /, "").replace(/^- /, "-") || "0";
}

function rightHandSide(equation: Equation, u: string): string {
  const [s1, s2] = equation.steepening ?? [0, 0];
  const present = (term: unknown): number => (term ? 1 : 0);
  return sum([
    [-equation.kinetic, `Lap(${u})`],
    [present(equation.dispersion), `D(k) ${u}`],
    [present(equation.potential), `V ${u}`],
    [present(equation.nonlinearity), `g ${u}`],
    [equation.poisson?.coupling ?? 0, `Phi ${u}`],
    [equation.longWave?.coupling ?? 0, `L ${u}`],
    [s1, `i rho d${u}/dx`],
    [s2, `i d(rho)/dx ${u}`],
    [present(equation.source), "f"],
  ]);
}

function ramanLines({ fraction, tau1, tau2 }: NonNullable<Equation["raman"]>): string[] {
  return [
    `in g and the steepening terms, rho stands for ${show(1 - fraction)} rho + ${show(fraction)} (h * rho)`,
    `h = the Raman response with tau1 = ${show(tau1)} and tau2 = ${show(tau2)}`,
  ];
}

/** The parameters that the terms use, directly or through other parameters. */
function parameterLine({ equation, parameters = {} }: Problem): string | undefined {
  const namesIn = (text: string): string[] => tokenize(text).map((token) => token.text);
  const terms = [equation.dispersion, equation.potential, equation.nonlinearity, equation.source];
  const used = new Set(terms.flatMap((term) => (term?.kind === "formula" ? namesIn(term.text) : [])));
  const definitions: string[] = [];
  for (const [name, value] of Object.entries(parameters).reverse()) {
    if (!used.has(name)) continue;
    for (const earlier of namesIn(String(value))) used.add(earlier);
    definitions.unshift(`${name} = ${String(value).replace(/\s+/g, " ")}`);
  }
  return definitions.length > 0 ? `parameters: ${definitions.join("; ")}` : undefined;
}

/** The equation with only the terms that it has, followed by a line for each symbol. */
export function describeEquation(problem: Problem): string {
  const { equation, time } = problem;
  const { components, poisson, longWave, raman } = equation;
  const u = components.length > 1 ? "u_m" : components[0];
  const left = time.kind === "ground-state" ? `mu ${u}` : `i d${u}/dt`;
  const usesDensity = equation.nonlinearity || equation.steepening || poisson || longWave;
  const charge = sum([
    [1, "rho"],
    [-(poisson?.background ?? 0), ""],
  ]);
  const periodic = poisson?.boundary.every((boundary) => boundary === "periodic");
  const lines = [
    `${left} = ${rightHandSide(equation, u)}`,
    poisson && `-Lap(Phi) = ${periodic ? "rho - mean(rho)" : charge}`,
    longWave && `dL/dt = ${sum([[longWave.drive, "d(rho)/dx"]])}`,
    components.length > 1 && `u_m = ${components.join(", ")}`,
    define("D(k)", equation.dispersion),
    define("V", equation.potential),
    define("g", equation.nonlinearity),
    define("f", equation.source),
    usesDensity && `rho = ${components.map((name) => `|${name}|^2`).join(" + ")}`,
    ...(raman ? ramanLines(raman) : []),
    parameterLine(problem),
  ];
  return lines.filter(Boolean).join("\n");
}

import { formatNumber } from "../units.js";
import { tokenize } from "./formula/tokens.js";
import type { Equation, FieldSource, Problem } from "./problem.js";

const show = (value: number): string => formatNumber(value, 12);

/** What stands for each term and field, and what does so if the run file has given that name to something else. */
const SYMBOLS = {
  D: "dispersion",
  V: "potential",
  g: "nonlinearity",
  f: "source",
  Phi: "poisson_potential",
  L: "long_wave",
  h: "response",
  mu: "chemical_potential",
};

type Symbols = typeof SYMBOLS;

function symbolsOf({ parameters = {}, equation }: Problem): Symbols {
  const isFree = (name: string): boolean => !Object.hasOwn(parameters, name) && !equation.components.includes(name);
  const chosen = Object.entries(SYMBOLS).map(([short, long]) => [short, [short, long].find(isFree) ?? `[${long}]`]);
  return Object.fromEntries(chosen);
}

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

function rightHandSide(equation: Equation, u: string, { D, V, g, f, Phi, L }: Symbols): string {
  const [s1, s2] = equation.steepening ?? [0, 0];
  const present = (term: unknown): number => (term ? 1 : 0);
  const written = (coefficient = 0): number => coefficient * (equation.hbar ?? 1);
  return sum([
    [-written(equation.kinetic), `Lap(${u})`],
    [present(equation.dispersion), `${D}(k) ${u}`],
    [present(equation.potential), `${V} ${u}`],
    [present(equation.nonlinearity), `${g} ${u}`],
    [written(equation.poisson?.coupling), `${Phi} ${u}`],
    [written(equation.longWave?.coupling), `${L} ${u}`],
    [written(s1), `i rho d${u}/dx`],
    [written(s2), `i d(rho)/dx ${u}`],
    [present(equation.source), f],
  ]);
}

function ramanLines({ fraction, tau1, tau2 }: NonNullable<Equation["raman"]>, { g, h }: Symbols): string[] {
  return [
    `in ${g} and the steepening terms, rho stands for ${show(1 - fraction)} rho + ${show(fraction)} (${h} * rho)`,
    `${h} = the Raman response with tau1 = ${show(tau1)} and tau2 = ${show(tau2)}`,
  ];
}

/** The names in some formulas, and in the parameters that they use. */
export function namesUsedBy(texts: readonly string[], parameters: Problem["parameters"] = {}): Set<string> {
  const namesIn = (text: string): string[] => tokenize(text).map((token) => token.text);
  const used = new Set(texts.flatMap(namesIn));
  for (const [name, value] of Object.entries(parameters).reverse())
    if (used.has(name)) for (const earlier of namesIn(String(value))) used.add(earlier);
  return used;
}

function parameterLine(
  sources: readonly (FieldSource | undefined)[],
  { parameters = {} }: Problem,
): string | undefined {
  const used = namesUsedBy(
    sources.flatMap((source) => (source?.kind === "formula" ? [source.text] : [])),
    parameters,
  );
  const definitions = Object.entries(parameters)
    .filter(([name]) => used.has(name))
    .map(([name, value]) => `${name} = ${String(value).replace(/\s+/g, " ")}`);
  return definitions.length > 0 ? `parameters: ${definitions.join("; ")}` : undefined;
}

/** A line for each field at the start, and one for the parameters in them. */
export function describeInitial(problem: Problem): string {
  const { initial, time } = problem;
  const when = time.kind === "ground-state" ? "first guess:" : `at t = ${show(time.start)}:`;
  const lines = Object.entries(initial).map(([name, source]) => define(`${when} ${name}`, source));
  return [...lines, parameterLine(Object.values(initial), problem)].filter(Boolean).join("\n");
}

/** The equation with only the terms that it has, followed by a line for each symbol. */
export function describeEquation(problem: Problem): string {
  const { equation, time } = problem;
  const { hbar, components, poisson, longWave, raman } = equation;
  const u = components.length > 1 ? "u_m" : components[0];
  const symbols = symbolsOf(problem);
  const left = time.kind === "ground-state" ? `${symbols.mu} ${u}` : `i ${hbar === undefined ? "" : "hbar "}d${u}/dt`;
  const usesDensity = equation.nonlinearity || equation.steepening || poisson || longWave;
  const charge = sum([
    [1, "rho"],
    [-(poisson?.background ?? 0), ""],
  ]);
  const periodic = poisson?.boundary.every((boundary) => boundary === "periodic");
  const lines = [
    `${left} = ${rightHandSide(equation, u, symbols)}`,
    hbar !== undefined && `hbar = ${show(hbar)}`,
    poisson && `-Lap(${symbols.Phi}) = ${periodic ? "rho - mean(rho)" : charge}`,
    longWave && `d${symbols.L === "L" ? "L" : `(${symbols.L})`}/dt = ${sum([[longWave.drive, "d(rho)/dx"]])}`,
    components.length > 1 && `u_m = ${components.join(", ")}`,
    define(`${symbols.D}(k)`, equation.dispersion),
    define(symbols.V, equation.potential),
    define(symbols.g, equation.nonlinearity),
    define(symbols.f, equation.source),
    usesDensity && `rho = ${components.map((name) => `|${name}|^2`).join(" + ")}`,
    ...(raman ? ramanLines(raman, symbols) : []),
    parameterLine([equation.dispersion, equation.potential, equation.nonlinearity, equation.source], problem),
  ];
  return lines.filter(Boolean).join("\n");
}

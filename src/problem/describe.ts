import { formatNumber } from "../units.js";
import { formulasOf, isShared } from "./components.js";
import { tokenize } from "./formula/tokens.js";
import type { Coefficient, ComponentTerms, Equation, FieldSource, Noise, Problem, Raman } from "./problem.js";

const show = (value: number): string => formatNumber(value, 12);

/** What stands for each term and field, and what does so if the run file has given that name to something else. */
const SYMBOLS = {
  a: "kinetic",
  A: "vector_potential",
  Omega: "rotation",
  C: "coupling",
  b_P: "poisson_coupling",
  s1: "steepening_1",
  s2: "steepening_2",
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
  const { components, kernels = [], rates = [], noises = [] } = equation;
  const taken = [
    ...Object.keys(parameters),
    ...components,
    ...[...kernels, ...rates, ...noises].map(({ name }) => name),
  ];
  const isFree = (name: string): boolean => !taken.includes(name);
  const chosen = Object.entries(SYMBOLS).map(([short, long]) => [short, [short, long].find(isFree) ?? `[${long}]`]);
  return Object.fromEntries(chosen);
}

function define(symbol: string, source: FieldSource | number | undefined): string | undefined {
  if (typeof source === "number") return `${symbol} = ${show(source)}`;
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

const isFormula = (coefficient: Coefficient | undefined): coefficient is Exclude<Coefficient, number> =>
  typeof coefficient === "object";

/** The terms that have a symbol of their own. A coupling in Fourier space has the text of the whole. */
const TERMS = {
  a: ({ kinetic }: ComponentTerms) => kinetic,
  D: ({ dispersion }: ComponentTerms) => dispersion,
  V: ({ potential }: ComponentTerms) => potential,
  g: ({ nonlinearity }: ComponentTerms) => nonlinearity,
  C: ({ coupling, spectralCouplings }: ComponentTerms) => coupling ?? spectralCouplings?.[0]?.symbol,
  f: ({ source }: ComponentTerms) => source,
};

type Letter = keyof typeof TERMS;

function isAlike({ byComponent }: Equation, letter: Letter): boolean {
  if (letter === "C") return byComponent.length === 1;
  return isShared(byComponent, SYMBOLS[letter] as Parameters<typeof isShared>[1]);
}

function rightHandSide(equation: Equation, u: string, symbols: Symbols): string {
  const { hbar, kinetic, byComponent, vectorPotential, rotation, damping, steepening = [0, 0] } = equation;
  type Summand = readonly [number, string];
  /** A constant is written out, and a formula gets a symbol. */
  const scaled = (coefficient: Coefficient | undefined, symbol: string, factor: string): Summand =>
    isFormula(coefficient) ? [1, `${symbol} ${factor}`] : [(coefficient ?? 0) * (hbar ?? 1), factor];
  const term = (letter: Letter, factor: string): Summand => [
    Number(byComponent.some(TERMS[letter])),
    `${symbols[letter]}${isAlike(equation, letter) ? "" : "_m"}${factor}`,
  ];
  const operator = vectorPotential ? `(-i grad - ${symbols.A})^2 ${u}` : `Lap(${u})`;
  const [a, ofKinetic] = Number.isNaN(kinetic) ? term("a", ` ${operator}`) : scaled(kinetic, symbols.a, operator);
  const H: Summand[] = [
    [vectorPotential ? a : -a, ofKinetic],
    term("D", `(k) ${u}`),
    [rotation ? -1 : 0, `${hbar === undefined ? "" : "hbar "}${symbols.Omega} Lz ${u}`],
    term("V", ` ${u}`),
    term("g", ` ${u}`),
    scaled(equation.poisson?.coupling, symbols.b_P, `${symbols.Phi} ${u}`),
    scaled(equation.longWave?.coupling, "", `${symbols.L} ${u}`),
    scaled(steepening[0], symbols.s1, `i rho d${u}/dx`),
    scaled(steepening[1], symbols.s2, `i d(rho)/dx ${u}`),
    term("C", ""),
  ];
  return sum([...(damping ? [[1, `(1 - ${show(damping)} i) (${sum(H)})`] as const] : H), term("f", "")]);
}

function termLines(equation: Equation, symbols: Symbols): (string | undefined)[] {
  const { hbar = 1, kinetic, byComponent, components } = equation;
  return (Object.keys(TERMS) as Letter[]).flatMap((letter) => {
    const terms = byComponent.map<FieldSource | number | undefined>(TERMS[letter]);
    if (!terms.some(Boolean) || (letter === "a" && !Number.isNaN(kinetic))) return [];
    const line = (index: string, term: (typeof terms)[number] = 0): string | undefined =>
      define(`${symbols[letter]}${index}${letter === "D" ? "(k)" : ""}`, typeof term === "number" ? term * hbar : term);
    return isAlike(equation, letter) ? [line("", terms[0])] : terms.map((term, m) => line(`_${components[m]}`, term));
  });
}

function coefficientLines(
  { rotation, vectorPotential, poisson, steepening = [0, 0] }: Equation,
  symbols: Symbols,
): (string | undefined)[] {
  const varying = (symbol: string, coefficient?: Coefficient): string | undefined =>
    isFormula(coefficient) ? define(symbol, coefficient) : undefined;
  return [
    vectorPotential &&
      `${symbols.A} = (${vectorPotential
        .map(({ text }) => text)
        .join(", ")
        .replace(/\s+/g, " ")})`,
    define(symbols.Omega, rotation),
    rotation && "Lz = -i (x d/dy - y d/dx)",
    varying(symbols.b_P, poisson?.coupling),
    varying(symbols.s1, steepening[0]),
    varying(symbols.s2, steepening[1]),
  ];
}

function noiseLine({ name, complex, spatial }: Noise): string {
  const partner = complex ? `conj(${name}')` : `${name}'`;
  return `${name} = ${complex ? "complex" : "real"} white noise, with <${name} ${partner}> = ${spatial ? "delta(r - r') " : ""}delta(t - t')`;
}

function fieldLines({ kernels = [], rates = [], noises = [] }: Equation): (string | undefined)[] {
  return [
    ...kernels.map(({ name, kernel, of }) => `${name} = the filter ${kernel.text} on ${of.text}`.replace(/\s+/g, " ")),
    ...rates.map(({ name, rate }) => define(`d${name}/dt`, rate)),
    ...noises.map(noiseLine),
  ];
}

function ramanLines(raman: Raman, { g, h }: Symbols): string[] {
  const { fraction } = raman;
  return [
    `in ${g} and the steepening terms, rho stands for ${show(1 - fraction)} rho + ${show(fraction)} (${h} * rho)`,
    "response" in raman
      ? `${define(h, raman.response)}, scaled to an integral of 1`
      : `${h} = the Raman response with tau1 = ${show(raman.tau1)} and tau2 = ${show(raman.tau2)}`,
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
  { parameters = {}, inputs = [], tables = [] }: Problem,
): string | undefined {
  const used = namesUsedBy(
    sources.flatMap((source) => (source?.kind === "formula" ? [source.text] : [])),
    parameters,
  );
  const definitions = Object.entries(parameters)
    .filter(([name]) => used.has(name))
    .map(([name, value]) => `${name} = ${String(value).replace(/\s+/g, " ")}`);
  const files = [
    ...inputs.map(({ key, text }) => [key, `the values in ${text}`]),
    ...tables.map(({ array: { key, text }, outside }) => [
      key,
      `the spline through ${text}${outside === undefined ? "" : `, and ${show(outside)} past its ends`}`,
    ]),
  ].flatMap(([key, meaning]) => {
    const name = key.slice(key.indexOf(".") + 1);
    return used.has(name) ? [`${name} = ${meaning}`] : [];
  });
  return (
    [...(definitions.length > 0 ? [`parameters: ${definitions.join("; ")}`] : []), ...files].join("\n") || undefined
  );
}

/** A line for each field at the start, and one for the parameters in them. */
export function describeInitial(problem: Problem): string {
  const { initial, time } = problem;
  const when = time.kind === "ground-state" ? "first guess:" : `at t = ${show(time.start)}:`;
  const lines = Object.entries(initial).map(([name, source]) => define(`${when} ${name}`, source));
  return [...lines, parameterLine(Object.values(initial), problem)].filter(Boolean).join("\n");
}

function statement({ equation, time }: Problem, u: string, symbols: Symbols): string {
  const right = rightHandSide(equation, u, symbols);
  if (time.kind === "ground-state") return `${symbols.mu} ${u} = ${right}`;
  const rate = `${equation.hbar === undefined ? "" : "hbar "}d${u}/dt`;
  return time.imaginary ? `${rate} = -(${right})` : `i ${rate} = ${right}`;
}

function poissonLine({ background = 0, boundary, isFree }: NonNullable<Equation["poisson"]>, { Phi }: Symbols): string {
  if (isFree) return `-Lap(${Phi}) = rho, in free space`;
  if (boundary.every((kind) => kind === "periodic")) return `-Lap(${Phi}) = rho - mean(rho)`;
  return `-Lap(${Phi}) = ${sum([
    [1, "rho"],
    [-background, ""],
  ])}`;
}

/** The equation with only the terms that it has, followed by a line for each symbol. */
export function describeEquation(problem: Problem): string {
  const { equation, time } = problem;
  const { hbar, components, byComponent, poisson, longWave, raman, fibre } = equation;
  const u = components.length > 1 ? "u_m" : components[0];
  const symbols = symbolsOf(problem);
  const formulas = formulasOf(equation);
  const usesDensity =
    byComponent.some(TERMS.g) ||
    equation.steepening ||
    poisson ||
    longWave ||
    formulas.some(({ variables }) => variables.includes("rho"));
  const keepMass = time.kind !== "ground-state" && time.keepMass;
  const lines = [
    statement(problem, u, symbols),
    fibre && `t = the distance in m; x = the delay in ps; |${u}|^2 = the power in W, at ${show(fibre.wavelength)} nm`,
    hbar !== undefined && `hbar = ${show(hbar)}`,
    poisson && poissonLine(poisson, symbols),
    longWave && `d${symbols.L === "L" ? "L" : `(${symbols.L})`}/dt = ${sum([[longWave.drive, "d(rho)/dx"]])}`,
    components.length > 1 && `u_m = ${components.join(", ")}`,
    ...termLines(equation, symbols),
    ...coefficientLines(equation, symbols),
    ...fieldLines(equation),
    usesDensity && `rho = ${components.map((name) => `|${name}|^2`).join(" + ")}`,
    ...(raman ? ramanLines(raman, symbols) : []),
    keepMass && `after each step, ${keepMass === "each" ? "each component's" : "the"} mass is scaled back to its start`,
    parameterLine(formulas, problem),
  ];
  return lines.filter(Boolean).join("\n");
}

import { CLASSICAL_FEATURES, FEATURES, type Feature, featuresOf, SPLITTABLE_FEATURES } from "../equation/features.js";
import { inputError, PsigridError } from "../errors.js";
import type { OptionValue, Problem } from "../problem/problem.js";
import { suggest } from "../problem/suggest.js";
import { adviseKey, adviseWord } from "../problem/synonyms.js";
import type { OptionSpec } from "../stepping/options.js";
import { crankNicolson } from "./crank-nicolson/index.js";
import { groundStateSearch } from "./ground-state/index.js";
import { SCHEMES } from "./registry.js";
import type { Given, OptionSpecs, Plan, Scheme } from "./scheme.js";
import { splitStep } from "./split-step/index.js";

export interface ChosenScheme {
  scheme: Scheme;
  plan: Plan;
}

type MethodOptions = Problem["method"]["options"];

/** What runs when the run file names no scheme: the first of these that supports the problem. */
function defaultsFor(problem: Problem): { scheme: Scheme; options: MethodOptions }[] {
  const general = SCHEMES.filter(({ name }) => name === "interaction-picture").map((scheme) => ({
    scheme,
    options: {},
  }));
  const splitting = { scheme: splitStep, options: {} };
  const isWithin = (features: readonly Feature[]): boolean =>
    featuresOf(problem).every((feature) => features.includes(feature));
  if (problem.equation.fibre) return general;
  if (isWithin(CLASSICAL_FEATURES))
    return [splitting, { scheme: crankNicolson, options: { space: "compact" } }, ...general];
  const hasSource = featuresOf(problem).includes("a source");
  return !hasSource && isWithin([...CLASSICAL_FEATURES, ...SPLITTABLE_FEATURES]) ? [splitting, ...general] : general;
}

function checkValue(key: string, spec: OptionSpec, value: OptionValue): void {
  if ("choices" in spec) {
    if (spec.choices.includes(value)) return;
    const fix = spec.choices.includes(Number(value))
      ? `Write ${Number(value)} without quotes.`
      : suggest(String(value), typeof value === "string" ? spec.choices.map(String) : []);
    const choices = typeof value === "string" ? fix : `Use one of: ${spec.choices.join(", ")}.`;
    throw inputError(key, `${JSON.stringify(value)} is not a choice here. ${choices}`);
  }
  const isNumber = typeof value === "number" && Number.isFinite(value) && value > 0;
  if (!isNumber || (spec.number === "positive integer" && !Number.isInteger(value))) {
    throw inputError(
      key,
      `must be a ${spec.number.replace(/positive$/, "positive number")}, not ${JSON.stringify(value)}.`,
    );
  }
}

function checkOptions(scheme: Scheme, options: MethodOptions): void {
  for (const [name, value] of Object.entries(options)) {
    const key = `method.${name}`;
    if (Object.hasOwn(scheme.options, name)) {
      checkValue(key, scheme.options[name], value);
      continue;
    }
    const owners = SCHEMES.filter((other) => Object.hasOwn(other.options, name)).map((other) => other.name);
    const known = ["scheme", "tolerance", ...Object.keys(scheme.options)];
    const fix =
      owners.length > 0
        ? `Remove it, or set method.scheme to a scheme that has it: ${owners.join(", ")}.`
        : (adviseKey("method", name, known) ?? suggest(name, known));
    throw inputError(key, `${scheme.name} has no such option. ${fix}`);
  }
}

function planWith(scheme: Scheme, problem: Problem, options: MethodOptions): Plan {
  const dimensions = problem.axes.length;
  if (!scheme.dimensions.includes(dimensions)) {
    const supported = scheme.dimensions.map((count) => `${count}D`).join(" and ");
    throw inputError("method.scheme", `${scheme.name} works in ${supported}, but the grid is ${dimensions}D.`);
  }
  const missing = featuresOf(problem).find((feature) => !scheme.features.includes(feature));
  if (missing) throw inputError(FEATURES[missing](problem) as string, `${scheme.name} does not support ${missing}.`);
  return scheme.plan(problem, options as Given<OptionSpecs>);
}

/** The plan, or the reason why the scheme refuses the problem. */
export function tryPlan(scheme: Scheme, problem: Problem, options: MethodOptions): Plan | PsigridError {
  try {
    return planWith(scheme, problem, options);
  } catch (error) {
    if (error instanceof PsigridError) return error;
    throw error;
  }
}

/** Each different way in which a scheme's variants support the problem, whatever its own `[method]` says. */
export function selectionsFor(problem: Problem): ChosenScheme[] {
  const selections = new Map<string, ChosenScheme>();
  for (const scheme of SCHEMES) {
    for (const variant of [{}, ...scheme.variants]) {
      const plan = tryPlan(scheme, problem, variant as MethodOptions);
      if (!(plan instanceof PsigridError))
        selections.set(JSON.stringify([scheme.name, plan.options]), { scheme, plan });
    }
  }
  return [...selections.values()];
}

function refuse(problem: Problem, refusal: PsigridError): never {
  const able = [...new Set(selectionsFor(problem).map(({ scheme }) => scheme.name))];
  const advice =
    able.length > 0
      ? `Schemes that support this problem: ${able.join(", ")}.`
      : 'No scheme supports this whole problem: "psigrid schemes" lists what each one can do.';
  throw new PsigridError("input", `${refusal.message} ${advice}`);
}

function schemeNamed(name: string): Scheme {
  const scheme = SCHEMES.find((candidate) => candidate.name === name);
  if (scheme) return scheme;
  const names = SCHEMES.map((candidate) => candidate.name);
  const fix = adviseWord("method.scheme", name, names) ?? suggest(name, names);
  throw inputError("method.scheme", `there is no scheme ${JSON.stringify(name)}. ${fix}`);
}

function namedOrDefault(problem: Problem): { scheme: Scheme; options: MethodOptions } {
  const { scheme: name, options } = problem.method;
  if (name !== undefined) return { scheme: schemeNamed(name), options };
  const refusals: PsigridError[] = [];
  for (const fallback of defaultsFor(problem)) {
    const plan = tryPlan(fallback.scheme, problem, fallback.options);
    if (!(plan instanceof PsigridError)) return { ...fallback, options: { ...fallback.options, ...options } };
    refusals.push(plan);
  }
  const reasons = refusals.map((refusal) => refusal.message).join(" ");
  return refuse(problem, inputError("method.scheme", `no default scheme applies. (${reasons})`));
}

/** The scheme and plan for a problem. Throws an `inputError`, with the schemes that support it, if there is none. */
export function selectScheme(problem: Problem): ChosenScheme {
  if (problem.time.kind === "ground-state") {
    // The run file of the evolution that follows may be used as it is: its method is only checked for misspellings.
    const { scheme: name, options } = problem.method;
    checkOptions(name === undefined ? splitStep : schemeNamed(name), options);
    return { scheme: groundStateSearch, plan: planWith(groundStateSearch, problem, {}) };
  }
  const { scheme, options } = namedOrDefault(problem);
  checkOptions(scheme, options);
  const plan = tryPlan(scheme, problem, options);
  return plan instanceof PsigridError ? refuse(problem, plan) : { scheme, plan };
}

// Every variant of every registered scheme.
import { PsigridError } from "../../src/errors.js";
import { resolveProblem } from "../../src/problem/resolve.js";
import { withSettings } from "../../src/problem/settings.js";
import { SCHEMES } from "../../src/schemes/registry.js";
import { tryPlan } from "../../src/schemes/select.js";

const problems = new Map();

/** Every variant asks about the same few problems. One that is refused whatever the scheme is undefined. */
function problemOf(runFile) {
  const key = JSON.stringify(runFile);
  if (!problems.has(key)) {
    const resolving = resolveProblem(runFile).catch((error) => {
      if (!(error instanceof PsigridError)) throw error;
    });
    problems.set(key, resolving);
  }
  return problems.get(key);
}

/** The run file with the method, if the scheme accepts the two together. */
export async function accepted(runFile, method) {
  const { scheme: name, tolerance, ...options } = method;
  const problem = await problemOf(withSettings(runFile, { method: { tolerance } }));
  const scheme = SCHEMES.find((each) => each.name === name);
  const plan =
    problem && tryPlan(scheme, { ...problem, method: { ...problem.method, scheme: name, options } }, options);
  return plan && !(plan instanceof PsigridError) ? { runFile: withSettings(runFile, { method }), plan } : undefined;
}

export const METHODS = SCHEMES.flatMap((scheme) =>
  scheme.variants.map((variant) => ({
    scheme,
    method: { scheme: scheme.name, ...variant },
    name: `${scheme.name} ${Object.entries(variant)
      .map((entry) => entry.join("="))
      .join(" ")}`.trim(),
  })),
);

/** The first case for each value of each key. */
export function firstAmong(cases, ...keys) {
  const seen = new Set();
  return cases.filter((each) => {
    const values = keys.map((key, index) => `${index} ${key(each)}`);
    const isNew = values.some((value) => !seen.has(value));
    for (const value of values) seen.add(value);
    return isNew;
  });
}

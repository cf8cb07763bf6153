// Every variant of every registered scheme.
import { PsigridError } from "../../src/errors.js";
import { withSettings } from "../../src/problem/settings.js";
import { prepare } from "../../src/run/prepare.js";
import { SCHEMES } from "../../src/schemes/registry.js";

/** The run file with the method, if the scheme accepts the two together. */
export async function accepted(runFile, method) {
  const withMethod = withSettings(runFile, { method });
  return prepare(withMethod, {}).then(
    (prepared) => ({ runFile: withMethod, plan: prepared.plan }),
    (error) => {
      if (!(error instanceof PsigridError)) throw error;
    },
  );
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

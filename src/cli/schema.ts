import { readFileSync } from "node:fs";
import { packagePath } from "../installation.js";
import { SCHEMES } from "../schemes/registry.js";

const NUMBER_OR_FORMULA = { type: ["number", "string"] };

/** Each scheme's keys of `[method]`. One that several schemes have takes the choices of all. */
function methodOptions(): Record<string, object> {
  const uses = SCHEMES.flatMap(({ name, options }) =>
    Object.entries(options).map(([key, spec]) => ({ name, key, spec })),
  );
  const describeKey = (key: string): object => {
    const own = uses.filter((use) => use.key === key);
    const description = own.map(({ name, spec }) => `${name}: ${spec.description}.`).join(" ");
    const choices = [...new Set(own.flatMap(({ spec }) => ("choices" in spec ? spec.choices : [])))];
    if (own.some(({ spec }) => "number" in spec)) return { description, ...NUMBER_OR_FORMULA };
    if (choices.every((choice) => typeof choice === "string")) return { description, enum: choices };
    return { description, anyOf: [{ enum: choices }, { type: "string" }] };
  };
  return Object.fromEntries(uses.map(({ key }) => [key, describeKey(key)]));
}

/** The build writes what the type `RunFile` says, and the registry adds the schemes. */
export function runFileSchema(): object {
  const { properties, ...typed } = JSON.parse(readFileSync(packagePath("dist/run-file.json"), "utf8"));
  const { method } = properties;
  const scheme = { ...method.properties.scheme, enum: SCHEMES.map(({ name }) => name) };
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "psigrid run file",
    ...typed,
    properties: {
      $schema: { description: "Where an editor finds this schema. psigrid ignores it.", type: "string" },
      ...properties,
      method: {
        ...method,
        properties: { ...method.properties, scheme, ...methodOptions() },
        additionalProperties: false,
      },
    },
    required: ["grid"],
    anyOf: [
      { required: ["equation"], properties: { equation: { type: "object", required: ["kinetic"] } } },
      { required: ["fibre"] },
      { required: ["fiber"] },
    ],
  };
}

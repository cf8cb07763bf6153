import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { exampleNames } from "../../src/cli/commands/examples.js";
import { resolveProblem } from "../../src/problem/resolve.js";
import { KEYS, TOP_LEVEL } from "../../src/problem/sections.js";
import { withSettings } from "../../src/problem/settings.js";
import { CASES, GROUND_STATES } from "../schemes/cases.js";
import { psigrid } from "../support/cli.js";
import { example } from "../support/solve.js";

const { json: schema } = await psigrid(["schema"]);
const validate = new Ajv({ allowUnionTypes: true }).compile(schema);
const faultsOf = (runFile) => (validate(runFile) ? [] : validate.errors);
const read = (name) => parse(readFileSync(example(name), "utf8"));

test("every example and every case of the registry is valid", () => {
  for (const name of exampleNames()) expect(faultsOf(read(name)), name).toEqual([]);
  for (const { name, runFile } of [...CASES, ...GROUND_STATES]) expect(faultsOf(runFile), name).toEqual([]);
});

test("it has the keys that the reader takes, and no others", () => {
  const keysOf = ({ properties }) => Object.keys(properties).sort();
  expect(keysOf(schema)).toEqual([...TOP_LEVEL].sort());
  for (const [table, keys] of Object.entries(KEYS))
    expect(keysOf(schema.properties[table]), table).toEqual([...keys].sort());
});

test.each([
  { "grid.points": 8 },
  { "grid.x": [0, 1, 2] },
  { "grid.boundary": "open" },
  { "equation.kinetic": undefined },
  { "equation.raman": { fraction: 0.1, tau1: 1 } },
  { "method.scheme": "rk4" },
  { "method.solver": "lu" },
  { "method.ordre": 2 },
  { "noise.eta": { spatial: true } },
  { "time.imaginary": "yes" },
])("it finds the fault in %j", (settings) => {
  expect(faultsOf(withSettings(read("trap"), settings))).not.toEqual([]);
});

test("a JSON run file may name its schema", async () => {
  const runFile = { $schema: "psigrid.schema.json", ...read("trap") };
  expect(faultsOf(runFile)).toEqual([]);
  expect((await resolveProblem(runFile)).axes).toHaveLength(2);
});

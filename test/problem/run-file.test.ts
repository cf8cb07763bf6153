import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readRunFile } from "../../src/problem/read-run-file.js";
import { formatRunFile } from "../../src/problem/run-file.js";
import { parseSetting, withSettings } from "../../src/problem/settings.js";
import { BASE, ENCODINGS, folder, refusal, save } from "./problems.js";

const TEXT = `title = "Packet"\n[grid]\nx = [-1, 1]\n[initial]\nu = { file = "data/u.npy" }\n`;
const READ = {
  title: "Packet",
  grid: { x: [-1, 1] },
  initial: { u: { file: join(folder, "data/u.npy") } },
  output: { file: "output/packet.h5" },
};

describe("reading", () => {
  test("anchors input paths at the run file, and names the output after it", () => {
    expect(readRunFile(save("packet.toml", TEXT))).toEqual(READ);
    expect(readRunFile(save("packet.json", `\ufeff${JSON.stringify({ ...READ, output: undefined })}`))).toEqual(READ);
  });

  test.each(Object.entries(ENCODINGS))("with %s", (_, encode) => {
    expect(readRunFile(save("packet.toml", encode(TEXT)))).toEqual(READ);
  });

  test.each([
    ["[time]\nend = 2*pi", /line 2: .*in quotes/],
    ["[time]\nend = 1,5", /line 2: .*Decimals take a point/],
    ["[time]\nend = .5", /line 2: .*digit on each side/],
    ["title = “Packet”", /line 1: .*straight quotes/],
    ['u = { file = "C:\\data\\u.npy" }', /single quotes/],
    ["[time]\nend = 1\nend = 2", /line 3: .*only once/],
    ['{\n"title": 1,\n}', /line 3: .*not valid JSON/],
    ['{"time": {"end": 1,\n"end": 2}}', /line 2: "end" appears twice/],
    [Buffer.from('output.file = "Schrödinger.h5"', "latin1"), /output.file .*Save the file as UTF-8/],
    ["# nothing", /holds no run/],
    ["\x00\x00\x00\x00", /not text/],
  ])("refuses %j", async (text, cause) => {
    expect(await refusal(() => readRunFile(save("bad.toml", text)))).toMatch(cause);
  });

  test("refuses what is missing, too large or too deep", async () => {
    expect(await refusal(() => readRunFile(join(folder, "absent.toml")))).toMatch(/absent.toml: there is no such file/);
    expect(await refusal(() => readRunFile(save("big.toml", "#".repeat(2 ** 20 + 1))))).toMatch(/limit of 1 MiB/);
    const deep = `${'{"a":'.repeat(50_000)}1${"}".repeat(50_000)}`;
    expect(await refusal(() => readRunFile(save("deep.json", deep)))).toMatch(/nested/);
  });

  test("what is formatted reads back the same, with its parameters in order", () => {
    const parameters = { z0: 1e21, ω: 0.1 + 0.2, a: 2 ** 60, tiny: 5e-324 };
    const runFile = { ...READ, title: 'a "b"\n\\ − <c>', parameters, grid: { x: [0, "2*pi"], y: undefined } };
    const read = readRunFile(save("again.toml", formatRunFile(runFile)));
    expect(read).toEqual(runFile);
    expect(Object.keys(read.parameters)).toEqual(Object.keys(parameters));
  });
});

describe("settings", () => {
  test.each([
    ["grid.intervals=1024", 1024],
    ["time.dt=.5", 0.5],
    ["method.scheme=split-step", "split-step"],
    ['title="3"', "3"],
    ["title=2024-01-01", "2024-01-01"],
    ["title=3 # of 4", "3 # of 4"],
    ["equation.potential=x==0 ? 1 : 0", "x==0 ? 1 : 0"],
    ["grid.x=[-1, max(1,2)*pi]", [-1, "max(1,2)*pi"]],
    ['initial.u={ file = "u.npy" }', { file: "u.npy" }],
  ])("%s", (text, value) => {
    expect(parseSetting(text)).toEqual([text.split("=")[0], value]);
  });

  test("a key displaces its alternatives, and the original stays as it was", () => {
    const original = { ...BASE, output: { every: 1 } };
    const before = structuredClone(original);
    const changed = withSettings(original, { "time.dt": 0.5, "output.snapshots": 2, "initial.u.file": "u.npy" });
    expect(changed).toEqual({
      ...BASE,
      time: { end: 1, dt: 0.5 },
      output: { snapshots: 2 },
      initial: { u: { file: "u.npy" } },
    });
    expect(original).toEqual(before);
  });

  test("refuses a misspelt parameter, which would change nothing", async () => {
    const runFile = { ...BASE, parameters: { omega: 1 } };
    expect(await refusal(() => withSettings(runFile, { "parameters.omgea": 2 }))).toMatch(/Did you mean "omega"/);
  });

  test("refuses malformed keys, and leaves prototypes alone", async () => {
    expect(await refusal(() => parseSetting("grid.intervals"))).toMatch(/key=value/);
    expect(await refusal(() => withSettings(BASE, { "__proto__.polluted": 1 }))).toMatch(/no key/);
    withSettings(BASE, { "constructor.prototype.polluted": 1 });
    expect({}.polluted).toBeUndefined();
  });
});

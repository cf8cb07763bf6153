// Runs that earlier releases stopped part-way. `expected.json` has what they held then, and what the unbroken run gave.
import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openResult, resume } from "../../src/index.js";
import { packagePath } from "../../src/installation.js";
import { temporaryFolder } from "../support/cli.js";

const FORMATS = packagePath("test/fixtures/formats");

const fixtures = readdirSync(FORMATS).flatMap((version) =>
  Object.entries(JSON.parse(readFileSync(join(FORMATS, version, "expected.json"), "utf8"))).map(([name, expected]) => ({
    version,
    name,
    ...expected,
  })),
);

/** `last` is the middle point of the last snapshot. */
async function read(path) {
  const result = await openResult(path);
  const values = result.times.length > 0 ? result.read("u", -1).values : null;
  const middle = 2 * Math.floor(values?.length / 4);
  result.close();
  return {
    times: [...result.times],
    rows: result.diagnostics.t.length,
    last: values && [...values.subarray(middle, middle + 2)],
  };
}

test.each(fixtures)("format $version: $name opens whole and resumes", async ({ version, name, stopped, finished }) => {
  const path = join(temporaryFolder(), "old.h5");
  for (const ending of ["", ".checkpoint"]) copyFileSync(join(FORMATS, version, `${name}.h5${ending}`), path + ending);
  expect(await read(path)).toEqual(stopped);
  expect(await resume(path)).toMatchObject({ status: "completed", steps: finished.steps });
  expect(await read(path)).toMatchObject({
    times: finished.times,
    last: finished.last.map((part) => expect.closeTo(part, 10)),
  });
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { saveCsv } from "../../src/studies/csv.js";
import { psigrid, temporaryFolder } from "../support/cli.js";
import { PACKET, saveRunFile } from "../support/run-files.js";

test("compare ranks what it can within its budget, and prints a command", async () => {
  const cwd = temporaryFolder();
  const { stdout } = await psigrid(["compare", saveRunFile(cwd, PACKET), "--error", "3e-2", "--budget", "3s"], { cwd });
  expect(stdout).toMatch(/^psigrid run .*method/m);
});

test("in a CSV file, text stays text and numbers stay numbers", () => {
  const path = join(temporaryFolder(), "table.csv");
  saveCsv(path, [
    { name: "=1+1", value: -2 },
    { name: 'a, "b"', extra: true },
  ]);
  expect(readFileSync(path, "utf8")).toBe(`name,value,extra\n'=1+1,-2,\n"a, ""b""",,true\n`);
});

import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../src/installation.js";
import { readRunFile } from "../src/problem/read-run-file.js";
import { check } from "../src/run/check.js";
import { isGroundState } from "../src/run/prepare.js";
import { example, solve } from "./support/solve.js";

const names = readdirSync(packagePath("examples")).map((file) => basename(file, ".toml"));

test.each(names)("%s runs to its end without a warning", async (name) => {
  expect((await check(example(name))).warnings).toEqual([]);
  const { summary } = await solve(example(name), { groundState: isGroundState(readRunFile(example(name))) });
  expect(summary).toMatchObject({ status: "completed", warnings: [] });
});

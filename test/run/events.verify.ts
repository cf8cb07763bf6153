import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { resume, run } from "../../src/index.js";
import { contentsOf } from "../support/run-files.js";
import { expectFactor, expectKick, FORCES, FREE, METHODS } from "./events.js";

describe.each(Object.entries(METHODS))("%s", (_, method) => {
  test.each(Object.entries(FORCES))("gets the kick of %s", (_, force) => expectKick(method, force));
});

test("a moving box is found", () => expectFactor({ potential: "1e4*(abs(x - 1e4*(t - 2.26)) < 0.5)" }, "exp(-i)"));

test("a resume keeps time.max_step, and passes a pulse with the same bits", async () => {
  const folder = mkdtempSync(join(tmpdir(), "psigrid-"));
  const set = { "equation.potential": `x*(${FORCES["a box"]})`, "time.max_step": 0.05 };
  const [whole, parts] = [join(folder, "whole.h5"), join(folder, "parts.h5")];
  await run(FREE, { set, out: whole });
  const stopper = new AbortController();
  const onProgress = ({ t }) => t >= 2 && stopper.abort();
  expect((await run(FREE, { set, out: parts, signal: stopper.signal, onProgress })).status).toBe("stopped");
  expect((await resume(parts)).steps).toBeGreaterThan(100);
  expect(await contentsOf(parts)).toEqual(await contentsOf(whole));
});

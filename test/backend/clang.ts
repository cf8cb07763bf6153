import { readFileSync } from "node:fs";
import { expect, onTestFinished, vi } from "vitest";
import { chooseBackend } from "../../src/backend/choose.js";
import { packagePath } from "../../src/installation.js";
import { CASES, GROUND_STATES } from "../schemes/cases.js";
import { expectSameOnBackends } from "../schemes/invariance.js";
import { findProgram, need } from "../support/tools.js";

export async function expectSameFromClang(context, name) {
  need(context, process.platform === "linux" && findProgram("clang++"), "clang++ on Linux");
  vi.stubEnv("CXX", "clang++");
  vi.stubEnv("PSIGRID_CACHE", packagePath(".cache/native-clang"));
  onTestFinished(() => vi.unstubAllEnvs());
  const { addons } = await chooseBackend(name);
  for (const addon of Object.values(addons)) expect(readFileSync(addon).includes("clang version"), addon).toBe(true);
  for (const each of [...CASES, ...GROUND_STATES]) {
    await expectSameOnBackends(each.runFile, ["wasm", name]).catch((error) => {
      error.message = `${each.name}: ${error.message}`;
      throw error;
    });
  }
}

import { expect, test } from "vitest";
import { countPhysicalCores } from "../../src/system/cores.js";

/** Four cores with two hardware threads each: processor n and n + 4 share one. */
const machine = (allowed) => (path) => {
  if (path === "/proc/self/status") return `Cpus_allowed:\tff\nCpus_allowed_list:\t${allowed}\n`;
  if (path.endsWith("online")) return "0-7\n";
  const core = Number(/cpu([0-7])\/topology/.exec(path)[1]) % 4;
  return `${core},${core + 4}\n`;
};

test.each([
  ["0-7", 4],
  ["0-127", 4],
  ["0,4", 1],
  ["0-1,5,7", 3],
])("the processors %s lie on %i cores", (allowed, cores) => {
  expect(countPhysicalCores(machine(allowed))).toBe(cores);
});

test("a system that does not tell sets no bound", () => {
  const unreadable = () => {
    throw new Error("ENOENT");
  };
  expect(countPhysicalCores(unreadable)).toBe(Infinity);
});

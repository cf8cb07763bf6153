import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { renameDurably, replaceFile } from "../../src/storage/disk.js";
import { temporaryFolder } from "../support/cli.js";
import { pretendPlatform } from "../support/platform.js";

vi.mock("node:fs", async (original) => {
  const fs = await original();
  return { ...fs, renameSync: vi.fn(fs.renameSync) };
});
afterEach(() => {
  renameSync.mockReset();
  vi.restoreAllMocks();
});

const failWith = (code) => () => {
  throw Object.assign(new Error(code), { code });
};

test("on Windows, a rename waits until another program has let go of the file", () => {
  pretendPlatform("win32");
  const folder = temporaryFolder();
  const [draft, path] = [join(folder, "draft"), join(folder, "file")];
  const holdBriefly = () => {
    for (const code of ["EPERM", "EBUSY", "EACCES"]) renameSync.mockImplementationOnce(failWith(code));
  };
  writeFileSync(draft, "first");
  holdBriefly();
  renameDurably(path, draft);
  expect(readFileSync(path, "utf8")).toBe("first");
  holdBriefly();
  replaceFile(path, "second");
  expect(readFileSync(path, "utf8")).toBe("second");
});

test.each([
  ["win32", "EBUSY", 5, /another program has it open/],
  ["win32", "ENOSPC", 0, /the disk is full/],
  ["linux", "EPERM", 0, /permission denied/],
])("on %s, a lasting %s is reported after %i s", (platform, code, seconds, message) => {
  pretendPlatform(platform);
  const wait = vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");
  renameSync.mockImplementation(failWith(code));
  const folder = temporaryFolder();
  expect(() => replaceFile(join(folder, "index.csv"), "text")).toThrow(message);
  expect(wait.mock.calls.reduce((sum, call) => sum + call[3] / 1000, 0)).toBeCloseTo(seconds, 0);
  expect(readdirSync(folder)).toEqual([]);
});

import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../src/installation.js";
import { withMaximumMemory } from "../../src/system/library-memory.js";
import { writerOf } from "../storage/real-run.js";
import { BACKENDS_HERE } from "../support/backends.js";
import { CLI, start, temporaryFolder, until } from "../support/cli.js";
import { PACKET, SOLITON, saveRunFile } from "../support/run-files.js";
import { solve } from "../support/solve.js";

const ENDLESS = { ...PACKET, time: { end: 1e6, steps: 1e9 }, output: { every: 50 } };

function startLimited(gibibytes, command, cwd) {
  const script = `ulimit -v ${Math.round(gibibytes * 2 ** 20)} && exec "$@"`;
  const started = start("sh", ["-c", script, "sh", ...command], { cwd });
  onTestFinished(() => void started.child.kill("SIGKILL"));
  return started;
}

const limited = (gibibytes, words, cwd) => startLimited(gibibytes, [process.execPath, CLI, ...words], cwd).finished;

async function succeeded(finished) {
  const outcome = await finished;
  expect(outcome.code, outcome.stderr).toBe(0);
  return outcome.json;
}

/** A process that is dead but not yet waited for has no memory. */
function isAlive(pid) {
  try {
    return readFileSync(`/proc/${pid}/status`, "utf8").includes("VmSize");
  } catch {
    return false;
  }
}

describe.runIf(process.platform === "linux")("under ulimit -v", () => {
  test.each(BACKENDS_HERE.slice(0, 2))(
    "8 GiB is enough to run on two threads, describe and draw, on %s",
    async (backend) => {
      const cwd = temporaryFolder();
      const flags = ["--threads", "2", "--backend", backend, "--json"];
      const summary = await succeeded(limited(8, ["run", saveRunFile(cwd, PACKET), ...flags], cwd));
      expect(summary).toMatchObject({ status: "completed", threads: 2, backend });
      expect(summary.error).toEqual((await solve(PACKET)).summary.error);
      expect(await succeeded(limited(8, ["info", summary.output, "--json"], cwd))).toMatchObject({ snapshots: 11 });
      // Drawing needs less. At this limit, a stray reservation of 2 GiB would leave no room to compile.
      const { output } = await succeeded(limited(3, ["plot", summary.output, "--quantity", "spectrum", "--json"], cwd));
      expect(readFileSync(resolve(cwd, output), "latin1").slice(1, 4)).toBe("PNG");
      const fromResult = saveRunFile(cwd, PACKET, { "initial.u": { file: summary.output } });
      await succeeded(limited(8, ["run", fromResult, "--out", "next.h5", ...flags], cwd));
    },
  );

  test("a sweep runs its points, from a link to the command as an install makes", async () => {
    const cwd = temporaryFolder();
    symlinkSync(CLI, join(cwd, "psigrid"));
    const command = [
      "./psigrid",
      "sweep",
      saveRunFile(cwd, PACKET),
      "--vary",
      "time.steps=10,20",
      "--threads",
      "2",
      "--json",
    ];
    const { points } = await succeeded(startLimited(8, command, cwd).finished);
    expect(points).toMatchObject([{ status: "completed" }, { status: "completed" }]);
  });

  test.each([
    ["SIGINT", { code: 130, stdout: expect.stringContaining('"stopped"') }],
    ["SIGTERM", { code: 143, stdout: expect.stringContaining('"stopped"') }],
    ["SIGKILL", { signal: "SIGKILL" }],
  ])("%s ends the run as it does without a limit", async (signal, outcome) => {
    const cwd = temporaryFolder();
    const command = [process.execPath, CLI, "run", saveRunFile(cwd, ENDLESS), "--out", "run.h5", "--json"];
    const { child, finished } = startLimited(8, command, cwd);
    await until(() => existsSync(join(cwd, "run.h5")));
    const writer = await writerOf(join(cwd, "run.h5"));
    child.kill(signal);
    expect(await finished).toMatchObject(outcome);
    await until(() => !isAlive(writer));
  });

  test("a grid that passes the limit is refused, and the grid that is named runs", async () => {
    const cwd = temporaryFolder();
    const line = saveRunFile(cwd, SOLITON, { time: { end: 1e-6, steps: 1 }, output: { snapshots: 1 } });
    const withGrid = (grid) =>
      limited(1.75, ["run", line, "--set", `grid.intervals=${grid}`, "--threads", "2", "--json"], cwd);
    const { code, stderr } = await withGrid(2 ** 24);
    expect(stderr).toMatch(
      /Error: grid\.intervals: this run needs [\d.]+ GiB of addresses, but "ulimit -v" allows 1\.75 GiB/,
    );
    expect(code).toBe(2);
    expect(await succeeded(withGrid(/fits is (\[\d+\])/.exec(stderr)[1]))).toMatchObject({ status: "completed" });
  });

  test("a limit below what any grid needs gives an error that names it", async () => {
    const cwd = temporaryFolder();
    const runFile = saveRunFile(cwd, PACKET);
    const { output } = await succeeded(limited(8, ["run", runFile, "--json"], cwd));
    for (const words of [
      ["run", runFile, "--force", "--threads", "2"],
      ["resume", output],
      ["info", output],
      ["plot", output],
    ]) {
      expect(await limited(1, words, cwd)).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/^Error: .*of addresses, but "ulimit -v" allows 1 GiB\..* Raise the limit\.\n$/m),
      });
    }
  });

  test("the library names the option that Node needs, and works with it", async () => {
    const cwd = temporaryFolder();
    const script = `const { run, plot } = await import(${JSON.stringify(pathToFileURL(packagePath("dist/index.js")))});
      await run(${JSON.stringify(PACKET)}, { out: "run.h5", threads: 2 })
        .then(({ output }) => plot(output))
        .then(({ output }) => console.log(output), ({ kind, message }) => console.log(kind, message));`;
    const withOptions = (...options) =>
      startLimited(8, [process.execPath, ...options, "--input-type=module", "-e", script], cwd).finished;
    const [, option] = /^system .*"ulimit -v" allows 8 GiB.*"node (\S+)"/.exec((await withOptions()).stdout);
    expect(await withOptions(option)).toMatchObject({ code: 0, stdout: "run.png\n" });
  });
});

test("a library's memory can be given a maximum", async () => {
  // A type section, a memory of 130 pages with no maximum, and its export as "m".
  const module = Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0, 1, 1, 0, 5, 4, 1, 0, 130, 1, 7, 5, 1, 1, 109, 2, 0);
  const { m } = (await WebAssembly.instantiate(withMaximumMemory(module, 200 * 65536))).instance.exports;
  expect(m.grow(70)).toBe(130);
  expect(() => m.grow(1)).toThrow(RangeError);
});

import {
  chmodSync,
  existsSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { beforeEach, describe, expect, test } from "vitest";
import { chooseBackend } from "../../src/backend/choose.js";
import { BACKENDS_HERE, needNative } from "../support/backends.js";
import { until } from "../support/cli.js";
import { contentsOf } from "../support/run-files.js";
import { ADDON_COUNT, COPY, freshInstallation, WIDEST } from "./installation.js";

beforeEach((context) => needNative(context));

const COMPILING = `Compiling the ${WIDEST.name} kernels. This is done once, and takes under a minute.\n`;

const withoutProgress = (stderr) => stderr.replace(/^\d+%: t = .*\n/gm, "");

function expectNative({ code, json, stderr }, said = "") {
  expect(withoutProgress(stderr)).toBe(said);
  expect({ code, ...json }).toMatchObject({ code: 0, status: "completed", backend: WIDEST.name, warnings: [] });
}

/** Exactly one line tells the gain and the cause. */
function expectWasm({ code, json, stderr }, cause) {
  expect(withoutProgress(stderr).replace(COMPILING, "")).toMatch(
    /^Running on WebAssembly\. With a working C\+\+ compiler.* as fast.*\n$/,
  );
  expect(stderr).toMatch(cause);
  expect({ code, ...json }).toMatchObject({ code: 0, status: "completed", backend: "wasm", warnings: [] });
}

describe("without a compiler", () => {
  test("an install and a run succeed, and a native back end is refused with the fix", async () => {
    const { install, run, at } = freshInstallation();
    expect(await install()).toMatchObject({ code: 0, stdout: "" });
    expectWasm(await run(), /none is on the PATH/);
    expectWasm(await run({ CXX: "absent++ -O3" }), /CXX is "absent\+\+ -O3", which is not found/);
    expect(withoutProgress((await run({}, "--backend", "wasm")).stderr)).toBe("");
    const refused = await run({ PSIGRID_BACKEND: "native128" });
    expect(refused.code).toBe(2);
    expect(refused.stderr).toMatch(/^Error: PSIGRID_BACKEND: native128 cannot be built: .*Install g\+\+.*\n$/);
    expect(existsSync(at("3.h5"))).toBe(false);
  });

  test.each([
    ["sweep", "run.toml", "--vary", "time.steps=10,20,30"],
    ["converge", "run.toml", "--levels", "2"],
  ])("%s says so once", async (...words) => {
    const { code, stderr } = await freshInstallation().psigrid(words);
    expect(code, stderr).toBe(0);
    expect(stderr.match(/compiler/g)).toHaveLength(1);
  });

  test("what an install has built is used, whichever compiler built it", async () => {
    const { install, run, addCompiler } = freshInstallation();
    expect(await install({ CXX: addCompiler("special++") })).toMatchObject({ code: 0, stderr: COMPILING });
    expectNative(await run());
  });
});

describe("a broken compiler", () => {
  test.each([
    ["cannot start", "", "echo 'cc1plus: not found' >&2; exit 1", /g\+\+ failed.* \(cc1plus: not found/],
    [
      "fails",
      "printf 'In file:\\nfatal error: no cmath\\nend\\n' >&2; exit 1",
      undefined,
      /\(fatal error: no cmath[;)]/,
    ],
    ["crashes", "kill -SEGV $$", undefined, /SIGSEGV/],
    ["writes nothing", "exit 0", undefined, /does not load/],
    ["writes rubbish", 'echo rubbish >"$out"', undefined, /does not load/],
    ["writes the start of an addon", 'head -c 5000 "$built" >"$out"', undefined, /does not load/],
  ])("that %s leaves WebAssembly", async (_, compile, answer, cause) => {
    const { install, run, addCompiler, cached } = freshInstallation();
    addCompiler("g++", compile, answer);
    expect(await install()).toMatchObject({ code: 0 });
    expectWasm(await run(), cause);
    expect(cached().filter((path) => !path.endsWith(".failed"))).toEqual([]);
  });

  test("that hangs is waited for once, and tried again when it is replaced", async () => {
    const { run, addCompiler, at } = freshInstallation();
    addCompiler("g++", COPY, "echo >>waits; exec sleep 100");
    expectWasm(await run(), /failed \(it did not finish in 20 s\)/);
    expectWasm(await run(), /failed earlier \(it did not finish/);
    expect(readFileSync(at("waits"), "utf8")).toBe("\n");
    addCompiler("g++");
    expectNative(await run(), COMPILING);
  });

  test("that failed slowly is tried again when its back end is asked for by name", async () => {
    const { run, addCompiler, at } = freshInstallation();
    addCompiler("g++", `test -f mended || { sleep 2.1; exit 1; }; ${COPY}`);
    expectWasm(await run(), /failed \(it ended with code 1\)/);
    writeFileSync(at("mended"), "");
    expectWasm(await run(), /failed earlier/);
    expectNative(await run({}, "--backend", WIDEST.name), COMPILING);
    expectNative(await run());
  });

  test("gives way to the next", async () => {
    const { run, addCompiler, compilations } = freshInstallation();
    addCompiler("g++", "exit 1");
    addCompiler("clang++");
    expectNative(await run(), COMPILING);
    expect(compilations().filter((name) => name === "clang++")).toHaveLength(ADDON_COUNT);
  });
});

test("clang++ alone will do, and only the first run compiles", async () => {
  const { run, addCompiler, compilations } = freshInstallation();
  addCompiler("clang++");
  expectNative(await run(), COMPILING);
  expectNative(await run());
  expect(compilations()).toHaveLength(ADDON_COUNT);
});

test("CXX may have arguments and quotes, and wins over the PATH", async () => {
  const { run, addCompiler, compilations, at } = freshInstallation();
  addCompiler("g++");
  writeFileSync(at("bin/ccache"), '#!/bin/sh\nexec "$@"\n', { mode: 0o755 });
  expectNative(await run({ CXX: `ccache "${addCompiler("my c++")}" -pipe` }), COMPILING);
  expect(new Set(compilations())).toEqual(new Set(["my c++"]));
});

test("two first runs that race to build both run natively, with the same bits", async () => {
  const { run, addCompiler, cached, at } = freshInstallation();
  // Each stops with half an addon written, until the other has got as far.
  addCompiler(
    "g++",
    `head -c 5000 "$built" >"$out"; touch "$ME"; until [ -f "$OTHER" ]; do sleep 0.01; done; tail -c +5001 "$built" >>"$out"`,
  );
  const outcomes = await Promise.all([run({ ME: "a", OTHER: "b" }), run({ ME: "b", OTHER: "a" })]);
  for (const outcome of outcomes) expectNative(outcome, COMPILING);
  expect(cached()).toHaveLength(ADDON_COUNT);
  await run({}, "--backend", "wasm");
  const [first, ...others] = await Promise.all([0, 1, 2].map((index) => contentsOf(at(`${index}.h5`))));
  expect(others).toEqual([first, first]);
});

test("a killed build leaves nothing that the next one trips over", async () => {
  const { run, startRun, addCompiler, cached, at } = freshInstallation();
  addCompiler("g++", 'head -c 5000 "$built" >"$out"; touch begun; while kill -0 $PPID; do sleep 0.05; done');
  const { child, finished } = startRun();
  await until(() => existsSync(at("begun")));
  child.kill("SIGKILL");
  await finished;
  const [old] = cached();
  utimesSync(old, 0, 0);
  addCompiler("g++");
  expectNative(await run(), COMPILING);
  expect(cached()).not.toContain(old);
});

test("a damaged addon in the cache is built again, or else passed over", async () => {
  const { run, addCompiler, compilations, cached, at } = freshInstallation();
  const cutInHalf = (path) => truncateSync(path, statSync(path).size >> 1);
  addCompiler("g++");
  await run();
  cutInHalf(cached()[0]);
  expectNative(await run(), COMPILING);
  expect(compilations()).toHaveLength(ADDON_COUNT + 1);
  cached().forEach(cutInHalf);
  rmSync(at("bin/g++"));
  expectWasm(await run(), /none is on the PATH/);
});

test("a node without a compiler takes the narrower addons that another machine has built", async (context) => {
  const narrower = BACKENDS_HERE.findLast((name) => name !== "wasm" && name !== WIDEST.name);
  if (!narrower) context.skip("needs a processor with two native back ends");
  const { run, addCompiler, at } = freshInstallation(await chooseBackend(narrower));
  addCompiler("g++");
  await run({}, "--backend", narrower);
  rmSync(at("bin/g++"));
  const { json, stderr } = await run();
  expect(json.backend).toBe(narrower);
  expect(withoutProgress(stderr)).toMatch(
    new RegExp(`^Running on ${narrower}\\. .*the wider ${WIDEST.name} is faster.*\n$`),
  );
});

describe("an installation that cannot be written to", () => {
  /** A file in a folder's place stops even root. */
  function readOnly(...blocked) {
    const installation = freshInstallation();
    installation.addCompiler("g++");
    for (const name of ["psigrid/.cache", ...blocked]) writeFileSync(installation.at(name), "");
    return installation;
  }
  const temporary = `tmp/psigrid-${process.getuid()}`;

  test("builds in the user's cache, or where PSIGRID_CACHE says", async () => {
    const { run, cached, at } = readOnly();
    expectNative(await run(), COMPILING);
    expectNative(await run());
    expect(cached(at("home/.cache/psigrid"))).toHaveLength(ADDON_COUNT);
    expectNative(await run({ PSIGRID_CACHE: "my cache" }), COMPILING);
    expect(cached(at("my cache"))).toHaveLength(ADDON_COUNT);
  });

  test("with no home builds among the temporary files, but loads nothing that others could have put there", async () => {
    const { run, cached, at } = readOnly("home/.cache");
    expectNative(await run(), COMPILING);
    expect(cached(at(temporary))).toHaveLength(ADDON_COUNT);
    chmodSync(at(temporary), 0o777);
    expectWasm(await run(), /no addon can be kept in .*PSIGRID_CACHE/);
  });
});

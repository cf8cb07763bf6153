import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { partReader } from "../../src/problem/input/array-values.js";
import { resolveProblem } from "../../src/problem/resolve.js";
import { openResult } from "../../src/storage/read-result.js";
import { freeDiskBytes } from "../../src/storage/run-store.js";
import { machineBytes } from "../../src/system/machine-memory.js";
import { pythonWithH5py, withH5py } from "../storage/made-up-run.js";
import { needNative } from "../support/backends.js";
import { CLI, psigrid, start, temporaryFolder, until } from "../support/cli.js";
import { saveRunFile } from "../support/run-files.js";
import { example } from "../support/solve.js";

const GIB = 2 ** 30;
const REPORT_PEAK = "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";

function startMeasured(words, cwd) {
  const { child, finished } = start(process.execPath, ["--import", REPORT_PEAK, CLI, ...words], { cwd });
  const withPeak = (outcome) => Object.assign(outcome, { peak: 1024 * Number(/peak (\d+)/.exec(outcome.stderr)?.[1]) });
  return { child, finished: finished.then(withPeak) };
}

function expectPeak(label, { peak }, printed) {
  console.log(`${label}: the peak is ${(peak / printed).toFixed(3)} times the ${printed} bytes printed`);
  expect(Math.abs(peak / printed - 1)).toBeLessThan(0.15);
}

test.each([
  ["trap", 8192, []],
  ["trap-3d", 256, []],
  ["gaspar-packet", 4096, ["--set", 'method={scheme="adi"}']],
  ["gaspar-packet", 2048, ["--set", 'method={scheme="crank-nicolson",solver="fft"}']],
  ["soliton-collision", 2 ** 23, []],
  ["soliton-collision", 2_000_003, ["--set", 'grid.boundary="neumann"']],
])("%s on %i intervals per axis peaks within 15%% of what check printed", async (name, intervals, flags) => {
  const cwd = temporaryFolder();
  const settings = [`grid.intervals=${intervals}`, "time.end=0.004", "time.steps=4", "output.snapshots=2"];
  const words = [example(name), ...settings.flatMap((setting) => ["--set", setting]), ...flags, "--json"];
  const { memory_bytes } = (await psigrid(["check", ...words], { cwd })).json;
  const outcome = await startMeasured(["run", ...words], cwd).finished;
  const { initial, final } = outcome.json.invariants.mass;
  expect(final / initial).toBeCloseTo(1, 9);
  expectPeak(`${name} on ${intervals}`, outcome, memory_bytes);
});

/** Off centre and moving, so that no plane can stand in for another. */
const SPREADING = {
  grid: { x: [-12, 12], y: [-11, 13], z: [-13, 11], intervals: 672 },
  equation: { kinetic: 0.5 },
  exact: { u: "exp(-(x^2 + (y-1)^2 + (z+1-t)^2)/(2*(1+i*t)) + i*(z - t/2)) / (1+i*t)^1.5" },
  time: { end: 0.5, steps: 4 },
  output: { snapshots: 1, diagnostic_steps: 1, file: "large.h5" },
};

const LARGEST_ERRORS = `f = h5py.File(sys.argv[1])
x, y, z = -12 + np.arange(672) / 28, -11 + np.arange(672) / 28, -13 + np.arange(672) / 28
assert all(abs(f[name][:] - axis).max() < 1e-13 for name, axis in zip("xyz", (x, y, z)))
def error(n, t):
    spread = lambda s: np.exp(-s**2 / (2 * (1 + 1j*t))) / np.sqrt(1 + 1j*t)
    plane, along = np.outer(spread(y - 1), spread(x)), spread(z + 1 - t) * np.exp(1j * (z - t/2))
    return max(abs(f["u"][n, k] - along[k] * plane).max() for k in range(672))
print(json.dumps({t: error(n, t) for n, t in enumerate(f["t"][:].tolist())}))`;

test("672^3, whose field passes 4 GiB, is stopped, resumed, read by h5py and plotted", async (context) => {
  needNative(context);
  pythonWithH5py(context);
  const cwd = temporaryFolder();
  if (machineBytes() < 8 * GIB || freeDiskBytes(cwd) < 20 * GIB) context.skip("needs 8 GiB of memory, 20 GiB of disk");
  const runFile = saveRunFile(cwd, SPREADING);
  const { memory_bytes } = (await psigrid(["check", runFile, "--json"], { cwd })).json;

  const first = startMeasured(["run", runFile, "--json"], cwd);
  // The first step runs while the first snapshot is written.
  const isWriting = () => 512 * statSync(join(cwd, "large.h5"), { throwIfNoEntry: false })?.blocks > GIB / 4;
  await until(() => first.child.exitCode !== null || isWriting(), 1200);
  first.child.kill("SIGTERM");
  const stopped = await first.finished;
  expect(stopped.code, stopped.stderr).toBe(143);
  expect(stopped.json.steps).toBeLessThan(4);
  expectPeak(`672^3, stopped after ${stopped.json.steps} steps`, stopped, memory_bytes);

  const resumed = await startMeasured(["resume", "large.h5", "--json"], cwd).finished;
  expect(resumed.json, resumed.stderr).toMatchObject({ status: "completed", steps: 4, warnings: [] });
  expect(resumed.json.error.u.max).toBeLessThan(1e-10);
  // Its one snapshot and its checkpoint are the last, and so need no copy.
  const copy = memory_bytes > 8 * GIB ? 16 * 672 ** 3 : 0;
  expectPeak("672^3, resumed", resumed, memory_bytes - copy);

  const errors = withH5py(context, LARGEST_ERRORS, join(cwd, "large.h5"));
  console.log("672^3: the largest errors by time are", errors);
  expect(Object.keys(errors)).toEqual(["0.0", "0.5"]);
  expect(Math.max(...Object.values(errors))).toBeLessThan(1e-10);

  expect((await psigrid(["info", "large.h5", "--json"], { cwd })).json).toMatchObject({ times: [0, 0.5] });
  const plotted = await startMeasured(["plot", "large.h5", "--json"], cwd).finished;
  expect(plotted.code, plotted.stderr).toBe(0);
  expect(readFileSync(join(cwd, "large.png"), "latin1").slice(1, 4)).toBe("PNG");
  expect(plotted.peak).toBeLessThan(GIB);

  // The last plane lies past 4 GiB in the snapshot, and in its last chunk.
  const result = await openResult(join(cwd, "large.h5"));
  const { values } = result.read("u", 1, { x: 336, y: 336, z: 671 });
  result.close();
  const script = 'u = h5py.File(sys.argv[1])["u"][1, 671, 336, 336]\nprint(json.dumps([u.real, u.imag]))';
  expect([...values]).toEqual(withH5py(context, script, join(cwd, "large.h5")));

  const { initial } = await resolveProblem({ ...SPREADING, initial: { u: { file: join(cwd, "large.h5") } } });
  const point = (671 * 672 + 336) * 672 + 336;
  expect([0, 1].map((part) => partReader(initial.u, part)(point))).toEqual([...values]);
});

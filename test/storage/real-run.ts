// Runs of the command itself, disturbed in some way, and compared with one that was left alone.
import { copyFileSync, existsSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect } from "vitest";
import { resume, run } from "../../src/index.js";
import { startPsigrid, temporaryFolder, until } from "../support/cli.js";
import { pythonWithH5py, withH5py } from "./made-up-run.js";

/** Neither square nor symmetric, with a snapshot at every step. */
export const PACKET = {
  parameters: { g: 1 },
  grid: { x: [-6, 10], y: [-5, 4], intervals: [32, 12] },
  equation: { kinetic: 0.5, nonlinearity: "g*rho" },
  initial: { u: "exp(-(x-1)^2 - 2*y^2 + 2*i*x)" },
  time: { end: 0.6, steps: 600 },
  output: { snapshots: 600 },
};

export function saveRunFile(folder, runFile = PACKET, name = "packet.json") {
  const path = join(folder, name);
  writeFileSync(path, JSON.stringify(runFile));
  return path;
}

export async function undisturbed(runFile = PACKET) {
  const out = join(temporaryFolder(), "reference.h5");
  await run(runFile, { out });
  return out;
}

const COMPARE = `
def contents(f):
    groups = {"": f, "diagnostics/": f["diagnostics"]}
    return {prefix + name: (item, len(group["t"]) if item.maxshape[0] is None else len(item))
            for prefix, group in groups.items() for name, item in group.items() if isinstance(item, h5py.Dataset)}

reference = {name: item[:] for name, (item, _) in contents(h5py.File(sys.argv[1])).items()}
def compare(path):
    with h5py.File(path) as f:
        found = contents(f)
        assert found.keys() == reference.keys(), path
        for name, (item, listed) in found.items():
            assert item[:listed].tobytes() == reference[name][:listed].tobytes(), (path, name)
        whole = all(item.shape == reference[name].shape for name, (item, _) in found.items())
        return dict(snapshots=len(f["t"]), status=f.attrs["status"], whole=whole)
print(json.dumps([compare(path) for path in sys.argv[2:]]))`;

/** Opens each file plainly with h5py, and demands that all it lists equals the reference bit for bit. */
export const compareWith = (context, reference, ...paths) => withH5py(context, COMPARE, reference, ...paths);

export const COMPLETE = { status: "completed", whole: true };

/** Without the hole at the end of a result that is being written. */
export const sizeOf = (path) => 512 * (statSync(path, { throwIfNoEntry: false })?.blocks ?? -1);

/** A moment is a share of the result's final size, and then a delay, so that the machine's speed does not matter. */
export async function killAndResume(context, moments, seed) {
  pythonWithH5py(context);
  const reference = await undisturbed();
  const folder = temporaryFolder();
  const runFile = saveRunFile(folder);
  const draws = fc.sample(fc.noBias(fc.tuple(fc.nat(900), fc.nat(5))), { seed, numRuns: moments });
  for (const [index, [thousandths, delay]] of draws.entries()) {
    const out = join(folder, `${index}.h5`);
    const { child, finished } = startPsigrid(["run", runFile, "--out", out, "--checkpoint-every", "0.01s"]);
    await until(() => sizeOf(out) >= (sizeOf(reference) * thousandths) / 1000 || child.exitCode !== null);
    await sleep(delay);
    child.kill("SIGKILL");
    await finished;
    copyFileSync(out, `${out}.killed`);
    expect(await resume(out)).toMatchObject({ status: "completed" });
    expect(existsSync(`${out}.lock`)).toBe(false);
  }
  const paths = draws.map((_, index) => join(folder, `${index}.h5`));
  const killed = compareWith(context, reference, ...paths.map((path) => `${path}.killed`));
  expect(killed.filter(({ whole }) => !whole).length).toBeGreaterThanOrEqual(moments / 2);
  expect(compareWith(context, reference, ...paths)).toMatchObject(paths.map(() => COMPLETE));
  expect(readdirSync(folder).filter((name) => name.endsWith(".partial"))).toEqual([]);
}

/** The process that writes a result, as soon as there is one. A short run can be over before its result appears. */
export async function writerOf(path) {
  const claims = () => (existsSync(`${path}.lock`) ? readdirSync(`${path}.lock`) : []);
  await until(() => claims().length > 0);
  return Number.parseInt(claims()[0], 10);
}

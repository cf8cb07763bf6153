// Runs of the command itself, disturbed in some way, and compared with one that was left alone.
import { copyFileSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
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

const KILLS_PER_RESULT = 5;

const claimsOn = (path) => (existsSync(`${path}.lock`) ? readdirSync(`${path}.lock`) : []);

/** Kills the command once it holds the lock and the result has grown so far. Returns false if it was done before. */
async function killAt(command, out, bytes, delay) {
  const { child, finished } = startPsigrid([...command, "--checkpoint-every", "0.01s"]);
  const isWriting = () => claimsOn(out).some((name) => name.startsWith(`${child.pid}-`));
  await until(() => child.exitCode !== null || (isWriting() && sizeOf(out) >= bytes));
  await sleep(delay);
  child.kill("SIGKILL");
  const { code, signal, stderr } = await finished;
  if (signal !== "SIGKILL") expect(code, stderr).toBe(0);
  return signal === "SIGKILL";
}

/**
 * Kills a run, and then its resumes, each on a back end and threads of its own, until so many kills have hit. A moment is
 * a share of the result's final size, and then a delay, so that the machine's speed does not matter. Returns the kills.
 */
export async function killAndResume(context, count, seed, backends = ["auto"]) {
  pythonWithH5py(context);
  const reference = await undisturbed();
  const folder = temporaryFolder();
  const runFile = saveRunFile(folder);
  const moment = fc.record({
    thousandths: fc.nat(900),
    delay: fc.nat(5),
    backend: fc.constantFrom(...backends),
    threads: fc.constantFrom(1, 2),
  });
  const lives = fc.array(moment, { minLength: KILLS_PER_RESULT, maxLength: KILLS_PER_RESULT });
  const kills = [];
  const [killed, completed] = [[], []];
  const found = [];
  const compare = () => {
    const verdicts = compareWith(context, reference, ...killed, ...completed);
    found.push(...verdicts.slice(0, killed.length));
    expect(verdicts.slice(killed.length)).toMatchObject(completed.map(() => COMPLETE));
    for (const path of [...killed.splice(0), ...completed.splice(0)]) rmSync(path);
  };
  for (const [index, moments] of fc.sample(fc.noBias(lives), { seed, numRuns: count }).entries()) {
    if (kills.length === count) break;
    const out = join(folder, `${index}.h5`);
    for (const kill of moments.slice(0, count - kills.length).sort((a, b) => a.thousandths - b.thousandths)) {
      const words = existsSync(out) ? ["resume", out] : ["run", runFile, "--out", out];
      const command = [...words, "--backend", kill.backend, "--threads", String(kill.threads)];
      if (!(await killAt(command, out, (sizeOf(reference) * kill.thousandths) / 1000, kill.delay))) break;
      killed.push(`${out}.killed-${kills.length}`);
      copyFileSync(out, killed.at(-1));
      kills.push({ ...kill, command: words[0] });
    }
    expect(await resume(out)).toMatchObject({ status: "completed" });
    expect(existsSync(`${out}.lock`)).toBe(false);
    completed.push(out);
    // In batches, to spare the disk.
    if (killed.length >= 40) compare();
  }
  compare();
  expect(found).toHaveLength(count);
  expect(found.filter(({ whole }) => !whole).length).toBeGreaterThanOrEqual(count / 2);
  expect(readdirSync(folder).filter((name) => name.endsWith(".partial"))).toEqual([]);
  return kills.map((kill, place) => ({ ...kill, ...found[place] }));
}

/** The process that writes a result, as soon as there is one. A short run can be over before its result appears. */
export async function writerOf(path) {
  await until(() => claimsOn(path).length > 0);
  return Number.parseInt(claimsOn(path)[0], 10);
}

import { once } from "node:events";
import { closeSync, copyFileSync, openSync, readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { withBlocks } from "../../src/storage/blocks.js";
import { readAt } from "../../src/storage/disk.js";
import { loadHdf5 } from "../../src/storage/hdf5/library.js";
import { ResultFile } from "../../src/storage/result-file.js";
import { start, temporaryFolder } from "../support/cli.js";
import { checkMadeUp, madeUpRun, pythonWithH5py, withH5py } from "./made-up-run.js";

const disk = vi.hoisted(() => ({ beforeWrite: () => {} }));

vi.mock("node:fs", async (importOriginal) => {
  const fs = await importOriginal();
  const watched =
    (call) =>
    (...args) => {
      disk.beforeWrite();
      return call(...args);
    };
  return { ...fs, writevSync: watched(fs.writevSync), ftruncateSync: watched(fs.ftruncateSync) };
});

afterEach(() => {
  disk.beforeWrite = () => {};
});

const hdf5 = await loadHdf5();
const RUN_ID = "0123456789abcdef".repeat(2);
const run = madeUpRun([5, 2]);
const layout = withBlocks(run.layout);

function add(result, from, to) {
  for (let n = from; n < to; n++) {
    result.addDiagnostics(run.rows(n));
    result.addSnapshot(n, run.fields(n));
  }
}

/** A result with `snapshots` snapshots, and what a checkpoint would record of it. */
function begun(snapshots, mostChunkBytes) {
  const path = join(temporaryFolder(), "run.h5");
  const result = ResultFile.create(hdf5, path, RUN_ID, { ...layout, mostChunkBytes });
  add(result, 0, snapshots);
  return { path, result, saved: structuredClone(result.state) };
}

const reopen = (path, saved) => ResultFile.reopen(hdf5, path, structuredClone(saved), layout);

/** Copies of the file as a kill before each write of `action` would leave it. */
function killedCopies(path, action) {
  const folder = temporaryFolder();
  const copies = [];
  disk.beforeWrite = () => {
    copies.push(join(folder, `${copies.length}.h5`));
    // The hole at the end stays a hole.
    const { size, blocks } = statSync(path);
    const descriptor = openSync(path, "r");
    writeFileSync(copies.at(-1), readAt(descriptor, 0, Math.min(size, 512 * blocks + 65536)));
    closeSync(descriptor);
    truncateSync(copies.at(-1), size);
  };
  action();
  disk.beforeWrite = () => {};
  return copies;
}

// The first chunks; a second chunk of rows; a second and a third leaf of the index; a third level.
const WHOLE = [0, 56, 64, 128, 4096].map((n) => [n, 160]);
// Six chunks of u to a snapshot, some of them padded: the first, and those that straddle a new leaf and a new level.
const IN_SLABS = [0, 10, 682].map((n) => [n, 32]);
test.for([...WHOLE, ...IN_SLABS])(
  "a kill before any write of snapshot %i, in chunks of %i bytes, leaves a sound file",
  ([n, bytes], context) => {
    const { path, result, saved } = begun(n, bytes);
    const copies = killedCopies(path, () => add(result, n, n + 1));
    result.close({ status: "completed" });
    expect(copies.length).toBeGreaterThan(10);
    for (const { snapshots } of checkMadeUp(context, ...copies)) expect(snapshots).toBe(n);

    for (const copy of copies) {
      const resumed = reopen(copy, saved);
      add(resumed, n, n + 1);
      resumed.close({ status: "completed" });
    }
    expect(new Set(copies.map((copy) => readFileSync(copy, "latin1"))).size).toBe(1);
    const whole = { snapshots: n + 1, rows: 9 * (n + 1), status: "completed", level: true };
    expect(checkMadeUp(context, path, copies[0])).toEqual([whole, whole]);
  },
);

test("a kill while the attributes change leaves the old ones or the new ones", (context) => {
  const { path, result } = begun(2);
  const copies = killedCopies(path, () =>
    result.close({ status: "completed", warnings: "w".repeat(100_000), steps: 7 }),
  );
  const script =
    "print(json.dumps([[h5py.File(p).attrs['status'], len(h5py.File(p).attrs.get('warnings', ''))] for p in sys.argv[1:]]))";
  expect(withH5py(context, script, ...copies, path)).toEqual([
    ...copies.map(() => ["running", 0]),
    ["completed", 100_000],
  ]);
});

test("a kill while a resume cuts the file back keeps all that the checkpoint covers", (context) => {
  const { path, result, saved } = begun(50);
  add(result, 50, 140);
  result.close({ status: "failed" });
  const copies = killedCopies(path, () => reopen(path, saved).close({ status: "stopped" }));
  for (const { snapshots } of checkMadeUp(context, ...copies)) expect([50, 140]).toContain(snapshots);
  for (const copy of copies) reopen(copy, saved).close({ status: "stopped" });
  expect(new Set([path, ...copies].map((copy) => readFileSync(copy, "latin1"))).size).toBe(1);
  expect(checkMadeUp(context, path)).toEqual([{ snapshots: 50, rows: 450, status: "stopped", level: true }]);
});

test("a write error at any write keeps the finished snapshots, and says failed", (context) => {
  const paths = [];
  for (let allowed = 0; ; allowed++) {
    const { path, result } = begun(64);
    let writes = 0;
    disk.beforeWrite = () => {
      if (writes++ === allowed) throw new Error("input/output error");
    };
    try {
      add(result, 64, 65);
    } catch {
      paths.push(path);
    }
    disk.beforeWrite = () => {};
    result.close({ status: "failed" });
    if (writes <= allowed) break;
  }
  expect(paths.length).toBeGreaterThan(10);
  for (const found of checkMadeUp(context, ...paths)) expect(found).toMatchObject({ snapshots: 64, status: "failed" });
});

test("after a power cut, a resume repairs any mix of old and new sectors", (context) => {
  const SECTOR = 512;
  const { path, result, saved } = begun(60);
  // Without the hole at the end, but longer than the data, as the file always is.
  const contents = () => readFileSync(path).subarray(0, result.state.contents.end + 8);
  const versions = [contents()];
  for (const from of [60, 85, 110]) {
    add(result, from, from + 25);
    versions.push(contents());
  }
  result.close({ status: "completed" });
  versions.push(contents());

  const sectors = Math.ceil(versions.at(-1).length / SECTOR);
  const version = fc.nat(versions.length - 1);
  const cuts = fc.sample(fc.tuple(version, fc.array(version, { minLength: sectors, maxLength: sectors })), {
    seed: 4,
    numRuns: 20,
  });
  const paths = cuts.map(([sizeVersion, sectorVersions], index) => {
    const bytes = Buffer.alloc(versions[sizeVersion].length);
    for (const [sector, kept] of sectorVersions.entries()) {
      const start = sector * SECTOR;
      if (start < bytes.length) versions[kept].subarray(start, start + SECTOR).copy(bytes, start);
    }
    const cut = `${path}.${index}`;
    writeFileSync(cut, bytes);
    const resumed = reopen(cut, saved);
    add(resumed, 60, 135);
    resumed.close({ status: "completed" });
    return cut;
  });
  const whole = { snapshots: 135, rows: 9 * 135, status: "completed", level: true };
  expect(checkMadeUp(context, ...paths)).toEqual(paths.map(() => whole));
});

test("what a user added with h5py survives a resume, and h5py can append too", (context) => {
  const { path, result, saved } = begun(70);
  add(result, 70, 75);
  result.close({ status: "stopped" });
  withH5py(
    context,
    `with h5py.File(sys.argv[1], "a") as f:
    f["notes"] = np.arange(1000.0)
    f.attrs["author"] = "me"
    f["u"].attrs["units"] = "m" * 500
print(0)`,
    path,
  );
  for (const end of [90, 200]) {
    const resumed = reopen(path, saved);
    add(resumed, 70, end);
    resumed.close({ status: "completed" });
  }
  expect(checkMadeUp(context, path)).toEqual([{ snapshots: 200, rows: 1800, status: "completed", level: true }]);
  const script = `f = h5py.File(sys.argv[1], "a")
f["u"].resize(300, axis=0)
f["u"][200:] = 1j
f.close()
f = h5py.File(sys.argv[1])
print(json.dumps([f["notes"][:].sum(), f.attrs["author"], len(f["u"].attrs["units"]), f["u"][199, 0, 0].real, f["u"][200:].sum().imag]))`;
  expect(withH5py(context, script, path)).toEqual([499_500, "me", 500, 199, 1000]);
});

const edit = (context, path, script) =>
  withH5py(context, `with h5py.File(sys.argv[1], "r+") as f:\n    ${script}\nprint(0)`, path);

test.for([0, 2])("a kill at any write of a resume from snapshot %i keeps what h5py did", (from, context) => {
  const { path, result, saved: state } = begun(from);
  // The first checkpoint knows only the run's id.
  const saved = from > 0 ? state : { runId: RUN_ID };
  add(result, from, 3);
  result.close({ status: "failed" });
  edit(context, path, `f["mine"] = np.arange(9.0); f.attrs.modify("threads", 7); f.attrs.modify("status", "mine")`);
  const finish = (file) => {
    const resumed = reopen(file, saved);
    add(resumed, from, 4);
    resumed.close({ status: "completed" });
  };
  const copies = killedCopies(path, () => finish(path));
  expect(copies.length).toBeGreaterThan(30);
  const script = `def mine(f): return f["mine"][8], int(f.attrs["threads"]), f.attrs.get("earlier_status", f.attrs["status"])
print(json.dumps(list({mine(h5py.File(p)) for p in sys.argv[1:]})))`;
  expect(withH5py(context, script, ...copies)).toEqual([[8, 7, "mine"]]);
  copies.forEach(finish);
  expect(withH5py(context, script, path, ...copies)).toEqual([[8, 7, "mine"]]);
  const whole = { snapshots: 4, rows: 36, status: "completed", level: true };
  expect(checkMadeUp(context, ...copies)).toEqual(copies.map(() => whole));
});

test("after a kill, an edit in place past the checkpoint stays, unless it looks like a lost write", (context) => {
  const { path: running, result, saved } = begun(60);
  add(result, 60, 70);
  const [path, zeroed] = killedCopies(running, () => result.close({}));
  copyFileSync(path, zeroed);
  edit(context, path, `f["u"][68] *= 2; f["diagnostics/mass"][600] = 5`);
  edit(context, zeroed, `f["poisson_potential"][68, 1, 4] = 0`);
  const before = readFileSync(zeroed);
  const resumeAfterStop = (file) => {
    const first = reopen(file, saved);
    add(first, 60, 65);
    const later = structuredClone(first.state);
    first.close({ status: "stopped" });
    return reopen(file, later);
  };
  const refused = resumeAfterStop(zeroed);
  expect(() => add(refused, 65, 72)).toThrow(/at t = 68, \/poisson_potential has zeros.*--force.*--out/s);
  refused.close({ status: "failed" });
  expect(readFileSync(zeroed).equals(before)).toBe(true);

  const kept = resumeAfterStop(path);
  add(kept, 65, 72);
  kept.close({ status: "completed" });
  const script = `f = h5py.File(sys.argv[1]); print(json.dumps([*f["u"][67:, 0, 0].real, f["diagnostics/mass"][600]]))`;
  expect(withH5py(context, script, path)).toEqual([67, 136, 69, 70, 71, 5]);
});

test("a plain h5py reader can read snapshots that came after it opened the file", async (context) => {
  const { path, result } = begun(1);
  const reader = `import sys, h5py
f = h5py.File(sys.argv[1])
print(flush=True)
sys.stdin.read()
print(f["u"][len(f["t"]) - 1, 0, 0].real)`;
  const { child, finished } = start(pythonWithH5py(context), ["-c", reader, path], { stdio: "pipe" });
  await once(child.stdout, "data");
  add(result, 1, 100);
  child.stdin.end();
  expect(await finished).toMatchObject({ stdout: "\n99.0\n", stderr: "" });
  result.close({});
});

test("a result that does not belong to the checkpoint is refused and left alone", () => {
  const { path, result, saved } = begun(3);
  result.close({ status: "stopped" });
  const before = readFileSync(path);
  expect(() => reopen(path, { ...saved, runId: "f".repeat(32) })).toThrow(/run\.h5: .*from another run/);
  expect(() => reopen(path, { runId: "f".repeat(32) })).toThrow(/from another run/);
  expect(() => ResultFile.reopen(hdf5, path, saved, { ...layout, fields: [] })).toThrow(/other fields/);
  expect(readFileSync(path).equals(before)).toBe(true);
  truncateSync(path, saved.contents.end - 1);
  expect(() => reopen(path, saved)).toThrow(/shorter than when its checkpoint was saved/);
  expect(() => reopen(`${path}.gone`, saved)).toThrow(/no such file/);
});

// A run without a solver. Every value tells its snapshot and its place, so a reader can check all of them.
import { spawnSync } from "node:child_process";
import { expect } from "vitest";
import { findPython, need } from "../support/tools.js";

export function madeUpRun(points = [5, 3]) {
  const [width, ...others] = points;
  const rows = others.reduce((count, length) => count * length, 1);
  const stride = 16 * width + 48;
  const buffer = new SharedArrayBuffer(64 + rows * (stride + 8 * width));
  const u = { buffer, offset: 64, rowBytes: 16 * width, stride, rows };
  const phi = { buffer, offset: 64 + rows * stride, rowBytes: 8 * width, stride: 8 * width, rows };
  return {
    u,
    layout: {
      axes: points.map((length, axis) => ({
        name: "xyz"[axis],
        coordinates: Float64Array.from({ length }, (_, j) => 10 * axis + j / 4),
      })),
      fields: [
        { name: "u", complex: true },
        { name: "poisson_potential", complex: false },
      ],
      diagnostics: ["t", "mass"],
      attributes: { status: "running", title: "ψ & <b>", threads: 2 },
    },
    /** Number j of snapshot n is n + j / 2^26 in u, and the negative of that in the potential. */
    fields(n) {
      for (const [block, sign] of [
        [u, 1],
        [phi, -1],
      ]) {
        const length = block.rowBytes / 8;
        for (let row = 0; row < rows; row++) {
          const values = new Float64Array(buffer, block.offset + row * block.stride, length);
          for (let j = 0; j < length; j++) values[j] = sign * (n + (row * length + j) / 2 ** 26);
        }
      }
      return [u, phi];
    },
    /** Nine rows go with each snapshot, so that chunks of rows and of snapshots fill at different times. */
    rows: (n) => Array.from({ length: 9 }, (_, j) => [9 * n + j, -(9 * n + j)]),
  };
}

export async function addSteps(store, run, from, to) {
  for (let n = from; n < to; n++) {
    await store.addDiagnostics(run.rows(n));
    await store.addSnapshot(n, run.fields(n));
    await store.released();
  }
}

let python: string | undefined;

/** Runs a script that has `h5py`, `np`, `json` and `sys`, and returns what it prints as JSON. */
export function withH5py(context, script, ...args) {
  const { status, stdout, stderr } = spawnSync(
    pythonWithH5py(context),
    ["-c", `import json, sys, h5py, numpy as np\n${script}`, ...args],
    { encoding: "utf8" },
  );
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

export function pythonWithH5py(context) {
  python ??= findPython("h5py");
  return need(context, python, "Python with h5py");
}

const CHECK_FILES = `
def check(path):
    with h5py.File(path) as f:
        t, rows = f["t"][:], f["diagnostics/t"][:]
        assert np.array_equal(t, np.arange(len(t))) and np.array_equal(rows, np.arange(len(rows))), path
        assert np.array_equal(f["diagnostics/mass"][:len(rows)], -rows), path
        for name, sign in ("u", 1), ("poisson_potential", -1):
            assert len(f[name]) >= len(t), path
            for first in range(0, len(t), 64):
                values = f[name][first:min(first + 64, len(t))].view(float)
                values = values.reshape(len(values), -1)
                assert np.array_equal(sign * values, t[first:first + 64, None] + np.arange(values.shape[1]) / 2**26), path
        assert dict(f.attrs)["title"] == "ψ & <b>", path
        level = len(f["u"]) == len(f["poisson_potential"]) == len(t) and len(f["diagnostics/mass"]) == len(rows)
        return dict(snapshots=len(t), rows=len(rows), status=f.attrs["status"], level=level)
print(json.dumps([check(path) for path in sys.argv[1:]]))`;

/** Opens each file plainly with h5py and checks every value. Gives { snapshots, rows, status, level } for each. */
export const checkMadeUp = (context, ...paths) => withH5py(context, CHECK_FILES, ...paths);

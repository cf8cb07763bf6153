import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openResult, resume, run } from "../../src/index.js";
import { packagePath } from "../../src/installation.js";
import { psigrid, temporaryFolder } from "../support/cli.js";
import { bytesOfResult, copyResult, editAndResume, SMALL } from "./edits.js";
import { withH5py } from "./made-up-run.js";

const RELEASED = packagePath("test/fixtures/formats/1/adi.h5");

async function timesOf(path) {
  const result = await openResult(path);
  result.close();
  return [...result.times];
}

test("random edits with h5py are kept, or refused with a fix that works", async (context) => {
  const counts = await editAndResume(context, [2, 3, 5]);
  expect(counts.kept).toBeGreaterThan(0);
  expect(counts.refused + counts.forced).toBeGreaterThan(0);
});

test("a result that lost a dataset is left alone, and the command in the message goes on", async (context) => {
  const cwd = temporaryFolder();
  const path = copyResult(RELEASED, join(cwd, "a.h5"));
  const script = `f = h5py.File(sys.argv[1], "r+"); del f["diagnostics/momentum_y"]; f["mine"] = np.ones(500); f.close(); print(0)`;
  withH5py(context, script, path);
  const before = bytesOfResult(path);
  const { kind, message } = await resume(path).catch((error) => error);
  expect([kind, message]).toEqual(["input", expect.stringMatching(/\/diagnostics\/momentum_y was deleted/)]);
  expect(readdirSync(cwd)).toEqual(["a.h5", "a.h5.checkpoint"]);
  expect(await psigrid(message.split("psigrid ").at(-1).split(" "), { cwd })).toMatchObject({ code: 0 });
  expect(await timesOf(join(cwd, "a.continued.h5"))).toEqual([0.04, 0.06]);
  expect(bytesOfResult(path)).toEqual(before);
  await expect(resume(path, { out: join(cwd, "a.continued.h5"), force: true })).rejects.toThrow(/already exists/);
  rmSync(path);
  await expect(resume(path)).rejects.toThrow(/no such file.*--out \S+a\.continued-2\.h5$/s);
});

test("modified attributes stay, under another name if the run must set them", async (context) => {
  const folder = temporaryFolder();
  const paths = [copyResult(RELEASED, join(folder, "old.h5")), join(folder, "new.h5")];
  await run({ ...SMALL, time: { end: 0.06, steps: 6 } }, { out: paths[1] });
  const modify = `for path in sys.argv[1:]:
    with h5py.File(path, "r+") as f:
        for name in "title", "status", "run_file": f.attrs.modify(name, "my " + name)
print(0)`;
  withH5py(context, modify, ...paths);
  for (const path of paths) {
    await resume(path, { end: 0.1 });
    const result = await openResult(path);
    result.close();
    expect(result.attributes).toMatchObject({
      title: "my title",
      status: "completed",
      earlier_status: "my status",
      run_file: expect.stringContaining("steps = 10"),
      earlier_run_file: "my run_file",
    });
    expect(Object.keys(result.attributes).filter((name) => name.startsWith("earlier_"))).toHaveLength(2);
  }
});

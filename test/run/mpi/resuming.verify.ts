import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { resume, run } from "../../../src/index.js";
import { packagePath } from "../../../src/installation.js";
import { withH5py } from "../../storage/made-up-run.js";
import { temporaryFolder } from "../../support/cli.js";
import { needMpi, plainRun } from "./job.js";
import { resumeOn } from "./kills.js";
import { CONDENSATE } from "./problems.js";

test("a checkpoint of format 1 resumes on ranks", async (context) => {
  needMpi(context);
  const cwd = temporaryFolder();
  const fixture = packagePath("test/fixtures/formats/1-additions/several-chunks.h5");
  for (const name of ["plain.h5", "ranks.h5"])
    for (const ending of ["", ".checkpoint"]) copyFileSync(fixture + ending, join(cwd, name + ending));
  const [plain, ranks] = [
    await resumeOn(0, ["plain.h5", "--json"], { cwd }),
    await resumeOn(2, ["ranks.h5", "--json"], { cwd }),
  ];
  expect(ranks.code, ranks.stderr).toBe(0);
  const same = 'print(json.dumps([bool(np.array_equal(*[h5py.File(p)["u"][:] for p in sys.argv[1:]]))]))';
  expect(withH5py(context, same, join(cwd, "plain.h5"), join(cwd, "ranks.h5"))).toEqual([true]);
  expect(ranks.json).toMatchObject({ steps: plain.json.steps, ranks: 2 });
});

test("a resume finds the zeros that an edit has left in another rank's slab", async (context) => {
  needMpi(context);
  const short = { ...CONDENSATE, time: { end: 0.02, steps: 4 }, output: { every: 0.01 } };
  const plain = await plainRun(short);
  const { cwd } = plain;
  const path = join(cwd, "run.h5");
  await plainResumable(plain, path);
  withH5py(context, 'f = h5py.File(sys.argv[1], "r+")\nf["u"][1, 30] = 0\nf.close()\nprint(0)', path);
  const refused = await resumeOn(2, ["run.h5"], { cwd });
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringMatching(/has zeros where the run has none/) });
});

/** The whole result, with the checkpoint of its first step. */
async function plainResumable({ file }, path) {
  await run(file, { out: path, signal: AbortSignal.abort() });
  copyFileSync(`${path}.checkpoint`, `${path}.early`);
  await resume(path);
  copyFileSync(`${path}.early`, `${path}.checkpoint`);
}

import { lstatSync, mkdirSync, readdirSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openResult, report, resume, run, sweep } from "../../src/index.js";
import { replaceFile } from "../../src/storage/disk.js";
import { acquireLock } from "../../src/storage/lock.js";
import { absolutePath, realPath } from "../../src/storage/real-path.js";
import { studyFiles } from "../../src/studies/study.js";
import { temporaryFolder } from "../support/cli.js";

const PACKET = {
  grid: { x: [-6, 6], intervals: 32 },
  equation: { kinetic: 0.5 },
  initial: { u: "exp(-x^2)" },
  time: { end: 0.1, steps: 2 },
};

/** `up` is `home/link/..`, which the system takes for `disk`, and a reading as text for `home`. */
function twoDisks() {
  const folder = realpathSync(temporaryFolder());
  const [home, disk] = ["home", "disk"].map((name) => join(folder, name));
  mkdirSync(home);
  mkdirSync(join(disk, "inner"), { recursive: true });
  symlinkSync("../disk/inner", join(home, "link"));
  return { home, disk, up: `${home}/link/..` };
}

test("a path leads where the system would take it", () => {
  const { home, disk, up } = twoDisks();
  symlinkSync("link/../second", join(home, "first"));
  symlinkSync("new/a.h5", join(disk, "second"));
  symlinkSync("loop", join(home, "loop"));
  expect(realPath(join(home, "first"))).toBe(join(disk, "new/a.h5"));
  expect(realPath(`${up}/new/../inner/../a.h5`)).toBe(join(disk, "a.h5"));
  expect(absolutePath("../second", join(home, "link"))).toBe(join(disk, "second"));
  expect(absolutePath("link/a.h5", home)).toBe(join(home, "link/a.h5"));
  expect(() => realPath(join(home, "loop"))).toThrow(/loop: its symbolic links lead in a circle/);
});

test("a result, its checkpoint and its lock follow links to files not yet made", async () => {
  const { home, disk, up } = twoDisks();
  const out = join(home, "a.h5");
  symlinkSync("../disk/a.h5", out);
  symlinkSync("inner/state", join(disk, "a.h5.checkpoint"));
  const lock = await acquireLock(out);
  await expect(run(PACKET, { out: `${up}/a.h5` })).rejects.toThrow(/another run is writing/);
  lock.release();
  await run(PACKET, { out });
  await expect(run(PACKET, { out: `${disk}/new/../a.h5` })).rejects.toThrow(/already exists/);
  expect(await resume(`${up}/a.h5`, { end: 0.2 })).toMatchObject({ steps: 4 });
  expect(readdirSync(home)).toEqual(["a.h5", "link"]);
  expect([out, join(disk, "a.h5.checkpoint")].map((path) => lstatSync(path).isSymbolicLink())).toEqual([true, true]);
  expect(readdirSync(join(disk, "inner"))).toEqual(["state"]);
});

test("results, input files and reports are found past `link/..`", async () => {
  const { home, disk, up } = twoDisks();
  await run(PACKET, { out: `${up}/a.h5` });
  writeFileSync(join(home, "a.h5"), "another file");
  (await openResult(`${up}/a.h5`)).close();
  const from = (file) => ({ ...PACKET, initial: { u: { file } } });
  await run(from(`${up}/a.h5`), { out: join(disk, "b.h5") });
  const runFile = join(home, "link/run.json");
  writeFileSync(runFile, JSON.stringify(from("../a.h5")));
  const set = { "equation.potential.file": "../v.txt" };
  writeFileSync(join(disk, "v.txt"), "1\n".repeat(32));
  await run(runFile, { out: join(disk, "c.h5"), set });

  symlinkSync("../disk/page.html", join(home, "page.html"));
  await report(`${up}/a.h5`, { out: join(home, "page.html") });
  expect(lstatSync(join(disk, "page.html")).size).toBeGreaterThan(1000);
});

test("plots, tables and sweeps are written through links", async () => {
  const { home, disk, up } = twoDisks();
  symlinkSync("../disk/figures", join(home, "output"));
  symlinkSync("output/a.png", join(home, "a.png"));
  for (const content of ["new", "again"]) {
    replaceFile(join(home, "a.png"), content);
    expect(lstatSync(join(disk, "figures/a.png")).size).toBe(content.length);
  }
  replaceFile(studyFiles("run.toml", "scale", `${up}/study`).csv, "");
  expect(readdirSync(join(disk, "study"))).toEqual(["run-scale.csv"]);
  await sweep(PACKET, { vary: { "equation.kinetic": [1] }, out: `${up}/sweep` });
  expect(readdirSync(join(disk, "sweep")).filter((name) => /\.(h5|csv)$/.test(name))).toHaveLength(2);
  expect(readdirSync(home)).toEqual(["a.png", "link", "output"]);
});

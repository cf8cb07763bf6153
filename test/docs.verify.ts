import { cpSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../src/installation.js";
import { LOOPBACK } from "./run/mpi/job.js";
import { CLI, start, temporaryFolder } from "./support/cli.js";
import { blocksOf, PAGES, readPage } from "./support/pages.js";
import { findPython, need } from "./support/tools.js";

const TUTORIAL = "docs/tutorial.md";

/** These need a clone or a cluster. scripts/check-install.sh and the Slurm test run their like. */
const ELSEWHERE = /^(npm|git) |--slurm(?!.*--dry-run)/m;

const scriptOf = (page) =>
  blocksOf(page, "sh")
    .filter((block) => !ELSEWHERE.test(block))
    .join("");

/** Runs a page's commands in a new folder, which has the examples and each run file that the page names in its first line. */
async function follow(page) {
  const bin = temporaryFolder();
  symlinkSync(CLI, join(bin, "psigrid"));
  const cwd = join(bin, "work");
  cpSync(packagePath("examples"), join(cwd, "examples"), { recursive: true });
  for (const block of blocksOf(page, "toml")) {
    const name = /^# ([\w-]+\.toml)\n/.exec(block)?.[1];
    if (name) writeFileSync(join(cwd, name), block);
  }
  const env = {
    ...process.env,
    ...LOOPBACK,
    OMPI_MCA_rmaps_base_oversubscribe: "1",
    PATH: `${bin}${delimiter}${process.env.PATH}`,
  };
  const { code, stdout, stderr } = await start("sh", ["-exc", scriptOf(page)], { cwd, env }).finished;
  expect(code, stderr).toBe(0);
  return { cwd, env, stdout };
}

const others = ["README.md", ...PAGES].filter((page) => page !== TUTORIAL && scriptOf(page) !== "");

test.each(others)("the commands in %s work as shown", async (page) => {
  await follow(page);
});

test("the tutorial works as shown, and gives the figures that it quotes", async (context) => {
  const { cwd, env, stdout } = await follow(TUTORIAL);
  for (const figure of ["0.1755227788", "5.972e-4", "0.178196", "0.175528", "0.174888", "5.391355"]) {
    expect(readPage(TUTORIAL)).toContain(figure);
    expect(stdout).toContain(figure);
  }

  const python = need(context, findPython("xarray", "h5py", "matplotlib"), "xarray, h5py and Matplotlib");
  const options = { cwd, env: { ...env, PYTHONPATH: packagePath("python"), MPLBACKEND: "Agg" } };
  const ended = await start(python, ["-B", "-c", blocksOf(TUTORIAL, "python").join("")], options).finished;
  expect(ended.code, ended.stderr).toBe(0);
  expect(Number.parseFloat(ended.stdout)).toBeCloseTo(0.1755, 4);
});

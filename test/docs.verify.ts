import { cpSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../src/installation.js";
import { CLI, start, temporaryFolder } from "./support/cli.js";

/** These need a clone or a cluster. scripts/check-install.sh and the Slurm test run their like. */
const ELSEWHERE = /^(npm|git) |--slurm(?!.*--dry-run)/m;

const pages = ["README.md", ...readdirSync(packagePath("docs")).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith(".md"))
  .map((page) => {
    const blocks = [...readFileSync(packagePath(page), "utf8").matchAll(/^```sh\n(.*?)^```$/gms)];
    return {
      page,
      script: blocks
        .map(([, block]) => block)
        .filter((block) => !ELSEWHERE.test(block))
        .join(""),
    };
  })
  .filter(({ script }) => script !== "");

test.each(pages)("the commands in $page work as shown", async ({ script }) => {
  const bin = temporaryFolder();
  symlinkSync(CLI, join(bin, "psigrid"));
  const cwd = join(bin, "work");
  cpSync(packagePath("examples"), join(cwd, "examples"), { recursive: true });
  const env = { ...process.env, PATH: `${bin}${delimiter}${process.env.PATH}` };
  const { code, stderr } = await start("sh", ["-exc", script], { cwd, env }).finished;
  expect(code, stderr).toBe(0);
});

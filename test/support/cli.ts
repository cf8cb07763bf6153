import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { packagePath } from "../../src/installation.js";

export const CLI = packagePath("dist/cli.js");

/** A fresh folder that goes away after the current test. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "psigrid-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts a program. `finished` gives { code, signal, stdout, stderr }, and `json` parsed from stdout on demand. */
export function start(program, args, options = {}) {
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"], ...options });
  const text = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (chunk) => {
      text[name] += chunk;
    });
  }
  const finished = new Promise((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (code, signal) =>
      resolve({
        code,
        signal,
        ...text,
        get json() {
          return JSON.parse(text.stdout);
        },
      }),
    );
  });
  return { child, finished };
}

export const startPsigrid = (args, options) => start(process.execPath, [CLI, ...args], options);

export const psigrid = (args, options) => startPsigrid(args, options).finished;

/** Polls until `condition` holds. */
export async function until(condition, seconds = 60) {
  const deadline = Date.now() + 1000 * seconds;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`still false after ${seconds} s: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}

// psigrid's side of the comparisons. Each run has a process of its own, so that this version and the releases are treated alike.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { BackendName } from "../../src/backend/backend.js";
import { chooseBackend } from "../../src/backend/choose.js";
import { packagePath } from "../../src/installation.js";
import { formatRunFile, type RunFile } from "../../src/problem/run-file.js";
import type { Subject } from "./harness.js";
import { withSteps } from "./problems.js";
import { takingTurns, wholeProcess, workFolder } from "./processes.js";
import { FIRST_RELEASE, releaseAt } from "./release.js";
import type { Stepping } from "./stepping-process.js";

interface Setting {
  /** The default is 2. */
  threads?: number;
  /** The default is the widest. */
  backend?: BackendName;
  /** The folder of another installation than this one. */
  root?: string;
  /** With `linearIterations`, all the rest of a step is charged to them. */
  per?: Stepping["per"];
}

const ENDLESS = 1e7;

/** Each call times the next steps of one run. */
export function perStep(runFile: RunFile, setting: Setting = {}): Subject {
  const { threads = 2, backend, root = packagePath("."), per = "steps" } = setting;
  const stepping: Stepping = { root, runFile: runFile.time ? withSteps(runFile, ENDLESS) : runFile, threads, per };
  const script = packagePath("scripts/bench/stepping-process.ts");
  const env = { ...process.env, ...(backend && { PSIGRID_BACKEND: backend }) };
  const next = takingTurns(process.execPath, [...process.execArgv, script, JSON.stringify(stepping)], env);
  return async () => (await next())[0];
}

/** The subject on a back end, if that can be had. It is built now, and not while something else is timed. */
export function onBackend(backend: BackendName, runFile: RunFile, setting: Setting = {}): Promise<Subject | undefined> {
  return chooseBackend(backend).then(
    () => perStep(runFile, { ...setting, backend }),
    () => undefined,
  );
}

/** The subject for a release, if that can be had. */
export function released(subject: (root: string) => Subject, commit = FIRST_RELEASE): Subject | undefined {
  const root = releaseAt(commit);
  return root === undefined ? undefined : subject(root);
}

/** Two runs of one thread each at the same time: the seconds per step that a perfect team of two would take here. */
export function twoApart(runFile: RunFile): Subject {
  const runs = [perStep(runFile, { threads: 1 }), perStep(runFile, { threads: 1 })];
  return async () => {
    const [first, second] = await Promise.all(runs.map((run) => run()));
    return 1 / (1 / first + 1 / second);
  };
}

export function command(args: readonly string[], root = packagePath(".")): Subject {
  return wholeProcess(process.execPath, [join(root, "dist/cli.js"), ...args]);
}

/** `psigrid run`, from the start of the process to its end. The result is `NAME.h5` in the work folder. */
export function wholeRun(
  name: string,
  runFile: RunFile,
  { threads, root }: Pick<Setting, "threads" | "root"> = {},
): Subject {
  writeFileSync(join(workFolder, `${name}.toml`), formatRunFile(runFile));
  const flags = threads === undefined ? [] : ["--threads", String(threads)];
  const run = command(["run", `${name}.toml`, "--out", `${name}.h5`, ...flags], root);
  return () => {
    for (const file of [`${name}.h5`, `${name}.h5.checkpoint`]) rmSync(join(workFolder, file), { force: true });
    return run();
  };
}

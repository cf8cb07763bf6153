// Results in various states are edited at random with h5py (edits.py), and then resumed.
import { copyFileSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished } from "vitest";
import { openResult, resume, run } from "../../src/index.js";
import { packagePath } from "../../src/installation.js";
import { readResultState } from "../../src/storage/checkpoint-format.js";
import { start, temporaryFolder } from "../support/cli.js";
import { pythonWithH5py } from "./made-up-run.js";

export const SMALL = {
  title: "a packet",
  grid: { x: [-6, 6], y: [-5, 5], intervals: [8, 6] },
  equation: { kinetic: 0.5, nonlinearity: "rho" },
  initial: { u: "exp(-(x-1)^2 - y^2 + i*x)" },
  time: { end: 0.6, steps: 60 },
  output: { snapshots: 60 },
};

export function copyResult(source, target) {
  for (const ending of ["", ".checkpoint"]) copyFileSync(source + ending, target + ending);
  return target;
}

export const bytesOfResult = (path) => ["", ".checkpoint"].map((ending) => readFileSync(path + ending, "latin1"));

/** A run to t = 0.7: `stopped` near 0.6, `completed`, and `ahead`, which is complete but has the earlier checkpoint. */
export async function smallResults(folder = temporaryFolder()) {
  const [stopped, completed, ahead] = ["stopped", "completed", "ahead"].map((name) => join(folder, `${name}.h5`));
  await run(SMALL, { out: stopped });
  await resume(stopped, { end: 0.7, signal: AbortSignal.abort() });
  await resume(copyResult(stopped, completed));
  copyFileSync(completed, copyResult(stopped, ahead));
  return { stopped, completed, ahead };
}

function startEditor(context) {
  const { child } = start(pythonWithH5py(context), [packagePath("test/storage/edits.py")], { stdio: "pipe" });
  onTestFinished(() => child.stdin.end());
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  return async (...request) => {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    const { value, error } = JSON.parse((await answers.next()).value);
    if (error) throw new Error(error);
    return value;
  };
}

/** Each result is edited and resumed to its end, then edited again and extended. Returns how often each outcome came. */
export async function editAndResume(context, seeds) {
  const python = startEditor(context);
  const folder = temporaryFolder();
  const fixture = (name) => packagePath(`test/fixtures/formats/${name}.h5`);
  const starts = [
    ...Object.values(await smallResults(folder)).map((source) => ({ source, end: 0.75, isOld: false })),
    { source: fixture("1/adi"), end: 0.1, isOld: true },
    { source: fixture("1-additions/several-chunks"), end: 0.1, isOld: true },
    { source: fixture("1-additions/first-checkpoint"), end: 0.1, isOld: true },
  ];
  const counts = { kept: 0, refused: 0, forced: 0 };
  for (const seed of seeds) {
    const kind = seed % starts.length;
    const { source, end, isOld } = starts[kind];
    const rounds = [{}, { end }];
    if (!starts[kind].references) {
      starts[kind].references = rounds.map((_, round) => join(folder, `reference-${kind}-${round}.h5`));
      for (const [round, reference] of starts[kind].references.entries()) {
        await resume(copyResult(starts[kind].references[round - 1] ?? source, reference), {
          ...rounds[round],
          force: true,
        });
      }
    }
    const path = copyResult(source, join(folder, `${seed}.h5`));
    for (const [round, options] of rounds.entries()) {
      const { edits, harmless } = await python("edit", path, 2 * seed + round);
      try {
        const reference = starts[kind].references[round];
        const outcome = await resumeEdited(python, path, options, reference, !isOld || round > 0);
        if (harmless) expect(outcome).toBe("kept");
        counts[outcome]++;
        if (outcome === "refused") break;
      } catch (error) {
        throw new Error(`seed ${seed}, round ${round}, after ${edits.join(", ")}: ${error.message}`, { cause: error });
      }
    }
    rmSync(path);
  }
  return counts;
}

async function resumeEdited(python, path, options, reference, hasLedger) {
  const { contents } = readResultState(`${path}.checkpoint`);
  const lengths = [contents?.snapshots[0].length ?? 0, contents?.diagnostics[0].length ?? 0];
  const bytes = readFileSync(path);
  const refusal = await resume(path, options).then(
    () => undefined,
    (error) => error,
  );
  if (!refusal) {
    await python("check_kept", path, reference, lengths, hasLedger);
    const result = await openResult(path);
    expect(new Set(Object.values(result.diagnostics).map(({ length }) => length)).size).toBe(1);
    result.close();
    return "kept";
  }
  expect(refusal).toMatchObject({ kind: "input", message: expect.stringContaining(" --out ") });
  const out = refusal.message.split(" --out ")[1];
  const { contents: latest = contents } = readResultState(`${path}.checkpoint`);
  const from = [latest?.snapshots[0].length ?? 0, latest?.diagnostics[0].length ?? 0];
  await resume(path, { ...options, out });
  await python("check_continued", out, reference, from);
  expect(readFileSync(path).equals(bytes)).toBe(true);
  if (!refusal.message.includes("--force")) return "refused";
  await resume(path, { ...options, force: true });
  await python("check_kept", path, reference, from, hasLedger, true);
  return "forced";
}

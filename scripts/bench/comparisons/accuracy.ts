// The time to reach a given error, against XMDS2.
import { join } from "node:path";
import type { RunFile } from "../../../src/problem/run-file.js";
import { solve } from "../../../src/run/solve.js";
import { openResult } from "../../../src/storage/read-result.js";
import type { Comparison } from "../harness.js";
import { readXmdsField, xmdsProgram } from "../peers.js";
import { trap } from "../problems.js";
import { wholeProcess, workFolder } from "../processes.js";
import { wholeRun } from "../subjects.js";

const TARGET_ERROR = 1.2e-7;

export async function timeToAccuracy(): Promise<Comparison> {
  const fourthOrder = (steps: number, composition: string): RunFile =>
    trap(512, { "method.order": 4, "method.composition": composition, "time.steps": steps, "output.snapshots": 1 });
  const reference = (await solve(fourthOrder(800, "blanes-moan"))).fields.u;
  function confirmError(name: string, field: ArrayLike<number>): string {
    let error = 0;
    for (let at = 0; at < reference.length; at += 2) {
      error = Math.max(error, Math.hypot(field[at] - reference[at], field[at + 1] - reference[at + 1]));
    }
    if (!(error <= TARGET_ERROR)) throw new Error(`${name} has an error of ${error}`);
    return `${name} has an error of ${error.toExponential(2)}`;
  }

  const ours = wholeRun("accurate", fourthOrder(104, "aba1064"), { threads: 2 });
  await ours();
  const result = await openResult(join(workFolder, "accurate.h5"));
  const { values } = result.read("u", -1);
  result.close();
  const checks = [confirmError("psigrid", values)];
  const program = xmdsProgram("trap");
  const xmds = program === undefined ? undefined : wholeProcess(program, []);
  if (xmds) {
    await xmds();
    checks.push(confirmError("XMDS2", await readXmdsField("trap")));
  }
  return {
    checks,
    isSlow: true,
    subjects: { psigrid: ours, XMDS2: xmds },
    ratios: [{ label: "times as fast as XMDS2", of: "XMDS2", to: "psigrid", atLeast: 4 }],
  };
}

// Whole runs of `interaction-picture` to a given relative L2 error, against what their users would otherwise run.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { RunFile } from "../../../src/problem/run-file.js";
import { solve } from "../../../src/run/solve.js";
import { openResult } from "../../../src/storage/read-result.js";
import type { Comparison, Subject } from "../harness.js";
import { readXmdsField, scipyPeer, xmdsProgram } from "../peers.js";
import { rashba, supercontinuum } from "../problems.js";
import { wholeProcess, workFolder } from "../processes.js";
import { wholeRun } from "../subjects.js";

type Fields = readonly ArrayLike<number>[];

interface Runner {
  name: string;
  subject: Subject | undefined;
  /** The components that its last turn left. */
  read(): Promise<Fields>;
}

function relativeError(fields: Fields, reference: Fields): number {
  let [difference, size] = [0, 0];
  for (const [m, expected] of reference.entries()) {
    for (let at = 0; at < expected.length; at++) {
      difference += (fields[m][at] - expected[at]) ** 2;
      size += expected[at] ** 2;
    }
  }
  return Math.sqrt(difference / size);
}

function ours(name: string, runFile: RunFile, components: readonly string[]): Runner {
  async function read(): Promise<Fields> {
    const result = await openResult(join(workFolder, `${name}.h5`));
    const fields = components.map((component) => result.read(component, -1).values);
    result.close();
    return fields;
  }
  return { name: "psigrid", subject: wholeRun(name, runFile), read };
}

/** Both must first reach the error. */
async function race(
  own: Runner,
  peer: Runner,
  converged: RunFile,
  error: number,
  atLeast: number,
): Promise<Comparison> {
  const reference = Object.values((await solve(converged)).fields);
  const checks = [];
  for (const { name, subject, read } of [own, peer]) {
    if (!subject) continue;
    await subject();
    const found = relativeError(await read(), reference);
    if (!(found <= error)) throw new Error(`${name} has an error of ${found}`);
    checks.push(`${name} has a relative error of ${found.toExponential(2)}`);
  }
  return {
    checks,
    isSlow: true,
    subjects: { [own.name]: own.subject, [peer.name]: peer.subject },
    ratios: [{ label: `times as fast as ${peer.name}`, of: peer.name, to: own.name, atLeast }],
  };
}

export function fibre(): Promise<Comparison> {
  const [python, ...script] = scipyPeer("supercontinuum") ?? [];
  const scipy: Runner = {
    name: "SciPy",
    subject: python ? wholeProcess(python, [...script, "8192", "1e-5", "0.15", "scipy.npy"]) : undefined,
    // The values end the file.
    read: async () => [
      new Float64Array(new Uint8Array(readFileSync(join(workFolder, "scipy.npy")).subarray(-16 * 8192)).buffer),
    ],
  };
  return race(ours("fibre", supercontinuum(1.8e-6), ["u"]), scipy, supercontinuum(1e-8), 1e-3, 5);
}

export function spinOrbit(): Promise<Comparison> {
  const program = xmdsProgram("rashba");
  const xmds: Runner = {
    name: "XMDS2",
    subject: program ? wholeProcess(program, []) : undefined,
    read: async () => [await readXmdsField("rashba", "a_"), await readXmdsField("rashba", "b_")],
  };
  return race(ours("spin-orbit", rashba(1e-8), ["a", "b"]), xmds, rashba(1e-12), 1e-7, 3);
}

import { renameSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { coordinate } from "../../src/run/coordinator.js";
import { isGroundState, prepare } from "../../src/run/prepare.js";
import { readCheckpoint } from "../../src/storage/read-checkpoint.js";
import { draftCheckpoint } from "../../src/storage/write-checkpoint.js";
import { temporaryFolder } from "../support/cli.js";
import { withJitter } from "../support/jitter.js";
import { sameBits, solve } from "../support/solve.js";

function expectSameFields(actual, expected, label = "") {
  expect(Object.keys(actual)).toEqual(Object.keys(expected));
  for (const name of Object.keys(expected))
    expect(sameBits(actual[name], expected[name]), `${name} ${label}`).toBe(true);
}

const solveEither = (runFile, options) => solve(runFile, { ...options, groundState: isGroundState(runFile) });

/** All of a summary but how it was come by. */
const answerOf = (summary) => ({ ...summary, seconds: 0, threads: 0, backend: "" });

/** Solves with each of the settings, and expects the bits of the first, which it returns. */
async function expectSameWith(runFile, [first, ...others]) {
  const reference = await solveEither(runFile, first);
  for (const [index, { running, ...options }] of others.entries()) {
    const start = () => solveEither(runFile, options);
    const threads = running ?? options.threads;
    const { fields, diagnostics, summary } = await (threads > 1 ? withJitter(threads, start, index + 1) : start());
    const label = JSON.stringify({ ...options, intervals: runFile.grid.intervals });
    expect(summary.threads, label).toBe(threads);
    if (options.backend) expect(summary.backend).toBe(options.backend);
    expectSameFields(fields, reference.fields, label);
    expect(diagnostics, label).toEqual(reference.diagnostics);
    expect(answerOf(summary), label).toEqual(answerOf(reference.summary));
  }
  return reference;
}

export function expectSameOnBackends(runFile, backends) {
  return expectSameWith(
    runFile,
    backends.map((backend) => ({ backend, threads: 1 })),
  );
}

/** Each count on each of the back ends, with jitter, against one thread on the default one. Returns that solution. */
export function expectSameOnThreads(runFile, counts, backends = [undefined]) {
  const teams = backends.flatMap((backend) => counts.map((threads) => ({ backend, threads })));
  return expectSameWith(runFile, [{ threads: 1 }, ...teams]);
}

/** Asks for more threads than the grid has rows, and expects one for each row, be it only a wall. */
export function expectSameOnThreadPerRow(runFile, rows) {
  return expectSameWith(runFile, [{ threads: 1 }, { threads: rows + 3, running: rows }]);
}

const rowsOf = ({ buffer, offset, rowBytes, stride, rows }) =>
  Array.from({ length: rows }, (_, row) => new Uint8Array(buffer, offset + row * stride, rowBytes));

/** Stops after every step, and goes on in a fresh memory from nothing but the checkpoint, on the next of the back ends. */
async function solveInPieces(runFile, backends, stops) {
  const kept = { times: [], rows: [], fields: {} };
  const path = join(temporaryFolder(), "run.h5");
  let layout;
  let resumeFrom;
  const store = {
    async begin(given) {
      layout = given;
    },
    async reopen() {},
    async close() {},
    async addDiagnostics(rows) {
      kept.rows.push(...rows);
    },
    async addSnapshot(t, blocks) {
      kept.times.push(t);
      for (const [index, { name }] of layout.fields.entries()) kept.fields[name] = Buffer.concat(rowsOf(blocks[index]));
    },
    async saveCheckpoint(checkpoint) {
      await draftCheckpoint(`${path}.checkpoint`, checkpoint, { runId: "" });
      // Without the wait for the disk.
      renameSync(`${path}.checkpoint.partial`, `${path}.checkpoint`);
      const stored = await readCheckpoint(path);
      resumeFrom = { record: stored.record, checkpoint: stored };
    },
  };
  for (let pieces = 1; ; pieces++) {
    const options = { threads: 1, backend: backends[pieces % backends.length], groundState: isGroundState(runFile) };
    const prepared = await prepare(resumeFrom?.record.runFile ?? runFile, options);
    // An adaptive run's later steps add time and nothing new.
    const signal = pieces <= stops ? AbortSignal.abort() : undefined;
    const summary = await coordinate(prepared, { store, began: 0, signal, resumeFrom });
    if (summary.status === "completed") return { ...kept, summary, pieces };
  }
}

export async function expectSameInPieces(runFile, backends = [undefined], stops = 8) {
  const whole = await solveEither(runFile, { threads: 1 });
  const { times, rows, fields, summary, pieces } = await solveInPieces(runFile, backends, stops);
  expect(pieces).toBe(Math.min(stops + 1, whole.summary.steps + (runFile.time ? 1 : 0)));
  expectSameFields(fields, whole.fields);
  expect(times).toEqual(whole.times);
  expect(rows).toEqual(
    whole.diagnostics.t.map((_, row) => Object.values(whole.diagnostics).map((series) => series[row])),
  );
  expect(answerOf(summary)).toEqual(answerOf(whole.summary));
  if (!runFile.time || runFile.time.tolerance) return;
  const quiet = await solve(runFile, { threads: 1, set: { "output.snapshots": 1, "output.diagnostic_steps": 99 } });
  expectSameFields(quiet.fields, whole.fields);
}

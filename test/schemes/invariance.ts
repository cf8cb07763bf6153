import { expect } from "vitest";
import { withSettings } from "../../src/problem/settings.js";
import { coordinate } from "../../src/run/coordinator.js";
import { prepare } from "../../src/run/prepare.js";
import { sameBits, solve } from "../support/solve.js";

function expectSameFields(actual, expected) {
  expect(Object.keys(actual)).toEqual(Object.keys(expected));
  for (const name of Object.keys(expected)) expect(sameBits(actual[name], expected[name]), name).toBe(true);
}

export async function expectSameOnThreads(given, counts) {
  // A line is only shared out when it is long. The spacing stays, and with it the stable step.
  const long = { "grid.x": [-600, 700], "grid.intervals": 4000 };
  // Phi grows with the length of the box.
  const weaker = given.equation.poisson && { "equation.poisson.coupling": given.equation.poisson.coupling / 100 };
  const runFile = given.grid.y ? given : withSettings(given, { ...long, ...weaker });
  const alone = await solve(runFile, { threads: 1 });
  for (const threads of counts) {
    const { fields, diagnostics, summary } = await solve(runFile, { threads });
    expectSameFields(fields, alone.fields);
    expect(diagnostics).toEqual(alone.diagnostics);
    expect(summary.iterations).toEqual(alone.summary.iterations);
  }
}

const rowsOf = ({ buffer, offset, rowBytes, stride, rows }) =>
  Array.from({ length: rows }, (_, row) => new Uint8Array(buffer, offset + row * stride, rowBytes));

/** Stops after every step, and goes on in a fresh memory from nothing but the checkpoint. */
async function solveInPieces(runFile) {
  const kept = { times: [], rows: [], fields: {} };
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
    async saveCheckpoint({ record, blocks }) {
      const saved = Object.entries(blocks).map(([name, block]) => [name, Buffer.concat(rowsOf(block))]);
      const blockBytes = Object.fromEntries(saved.map(([name, bytes]) => [name, bytes.length]));
      async function readBlock(block, name) {
        const bytes = new Map(saved).get(name);
        for (const [row, target] of rowsOf(block).entries()) bytes.copy(target, 0, row * block.rowBytes);
      }
      resumeFrom = { record: JSON.parse(JSON.stringify(record)), checkpoint: { blockBytes, readBlock } };
    },
  };
  for (let pieces = 1; ; pieces++) {
    const prepared = await prepare(resumeFrom?.record.runFile ?? runFile, { threads: 1 });
    // An adaptive run's later steps add time and nothing new.
    const signal = pieces <= 8 ? AbortSignal.abort() : undefined;
    const summary = await coordinate(prepared, { store, began: 0, signal, resumeFrom });
    if (summary.status === "completed") return { ...kept, summary, pieces };
  }
}

export async function expectSameInPieces(runFile) {
  const whole = await solve(runFile, { threads: 1 });
  const { times, rows, fields, summary, pieces } = await solveInPieces(runFile);
  expect(pieces).toBe(Math.min(9, whole.summary.steps + 1));
  expectSameFields(fields, whole.fields);
  expect(times).toEqual(whole.times);
  expect(rows).toEqual(
    whole.diagnostics.t.map((_, row) => Object.values(whole.diagnostics).map((series) => series[row])),
  );
  expect({ ...summary, seconds: 0 }).toEqual({ ...whole.summary, seconds: 0 });
  if (runFile.time.tolerance) return;
  const quiet = await solve(runFile, { threads: 1, set: { "output.snapshots": 1, "output.diagnostic_steps": 99 } });
  expectSameFields(quiet.fields, whole.fields);
}

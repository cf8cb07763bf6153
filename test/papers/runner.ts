import { readdirSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { readRunFile } from "../../src/problem/read-run-file.js";
import { withSettings } from "../../src/problem/settings.js";
import { prepare } from "../../src/run/prepare.js";
import { solvePrepared } from "../../src/run/solve.js";
import { example } from "../support/solve.js";
import type { Paper, Row, Settings, Solved } from "./paper.js";
import { falseAlarms } from "./warnings.js";

/** What psigrid gave for a row: one figure for each of its values. */
export interface Outcome {
  intervals: number[];
  steps: number;
  figures: number[];
}

const PAPER_FILE = /^[a-z]+-(\d{4})\.ts$/;

/** From the oldest. */
export async function loadPapers(): Promise<Paper[]> {
  const yearOf = (file: string) => Number(PAPER_FILE.exec(file)?.[1]);
  const files = readdirSync(new URL(".", import.meta.url)).filter((file) => PAPER_FILE.test(file));
  files.sort((a, b) => yearOf(a) - yearOf(b) || a.localeCompare(b));
  return Promise.all(files.map(async (file) => (await import(/* @vite-ignore */ `./${file}`)).default));
}

function runFileOf(name: string, ...layers: Settings[]) {
  const apply = (runFile, settings) =>
    withSettings("method.scheme" in settings ? { ...runFile, method: {} } : runFile, settings);
  return layers.reduce(apply, readRunFile(example(name)));
}

const solutions = new Map<string, Promise<Solved>>();

function solveOnce(runFile): Promise<Solved> {
  async function solve(): Promise<Solved> {
    const prepared = await prepare(runFile, {});
    let initialFields: Solved["fields"];
    const onSnapshot = (_t, fields) => {
      initialFields ??= structuredClone(fields);
    };
    return { ...(await solvePrepared(prepared, { onSnapshot })), problem: prepared.problem, initialFields };
  }
  const key = JSON.stringify(runFile);
  if (!solutions.has(key)) solutions.set(key, solve());
  return solutions.get(key);
}

async function checkRow(row: Row, tolerance: number): Promise<Outcome> {
  const rerun = (changes: Settings) => solveOnce(runFileOf(row.example, row.set, changes));
  if (row.values === "overflow") {
    await expect(rerun({})).rejects.toMatchObject({ kind: "numerical" });
    const { axes, time } = (await prepare(runFileOf(row.example, row.set), {})).problem;
    return { intervals: axes.map(({ intervals }) => intervals), steps: time.steps, figures: [] };
  }
  const run = await rerun({});
  const figures: number[] = [];
  for (const { quantity, paper, computed, tolerance: own } of row.values) {
    const figure = await quantity.measure(run, rerun);
    const expected = computed ?? Number(paper);
    const label = `${quantity.name} is ${figure}, against ${JSON.stringify(expected)}`;
    if (typeof expected === "number")
      expect.soft(Math.abs(figure / expected - 1), label).toBeLessThanOrEqual(own ?? tolerance);
    else expect.soft(figure, label).toBeLessThan(expected.below);
    figures.push(figure);
  }
  const named = Object.fromEntries(row.values.map(({ quantity }, index) => [quantity.name, figures[index]]));
  expect.soft(falseAlarms(row, run, named), "warnings of an accurate run").toEqual([]);
  return { intervals: run.axes.map(({ intervals }) => intervals), steps: run.summary.steps, figures };
}

/** Declares a test for each chosen row. The map fills as they run. */
export function testRows(papers: Paper[], chosen: (row: Row) => boolean): Map<Row, Outcome> {
  const outcomes = new Map<Row, Outcome>();
  for (const { title, rows, tolerance } of papers.filter((paper) => paper.rows.some(chosen))) {
    describe(title, () => {
      for (const row of rows.filter(chosen)) {
        const size = [row.set["grid.intervals"], row.set["time.steps"]].filter(Boolean).join(", ");
        test(`${row.problem}: ${row.method} (${size})`, async () => {
          outcomes.set(row, await checkRow(row, tolerance));
        });
      }
      afterAll(() => solutions.clear());
    });
  }
  return outcomes;
}

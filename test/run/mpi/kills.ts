import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect } from "vitest";
import { readCheckpoint } from "../../../src/storage/read-checkpoint.js";
import { pythonWithH5py } from "../../storage/made-up-run.js";
import { compareWith } from "../../storage/real-run.js";
import { psigrid, until } from "../../support/cli.js";
import { expectSameAs, needMpi, onRanks, plainRun, processesOf, startRanks } from "./job.js";
import { CONDENSATE } from "./problems.js";

export const savedStep = async (path) =>
  existsSync(path) ? (await readCheckpoint(path)).record.standing.position.step : -1;

/** 0 ranks is a resume without MPI. */
export const resumeOn = (ranks, words, options) =>
  ranks > 0 ? onRanks(ranks, ["resume", ...words], options) : psigrid(["resume", ...words], options);

/** Kills one rank of a run, at each of so many moments. Gives what each result held then. */
export async function killRanksAndResume(context, count, rankCounts) {
  needMpi(context);
  pythonWithH5py(context);
  const plain = await plainRun(CONDENSATE);
  const { cwd } = plain;
  const draws = fc.sample(fc.tuple(...Array(3).fill(fc.noBias(fc.nat(9999)))), { seed: 18, numRuns: count });
  const kills = [];
  for (const [index, [victim, delay, choice]] of draws.entries()) {
    const ranks = rankCounts[index % rankCounts.length];
    const out = `killed-${index}.h5`;
    const job = startRanks(ranks, ["run", plain.file, "--out", out, "--threads", "1", "--checkpoint-every", "20ms"], {
      cwd,
    });
    const step = Math.floor((0.6 * CONDENSATE.time.steps * index) / Math.max(1, count - 1));
    // Five ranks on two busy cores crawl.
    await until(async () => (await savedStep(join(cwd, out))) >= step, 300);
    await sleep(delay % 40);
    process.kill(processesOf(job)[victim % ranks], "SIGKILL");
    expect((await job.finished).code, "the job's exit code").toBe(137);

    const [found] = compareWith(context, plain.out, join(cwd, out));
    const saved = await savedStep(join(cwd, out));
    expect(found.snapshots, "snapshots that the checkpoint counts on").toBeGreaterThanOrEqual(Math.floor(saved / 50));
    const others = [0, 1, 2, 3, 5].filter((each) => each !== ranks && each <= Math.max(...rankCounts));
    const next = others[choice % others.length];
    await expectSameAs(plain, await resumeOn(next, [out, "--json", "--threads", "1"], { cwd }), out, {
      ranks: next || 1,
    });
    kills.push({ ranks, victim: victim % ranks, saved, ...found, next });
  }
  return kills;
}

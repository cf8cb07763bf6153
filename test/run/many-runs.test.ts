import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../src/index.js";
import { BACKENDS_HERE } from "../support/backends.js";
import { temporaryFolder } from "../support/cli.js";
import { contentsOf, PACKET, SOLITON } from "../support/run-files.js";

const backends = BACKENDS_HERE.slice(0, 2);

test("runs at once give the bits that they give alone, while one beside them fails and one is stopped", async () => {
  const folder = temporaryFolder();
  const longer = { time: { end: 1, steps: 2000 } };
  const runFiles = [SOLITON, PACKET].map((runFile) => ({ ...runFile, ...longer }));
  let count = 0;
  async function solved(runFile, options = { threads: 1 }) {
    const { output, threads } = await run(runFile, { ...options, out: join(folder, `${count++}.h5`) });
    expect(threads).toBe(options.threads);
    return contentsOf(output);
  }
  const alone = [await solved(runFiles[0]), await solved(runFiles[1])];

  // One thread is the calling thread, which these runs share.
  const jobs = backends.flatMap((backend) =>
    [
      [0, 1],
      [1, 1],
      [1, 2],
    ].map(([which, threads]) => ({ which, threads, backend })),
  );
  const blowUp = { ...SOLITON, ...longer, equation: { kinetic: 0.5, potential: "i*(t > 0.4 ? 1e7 : 0)" } };
  const stop = new AbortController();
  const stopping = { out: join(folder, "stopped.h5"), threads: 2, signal: stop.signal, onProgress: () => stop.abort() };
  const [failure, stopped, ...together] = await Promise.all([
    solved(blowUp).catch((error) => error),
    run({ ...PACKET, time: { end: 1e6, steps: 1e9 } }, stopping),
    ...jobs.map(({ which, ...options }) => solved(runFiles[which], options)),
  ]);
  expect(failure).toMatchObject({ kind: "numerical" });
  expect(stopped).toMatchObject({ status: "stopped", threads: 2 });
  expect(together).toEqual(jobs.map(({ which }) => alone[which]));
});

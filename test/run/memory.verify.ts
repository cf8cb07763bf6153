import { expect, test } from "vitest";
import { CLI, psigrid, start, temporaryFolder } from "../support/cli.js";
import { example } from "../support/solve.js";

const REPORT_PEAK = "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";

test.each([
  ["trap", 8192, []],
  ["trap-3d", 256, []],
  ["gaspar-packet", 4096, ["--set", 'method={scheme="adi"}']],
  ["gaspar-packet", 2048, ["--set", 'method={scheme="crank-nicolson",solver="fft"}']],
])("%s on %i intervals per axis peaks within 15%% of what check printed", async (name, intervals, flags) => {
  const cwd = temporaryFolder();
  const settings = [`grid.intervals=${intervals}`, "time.end=0.004", "time.steps=4", "output.snapshots=2"];
  const words = [example(name), ...settings.flatMap((setting) => ["--set", setting]), ...flags, "--json"];
  const { memory_bytes } = (await psigrid(["check", ...words], { cwd })).json;
  const outcome = await start(process.execPath, ["--import", REPORT_PEAK, CLI, "run", ...words], { cwd }).finished;
  const { initial, final } = outcome.json.invariants.mass;
  expect(final / initial).toBeCloseTo(1, 9);
  const ratio = (1024 * Number(/peak (\d+)/.exec(outcome.stderr)[1])) / memory_bytes;
  console.log(`${name} on ${intervals}: the peak is ${ratio.toFixed(3)} times the ${memory_bytes} bytes printed`);
  expect(Math.abs(ratio - 1)).toBeLessThan(0.15);
});

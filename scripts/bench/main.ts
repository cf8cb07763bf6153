// npm run bench [-- GROUP... --repeats N]. Run it with nothing else on the machine.
import { mkdirSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { chooseBackend } from "../../src/backend/choose.js";
import { formatTable } from "../../src/cli/output.js";
import { describeMachine, thisMachine } from "../../src/studies/machine.js";
import { formatDuration } from "../../src/units.js";
import { COMPARISONS } from "./comparisons/index.js";
import { type Outcome, runComparison } from "./harness.js";

const RECORD = "output/bench.json";

function formatOutcome({ seconds, ratios, checks }: Outcome): string {
  const times = Object.entries(seconds).map(([name, { median, spread }]) => [
    name,
    formatDuration(median),
    `spread ${(100 * spread).toFixed(0)}%`,
  ]);
  const figures = ratios.map(({ label, value, met, atMost, atLeast }) => [
    label,
    value?.toFixed(2) ?? "",
    atMost ? `at most ${atMost}` : atLeast ? `at least ${atLeast}` : "",
    met === null ? "not available here" : !met ? "MISSED" : (atMost ?? atLeast) ? "met" : "",
  ]);
  return [checks.map((check) => [check]), times, figures]
    .map((rows) => formatTable(rows, "  "))
    .filter(Boolean)
    .join("\n\n");
}

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { repeats: { type: "string", default: "21" } },
});
const groups = positionals.length > 0 ? positionals : Object.keys(COMPARISONS);
const repeats = Number(values.repeats);
if (!groups.every((group) => group in COMPARISONS) || !(repeats >= 1)) {
  console.error(`Usage: npm run bench -- [${Object.keys(COMPARISONS).join("|")}]... [--repeats N]`);
  process.exit(2);
}

const machine = thisMachine();
const { name: backend } = await chooseBackend();
console.log(
  `${describeMachine(machine)}, back end ${backend}\nMedians of ${repeats} turns, or a third as many long ones. A number after a comma is the threads; otherwise steps take 2, but in split-256 only 1.`,
);
const outcomes: Record<string, Outcome> = {};
for (const group of groups) {
  console.log(`\n${group}\n`);
  outcomes[group] = await runComparison(await COMPARISONS[group](), repeats);
  console.log(formatOutcome(outcomes[group]));
}
mkdirSync("output", { recursive: true });
writeFileSync(RECORD, JSON.stringify({ machine, backend, repeats, outcomes }, null, 2));
console.log(`\nSaved ${RECORD}`);

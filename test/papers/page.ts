// Writes docs/verification.md.
import type { Paper, Row, Value } from "./paper.js";
import type { Outcome } from "./runner.js";

type Outcomes = Map<Row, Outcome>;

const INTRODUCTION = `# Verification

psigrid reproduces the test problems of the papers that its schemes come from. Each table below sets three figures side by
side: the paper's, an independent computation of the same scheme with NumPy, and psigrid's. The tests hold psigrid to the
NumPy figure, because the papers have misprints and do not state every detail of their runs. Where there is no NumPy figure,
they hold it to the paper's.

Not every entry of the papers' tables is checked. Each section counts those that are, and names the rest. Computing times
are left out everywhere, since they belong to the authors' machines, and so are rates of convergence that follow from the
errors beside them. The papers' plots are not compared.

\`npm run verify\` makes all these runs and writes this page; \`npm test\` makes the quick ones. Each run is a file in
[examples/](../examples) with the settings listed in [test/papers/](../test/papers). [methods.md](methods.md) turns the papers'
method names into schemes and options. Errors are taken at the end time, and are complex differences unless they say otherwise.`;

function table(header: string[], lines: (string | number)[][]): string {
  const line = (cells) => `| ${cells.map((cell) => String(cell).replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(header), `|${"---|".repeat(header.length)}`, ...lines.map(line)].join("\n");
}

/** Without `digits`, as few as the value needs. */
function figure(value: number | string | undefined, digits?: number): string {
  if (typeof value !== "number") return value ?? "";
  if (Math.abs(value) < 0.1) return value.toExponential(digits && digits - 1);
  return Number.isInteger(value) || !digits ? String(value) : value.toPrecision(digits);
}

const digitsOf = (value: number): number => Math.abs(value).toExponential().split("e")[0].replace(".", "").length;

function valueCells({ quantity, paper, computed }: Value, ours: number): string[] {
  if (computed === undefined) return [quantity.name, figure(paper), "", figure(ours, 5)];
  if (typeof computed !== "number")
    return [quantity.name, figure(paper), `below ${figure(computed.below)}`, figure(ours, 1)];
  const digits = Math.max(4, digitsOf(computed));
  return [quantity.name, figure(paper), figure(computed), figure(ours, digits)];
}

function rowLines(row: Row, { intervals, steps, figures }: Outcome): (string | number)[][] {
  const run = [row.problem, row.method, intervals.join(" x "), steps];
  if (row.values === "overflow") return [[...run, "", "", "overflow", "overflow"]];
  return row.values.map((value, at) => [...(at === 0 ? run : run.map(() => "")), ...valueCells(value, figures[at])]);
}

function deviations({ rows }: Paper, outcomes: Outcomes): number[] {
  return rows.flatMap((row) =>
    row.values === "overflow"
      ? []
      : row.values.flatMap(({ computed }, at) =>
          typeof computed === "number" ? [Math.abs(outcomes.get(row).figures[at] / computed - 1)] : [],
        ),
  );
}

function summaryLine(paper: Paper, outcomes: Outcomes): (string | number)[] {
  const sorted = deviations(paper, outcomes).sort((a, b) => a - b);
  const percent = (share: number) => (share < 1e-5 ? "below 0.001%" : `${Number((100 * share).toPrecision(2))}%`);
  const anchor = paper.title
    .toLowerCase()
    .replace(/[^\p{L}\d -]/gu, "")
    .replaceAll(" ", "-");
  return [
    `[${paper.title}](#${anchor})`,
    paper.rows.length,
    percent(sorted[sorted.length >> 1]),
    percent(sorted.at(-1)),
  ];
}

function section({ title, notes, rows, coverage, misprints }: Paper, outcomes: Outcomes): string {
  const header = ["Problem", "Method", "Intervals", "Steps", "Quantity", "Paper", "NumPy", "psigrid"];
  const lines = rows.flatMap((row) => rowLines(row, outcomes.get(row)));
  const counts = coverage.tables.map(([name, checked, leftOut = ""]) => [name, checked, leftOut]);
  const corrections = misprints.map(({ place, printed, correct }) => [place, printed, correct]);
  return [
    `## ${title}`,
    notes,
    table(["Table", "Checked", "Left out"], counts),
    coverage.remarks,
    `<details><summary>The figures of ${rows.length} runs</summary>`,
    table(header, lines),
    "</details>",
    ...(misprints.length > 0 ? [table(["Misprint", "Printed", "Correct"], corrections)] : []),
  ].join("\n\n");
}

export function verificationPage(papers: Paper[], outcomes: Outcomes): string {
  const summary = table(
    ["Paper", "Runs", "Median difference from NumPy", "Largest"],
    papers.map((paper) => summaryLine(paper, outcomes)),
  );
  return `${[INTRODUCTION, summary, ...papers.map((paper) => section(paper, outcomes))].join("\n\n")}\n`;
}

import { figuresOf } from "../studies/sweep/figures.js";
import { describePoint, textOf } from "../studies/sweep/plan.js";
import type { Sweep, SweepPoint } from "../studies/sweep/sweep.js";
import { formatDuration, formatNumber } from "../units.js";
import { formatTable, printNote, printWarning } from "./output.js";

export function printPoint(point: SweepPoint): void {
  printNote(`${describePoint(point)}: ${point.status}`);
  for (const warning of point.summary?.warnings ?? []) printWarning(`${describePoint(point)}: ${warning}`);
}

function table(points: readonly SweepPoint[]): string {
  const figures = points.map(({ summary }) => (summary ? figuresOf(summary) : {}));
  const names = [...new Set(figures.flatMap(Object.keys))];
  const rows = points.map(({ parameters, status, summary }, index) => [
    ...Object.values(parameters).map(textOf),
    status,
    summary ? formatNumber(summary.t, 6) : "",
    ...names.map((name) => (name in figures[index] ? formatNumber(figures[index][name], 6) : "")),
    summary ? formatDuration(summary.seconds.total) : "",
  ]);
  const figureHeads = names.length > 0 ? ["t", ...names, "time"] : [];
  return formatTable([[...Object.keys(points[0].parameters), "status", ...figureHeads], ...rows]);
}

function headline({ status, points, job }: Sweep): string {
  const finished = `${points.filter((point) => point.status === "completed").length} of ${points.length} points completed.`;
  if (job) return `${finished} Submitted job array ${job}. Run this command again to see how far it is.`;
  if (status === "stopped") return `${finished} Run this command again, without --force, to go on.`;
  return status === "planned" ? `${finished} None is left to submit.` : finished;
}

export function formatSweep(sweep: Sweep): string {
  const { points, folder } = sweep;
  const { csv, json, plot } = sweep.files ?? {};
  const failures = points.flatMap((point) =>
    point.failure ? `${describePoint(point)}: ${point.failure.message}` : [],
  );
  const files = [
    ["results", folder],
    ...(csv ? [["index", `${csv}, ${json}`]] : []),
    ...(plot ? [["plot", plot]] : []),
  ];
  return [table(points), "", ...failures, headline(sweep), formatTable(files, "  ")].join("\n");
}

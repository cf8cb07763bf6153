import { figuresOf } from "../studies/sweep/figures.js";
import { meanAndError } from "../studies/sweep/moments.js";
import { describePoint, ensemblesOf, textOf, type Variations } from "../studies/sweep/plan.js";
import { hasWarned } from "../studies/sweep/records.js";
import type { Sweep, SweepPoint } from "../studies/sweep/sweep.js";
import { formatDuration, formatNumber } from "../units.js";
import { printEvent, wantsEvents } from "./events.js";
import { formatTable, printNote, printWarning, wrap } from "./output.js";

/** Gives what reports the start and the end of each point. The seeds of an ensemble warn alike, so only the first that does is heard. */
export function pointPrinter(vary: Variations): (point: SweepPoint) => void {
  const count = Object.values(vary).reduce((product, { length }) => product * length, 1);
  const heard = new Set<string>();
  let ended = 0;
  return (point) => {
    const text = `${describePoint(point)}: ${point.status}`;
    if (point.status !== "running") ended++;
    if (wantsEvents) printEvent({ fraction: ended / count, text });
    else printNote(text);
    const ensemble = describePoint(ensemblesOf([point])[0]);
    if (!hasWarned(point) || heard.has(ensemble)) return;
    heard.add(ensemble);
    for (const warning of point.summary?.warnings ?? []) printWarning(`${describePoint(point)}: ${warning}`);
  };
}

const marked = (text: string, points: readonly SweepPoint[]): string => (points.some(hasWarned) ? `${text} !` : text);

/** A row for each combination of the keys besides `seed`. */
function meansTable(points: readonly SweepPoint[]): string {
  const ensembles = ensemblesOf(points).map(({ parameters, members }) => {
    const completed = members.filter(({ status }) => status === "completed");
    return {
      parameters,
      completed,
      figures: completed.flatMap(({ summary }) => (summary ? [figuresOf(summary)] : [])),
    };
  });
  const names = [...new Set(ensembles.flatMap(({ figures }) => figures.flatMap(Object.keys)))];
  const rows = ensembles.map(({ parameters, completed, figures }) => [
    ...Object.values(parameters).map(textOf),
    marked(String(completed.length), completed),
    ...names.map((name) => {
      const { mean, stderr } = meanAndError(figures.map((each) => each[name]));
      if (Number.isNaN(mean)) return "";
      return formatNumber(mean, 6) + (Number.isNaN(stderr) ? "" : ` ± ${formatNumber(stderr, 2)}`);
    }),
  ]);
  return formatTable([[...Object.keys(ensembles[0].parameters), "seeds", ...names], ...rows]);
}

function table(points: readonly SweepPoint[]): string {
  const figures = points.map(({ summary }) => (summary ? figuresOf(summary) : {}));
  const names = [...new Set(figures.flatMap(Object.keys))];
  const rows = points.map(({ parameters, status, summary }, index) => [
    ...Object.values(parameters).map(textOf),
    marked(status, [points[index]]),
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
  const { csv, json, plot, ensemble } = sweep.files ?? {};
  const failures = points.flatMap((point) =>
    point.failure ? `${describePoint(point)}: ${point.failure.message}` : [],
  );
  const files = [
    ["results", folder],
    ...(csv ? [["index", `${csv}, ${json}`]] : []),
    ...(plot ? [["plot", plot]] : []),
    ...(ensemble ? [["means", ensemble]] : []),
  ];
  const warned = points.filter(hasWarned).length;
  const note = warned > 0 ? [`! ${warned} of ${points.length} points warned. The index has the warnings.`] : [];
  return [
    (ensemble ? meansTable : table)(points),
    "",
    ...[...note, ...failures, headline(sweep)].map((line) => wrap(line, "  ")),
    formatTable(files, "  "),
  ].join("\n");
}

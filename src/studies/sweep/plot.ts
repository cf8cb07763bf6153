import { labelsOf } from "../../problem/labels.js";
import { type LineChart, saveLineChart } from "../../report/line-chart.js";
import { pathIn } from "../../storage/real-path.js";
import { formatNumber } from "../../units.js";
import { chooseColumn, columnsOf } from "./columns.js";
import { meanAndError } from "./moments.js";
import { describePoint, ensemblesOf, SEED, type SweepPlan, textOf } from "./plan.js";
import { hasWarned, type SweepPoint } from "./records.js";

const MOST_CURVES = 8;
/** Seeds have no order, so no line joins them. */
const GAP: [number, number] = [Number.NaN, Number.NaN];

/** A point of the plot: a run, or the mean of several seeds. */
interface Mark {
  parameters: SweepPoint["parameters"];
  mean: number;
  stderr: number;
  warned: boolean;
}

const isCompleted = ({ status }: SweepPoint): boolean => status === "completed";
const isNumeric = (values: readonly unknown[]): values is number[] => values.every((each) => typeof each === "number");

function markOf(parameters: Mark["parameters"], members: readonly SweepPoint[], column: string): Mark {
  const completed = members.filter(isCompleted);
  const values = completed.map((point) => Number(columnsOf(point)[column] ?? Number.NaN));
  return { parameters, ...meanAndError(values), warned: completed.some(hasWarned) };
}

/** Equal steps stay on a linear axis, however wide their range. */
function spansDecades(values: readonly number[]): boolean {
  const sorted = values.toSorted((a, b) => a - b);
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  const isEven =
    sorted.length > 2 && Math.abs((sorted[1] - least) * (sorted.length - 1) - (most - least)) < 0.01 * most;
  return least > 0 && most >= 30 * least && !isEven;
}

function labelOf({ runFile }: SweepPlan, name: string): string | undefined {
  const labels = labelsOf(runFile);
  return Object.hasOwn(labels, name) ? labels[name] : undefined;
}

function columnLabel(plan: SweepPlan, column: string, isGroundState: boolean): string {
  const [group, name, part] = column.split(".");
  const when = isGroundState ? "" : " at the end";
  if (part === "final") return labelOf(plan, name) ?? `${name}${when}`;
  if (group === "error" && part === "max") return `error of ${name}${when}`;
  return group === "max_abs" ? `max |${name}|${when}` : column;
}

function abscissa(plan: SweepPlan, key: string): { axis: LineChart["x"]; at(value: unknown): number } {
  const values = plan.vary[key];
  const label = labelOf(plan, key.replace(/^parameters\./, "")) ?? key;
  if (isNumeric(values)) return { axis: { label, log: key !== SEED && spansDecades(values) }, at: Number };
  const texts = values.map(textOf);
  return {
    axis: { label, range: [-0.5, texts.length - 0.5], ticks: { values: [...texts.keys()], labels: texts } },
    at: (value) => texts.indexOf(textOf(value)),
  };
}

/** Draws one column of the completed points, along the longest list of numbers. Returns the path, if there are any. */
export async function savePlot(plan: SweepPlan, points: readonly SweepPoint[]): Promise<string | undefined> {
  const completed = points.filter(isCompleted);
  if (!completed[0]?.summary) return undefined;
  const column = chooseColumn(plan, completed);
  const label = columnLabel(plan, column, completed[0].summary.chemical_potential !== undefined);

  const { [SEED]: seeds, ...others } = plan.vary;
  const isAveraged = seeds?.length > 1 && Object.values(others).some(({ length }) => length > 1);
  const [[key]] = Object.entries(isAveraged ? others : plan.vary).sort(
    ([, some], [, more]) => Number(isNumeric(more)) - Number(isNumeric(some)) || more.length - some.length,
  );
  const { axis, at } = abscissa(plan, key);
  const groups = isAveraged ? ensemblesOf(points) : points.map((point) => ({ ...point, members: [point] }));
  const marks = groups
    .map(({ parameters, members }) => markOf(parameters, members, column))
    .sort((a, b) => at(a.parameters[key]) - at(b.parameters[key]));
  const curves = new Map<string, Mark[]>();
  for (const mark of marks) {
    const { [key]: _value, ...parameters } = mark.parameters;
    const name = describePoint({ parameters }) || label;
    curves.set(name, [...(curves.get(name) ?? []), mark]);
  }
  const shown = [...curves].slice(0, MOST_CURVES);
  const place = ({ parameters, mean }: Mark): [number, number] => [at(parameters[key]), mean];
  const warned = shown.flatMap(([, curve]) => curve.filter((mark) => mark.warned));

  const overall = markOf({}, points, column);
  const notes = [
    isAveraged && `Means over ${seeds.length} seeds, with standard errors`,
    key === SEED && curves.size === 1 && completed.length > 1
      ? `Mean ${formatNumber(overall.mean)} ± ${formatNumber(overall.stderr, 2)}`
      : false,
    curves.size > MOST_CURVES && `The first ${MOST_CURVES} of ${curves.size} curves`,
  ];
  const chart: LineChart = {
    title: plan.runFile.title || "Sweep",
    subtitle: notes.filter(Boolean).join(". ") || undefined,
    x: axis,
    markers: key === SEED || undefined,
    y: { label, log: column.startsWith("error.") },
    series: shown.map(([name, curve]) => ({
      name,
      points: curve.flatMap((mark) => (key === SEED ? [place(mark), GAP] : [place(mark)])),
      ...(isAveraged && { errors: curve.map(({ stderr }) => stderr) }),
    })),
    ...(warned.length > 0 && { flagged: { name: "warned", points: warned.map(place) } }),
  };
  const path = pathIn(plan.folder, "index.png");
  await saveLineChart(path, chart);
  return path;
}

import { saveLineChart } from "../../report/line-chart.js";
import { pathIn } from "../../storage/real-path.js";
import { figuresOf } from "./figures.js";
import { describePoint, type SweepPlan, textOf } from "./plan.js";
import type { SweepPoint } from "./records.js";

const MOST_CURVES = 8;

/** Draws one figure of the completed points, along the longest list of numbers. Returns the path, if there are any. */
export async function savePlot(plan: SweepPlan, points: readonly SweepPoint[]): Promise<string | undefined> {
  const summary = points.find(({ status }) => status === "completed")?.summary;
  if (!summary) return undefined;
  const [first] = Object.keys(figuresOf(summary));
  const figure = summary.chemical_potential === undefined ? first : "energy";

  const isNumeric = (values: readonly unknown[]): boolean => values.every((value) => typeof value === "number");
  const [[key, values]] = Object.entries(plan.vary).sort(
    ([, some], [, others]) => Number(isNumeric(others)) - Number(isNumeric(some)) || others.length - some.length,
  );
  const texts = values.map(textOf);
  const curves = new Map<string, [number, number][]>();
  for (const {
    parameters: { [key]: value, ...parameters },
    status,
    summary,
  } of points) {
    const name = describePoint({ parameters }) || figure;
    const x = isNumeric(values) ? (value as number) : texts.indexOf(textOf(value));
    const y = status === "completed" && summary ? figuresOf(summary)[figure] : Number.NaN;
    curves.set(name, [...(curves.get(name) ?? []), [x, y]]);
  }

  const path = pathIn(plan.folder, "index.png");
  await saveLineChart(path, {
    title: plan.runFile.title || "Sweep",
    subtitle: curves.size > MOST_CURVES ? `The first ${MOST_CURVES} of ${curves.size} curves` : undefined,
    x: isNumeric(values)
      ? { label: key, log: spansDecades(values as number[]) }
      : { label: key, range: [-0.5, texts.length - 0.5], ticks: { values: [...texts.keys()], labels: texts } },
    y: { label: summary.chemical_potential === undefined ? `${figure} at the end` : figure, log: !!summary.error },
    series: [...curves]
      .slice(0, MOST_CURVES)
      .map(([name, curve]) => ({ name, points: curve.sort(([a], [b]) => a - b) })),
  });
  return path;
}

function spansDecades(values: readonly number[]): boolean {
  const least = Math.min(...values);
  return least > 0 && Math.max(...values) >= 30 * least;
}

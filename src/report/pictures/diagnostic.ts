// Diagnostics and observables against time.
import { inputError } from "../../errors.js";
import { suggest } from "../../problem/suggest.js";
import { extent, type LineChart, outline } from "../charts/lines.js";
import { type PictureOptions, requireRange, visibleRange } from "./request.js";
import type { Subject } from "./subject.js";
import { labelOf } from "./wording.js";

type Options = Pick<PictureOptions, "log" | "range" | "window">;

export const timeLabel = (result: Subject): string => (result.isGroundState ? "iteration" : labelOf(result, "t"));

export function diagnosticChart(
  result: Subject,
  names: readonly string[],
  options: Options,
  mostPoints: number,
): Omit<LineChart, "title"> {
  const { t, ...all } = result.diagnostics;
  const known = [...new Set([...result.observables, ...Object.keys(all)])];
  const stranger = names.length === 0 ? "" : names.find((name) => !known.includes(name));
  if (stranger !== undefined)
    throw inputError("diagnostic", `the result has no diagnostic "${stranger}". ${suggest(String(stranger), known)}`);
  if (t.length === 0) throw inputError("diagnostic", "the result holds no row of diagnostics yet.");
  const { log = names.every((name) => name === "residual"), range, window = {} } = options;
  if (range) requireRange("range", range, log);
  for (const [name, ends] of Object.entries(window)) {
    if (name !== "t") throw inputError("window", "a diagnostic is drawn against t, so write it like t=0:1.");
    requireRange("window", ends, false, name);
  }
  const [from, to] = t.length > 1 ? visibleRange({ window }, "t", ...extent(t)) : extent(t);
  // With the row on either side, so that a curve reaches the edges.
  const inView = (_: number, row: number): boolean =>
    Math.max(t[row - 1] ?? t[row], t[row + 1] ?? t[row]) >= from &&
    Math.min(t[row - 1] ?? t[row], t[row + 1] ?? t[row]) <= to;
  const series = names.map((name) => ({
    name: labelOf(result, name),
    points: outline(t.filter(inView), all[name].filter(inView), mostPoints),
  }));
  if (log && !series.some(({ points }) => points.some(([, value]) => value > 0)) && options.log)
    throw inputError("log", `${names.join(" and ")} is never above 0, so it has no logarithmic scale.`);
  return {
    x: { label: timeLabel(result), ...(from < to && { range: [from, to] }) },
    y: { label: names.length === 1 ? series[0].name : "", log, range },
    series,
    markers: t.length === 1,
  };
}

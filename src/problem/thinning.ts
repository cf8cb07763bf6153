import type { Thinning } from "../storage/store.js";
import type { Scope } from "./formula/scope.js";
import { perAxis } from "./grid.js";
import type { Axis } from "./problem.js";
import type { Table } from "./table.js";

/** Reads `output.precision` and `output.stride`. Nothing if they keep all. */
export function readThinning(output: Table, scope: Scope, axes: readonly Axis[]): Thinning | undefined {
  const isSingle = output.optional("precision")?.choice(["double", "single"]) === "single";
  const entry = output.optional("stride");
  const stride = entry ? perAxis(entry, axes.length).map((item) => item.whole(scope, 1, Infinity)) : axes.map(() => 1);
  for (const [axis, { name, points }] of axes.entries()) {
    if (stride[axis] >= points)
      entry?.fail(`${stride[axis]} would keep only one of the ${points} points along ${name}. Use a smaller stride.`);
  }
  return isSingle || stride.some((each) => each > 1) ? { stride, isSingle } : undefined;
}

import type { RunFile } from "../problem/run-file.js";
import { type Check, check as checkOnly } from "../run/check.js";
import { requireExtension } from "./output-path.js";
import { STILLS } from "./plot.js";

type CheckOptions = Parameters<typeof checkOnly>[1] & {
  /** A .png or .svg, for a picture of the potential and the initial field. */
  plot?: string;
};

/** Validates a run file and tells what it would take, without a step or a result. One with no `[time]` is a ground state's. */
export async function check(
  source: string | RunFile,
  { plot, ...options }: CheckOptions = {},
): Promise<Check & { plot?: string }> {
  if (plot === undefined) return checkOnly(source, options);
  const { set, threads, backend } = options;
  requireExtension("plot", plot, STILLS);
  const checked = await checkOnly(source, options);
  await (await import("./preview.js")).savePreview(plot, source, { set, threads, backend });
  return { ...checked, plot };
}

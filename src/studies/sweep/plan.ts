import { createHash } from "node:crypto";
import { inputError } from "../../errors.js";
import type { RunFile } from "../../problem/run-file.js";
import { withSettings } from "../../problem/settings.js";
import { pathIn } from "../../storage/real-path.js";

/** For each dotted key, its values. */
export type Variations = Readonly<Record<string, readonly unknown[]>>;

/** A whole sweep as plain data, so that any process can work on it without the run file. */
export interface SweepPlan {
  runFile: RunFile;
  vary: Variations;
  /** Relative paths start here. */
  workingFolder: string;
  folder: string;
  checkpointEvery?: number;
  /** The column of the index to draw. */
  figure?: string;
}

export interface Point {
  /** Its place in the product, in which the last key changes fastest. */
  index: number;
  /** The stem of its files. It depends on its own values alone, so lists can grow between two runs of a sweep. */
  name: string;
  parameters: Record<string, unknown>;
  output: string;
}

export const SEED = "seed";
export const MOST_POINTS = 10_000;
const LONGEST_VALUE = 24;
const LONGEST_NAME = 160;

export function pointsOf({ vary, folder }: SweepPlan): Point[] {
  checkVariations(vary);
  const product = Object.entries(vary).reduce<Point["parameters"][]>(
    (points, [key, values]) => points.flatMap((point) => values.map((value) => ({ ...point, [key]: value }))),
    [{}],
  );
  return product.map((parameters, index) => {
    const name = nameOf(parameters);
    return { index, name, parameters, output: pathIn(folder, `${name}.h5`) };
  });
}

export function runFileOf({ runFile }: SweepPlan, { parameters, output }: Point): RunFile {
  return withSettings(runFile, { ...parameters, "output.file": output });
}

export function textOf(value: unknown): string {
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** "parameters.g = 10, grid.intervals = 64" */
export function describePoint({ parameters }: Pick<Point, "parameters">): string {
  return Object.entries(parameters)
    .map(([key, value]) => `${key} = ${textOf(value)}`)
    .join(", ");
}

/** The points that differ in their seed alone, under the values of the other keys. */
export function ensemblesOf<Member extends Pick<Point, "parameters">>(
  points: readonly Member[],
): { parameters: Point["parameters"]; members: Member[] }[] {
  const ensembles = new Map<string, { parameters: Point["parameters"]; members: Member[] }>();
  for (const point of points) {
    const { [SEED]: _seed, ...parameters } = point.parameters;
    const name = JSON.stringify(parameters);
    if (!ensembles.has(name)) ensembles.set(name, { parameters, members: [] });
    ensembles.get(name)?.members.push(point);
  }
  return [...ensembles.values()];
}

function checkVariations(vary: Variations): void {
  const lists = Object.entries(vary ?? {});
  if (lists.length === 0) throw inputError("--vary", "a sweep needs one, as in --vary parameters.g=10,20,50.");
  for (const [key, values] of lists) {
    if (key === "output.file")
      throw inputError(key, "a sweep names its results itself. Choose their folder with --out.");
    if (!Array.isArray(values) || values.length === 0) throw inputError(key, "needs a list of values to go through.");
  }
  const count = lists.reduce((points, [, values]) => points * values.length, 1);
  if (count > MOST_POINTS) throw inputError("--vary", `the lists give ${count} points. The most is ${MOST_POINTS}.`);
  for (const [key, values] of lists) {
    const texts = values.map(textOf).sort();
    const twice = texts.find((text, index) => text === texts[index + 1]);
    if (twice !== undefined) throw inputError(key, `the value ${twice} is listed twice. List it once.`);
  }
}

/** "g=10_intervals=64" */
function nameOf(parameters: Point["parameters"]): string {
  const keys = Object.keys(parameters).sort();
  const lastPart = (key: string): string => key.slice(key.lastIndexOf(".") + 1);
  const parts = keys.map((key) => {
    const label = keys.filter((other) => lastPart(other) === lastPart(key)).length > 1 ? key : lastPart(key);
    return `${label.replace(/[^\p{L}\p{N}_.]/gu, "")}=${spelling(textOf(parameters[key]))}`;
  });
  const name = parts.join("_");
  return Buffer.byteLength(name) > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME / 4)}~${shortHash(name)}` : name;
}

/** A value as part of a file name, on any system. Where letters are lost, a hash keeps it apart from others. */
function spelling(text: string): string {
  const plain = text
    .toLowerCase()
    .replace(/[^a-z0-9.+-]+/g, "_")
    .slice(0, LONGEST_VALUE)
    .replace(/^_|_$/g, "");
  return plain === text ? text : `${plain}~${shortHash(text)}`;
}

function shortHash(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 8);
}

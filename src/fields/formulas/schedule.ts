// Decides how often each value of a graph is computed, from what it depends on.
import type { Mesh } from "../mesh.js";
import { bottomUp, type Primitive, type Real } from "./graph.js";

const ALONG_ROW = 1;
const ACROSS_ROWS = 2;
const SCALARS = 4;
const ROW_INPUTS = 8;

/**
 * - `input`: a row that the caller passes.
 * - `constant`: one number for good.
 * - `scalar`: one number, until the program's scalars change.
 * - `row`: one number for each row, computed anew for every segment.
 * - `fixed line`: a row that serves all rows.
 * - `line`: the same, until the scalars change.
 * - `field`: stored at set-up, for each point of the mesh or each row.
 * - `point`: computed anew for every segment.
 */
export type Stage = "input" | "constant" | "scalar" | "row" | "fixed line" | "line" | "field" | "point";

/** A value, merged with all that are equal to it. */
export interface Task {
  id: number;
  node: Real;
  args: Task[];
  needs: number;
  stage: Stage;
  /** Whether a later stage or the caller reads it. Other values pass through scratch. */
  isKept: boolean;
}

/** Rough costs, in additions. */
// biome-ignore format: a table
const COSTS: Partial<Record<Primitive, number>> = {
  quotient: 3, root: 4, exp: 10, expm1: 10, log: 12, sin: 14, cos: 14, hypot: 10, atan2: 20,
};
/** What is cheaper than this is recomputed, since reading it back would compete with the field for the cache. */
const COST_OF_STORING = 5;
/** So that a long formula cannot fill the memory. */
const MOST_STORED_PARTS = 8;

function needsOf(node: Real, args: readonly Pick<Task, "needs">[], mesh: Mesh): number {
  if (typeof node === "number") return 0;
  const inSpace = mesh.rows > 1 ? ALONG_ROW | ACROSS_ROWS : ALONG_ROW;
  switch (node.kind) {
    case "coordinate":
      return node.name === mesh.axes[0].name ? ALONG_ROW : inSpace & ACROSS_ROWS;
    case "array":
      return inSpace;
    case "scalar":
      return SCALARS;
    case "row":
      return inSpace | ROW_INPUTS;
    default:
      // A copy spreads one number along the row.
      return args.reduce((needs, argument) => needs | argument.needs, node.primitive === "copy" ? ALONG_ROW : 0);
  }
}

function stageOf(node: Real, needs: number, mesh: Mesh): Stage {
  if (typeof node !== "number" && node.kind === "row") return "input";
  if (needs === 0) return "constant";
  if (!(needs & ALONG_ROW)) return needs & ACROSS_ROWS ? "row" : "scalar";
  if (mesh.rows === 1 || needs & (ACROSS_ROWS | ROW_INPUTS)) return "point";
  return needs & SCALARS ? "line" : "fixed line";
}

function describe(node: Real, args: readonly Task[]): string {
  if (typeof node === "number") return String(node);
  if (node.kind === "call") return `${node.primitive}(${args.map(({ id }) => id)})`;
  return node.kind === "array" ? `${node.array.key} ${node.part}` : Object.values(node).join(" ");
}

/** Everything at the point stage that goes into a task, itself included. */
function pointWork(task: Task): Set<Task> {
  const isPointwise = ({ stage }: Task): boolean => stage === "point";
  const found = new Set([task].filter(isPointwise));
  for (const { args } of found) for (const argument of args.filter(isPointwise)) found.add(argument);
  return found;
}

function costOf({ node }: Task): number {
  // Coordinates and arrays are copied in by scalar code.
  return typeof node !== "number" && node.kind === "call" ? (COSTS[node.primitive] ?? 1) : COST_OF_STORING;
}

/** Moves the values that never change, if they are expensive or one to a row, to the field stage. */
function storeStaticWork(tasks: readonly Task[], results: readonly Task[]): void {
  const changes = (task: Task): boolean => (task.needs & (SCALARS | ROW_INPUTS)) !== 0;
  const wanted = new Set([...results, ...tasks.filter(changes).flatMap((task) => task.args)]);
  const expensive = [...wanted]
    .filter((task) => !changes(task))
    .map((task) => [...pointWork(task)])
    .map((work) => ({ work, cost: work.reduce((cost, task) => cost + costOf(task), 0) }))
    .filter(({ cost }) => cost >= COST_OF_STORING)
    .sort((a, b) => b.cost - a.cost);
  for (const task of tasks) if (task.stage === "row" && !changes(task)) task.stage = "field";
  for (const task of expensive.slice(0, MOST_STORED_PARTS).flatMap(({ work }) => work)) task.stage = "field";
}

/** Lists the tasks so that each follows its arguments. */
export function schedule(outputs: readonly Real[], mesh: Mesh, mayStore: boolean): { tasks: Task[]; results: Task[] } {
  const merged = new Map<string, Task>();
  const taskOf = bottomUp<Task>((node, args) => {
    const key = describe(node, args);
    const needs = needsOf(node, args, mesh);
    const task = merged.get(key) ?? {
      id: merged.size,
      node,
      args,
      needs,
      stage: stageOf(node, needs, mesh),
      isKept: false,
    };
    merged.set(key, task);
    return task;
  });
  const results = outputs.map(taskOf);
  const tasks = [...merged.values()];
  if (mayStore) storeStaticWork(tasks, results);
  for (const result of results) result.isKept = true;
  for (const task of tasks) {
    for (const argument of task.args) argument.isKept ||= argument.stage !== task.stage;
  }
  return { tasks, results };
}

export function isUniform({ needs }: Pick<Task, "needs">): boolean {
  return !(needs & ALONG_ROW);
}

export function variesAlongRows(mesh: Mesh): (value: Real) => boolean {
  const visit = bottomUp<{ needs: number }>((node, args) => ({ needs: needsOf(node, args, mesh) }));
  return (value) => !isUniform(visit(value));
}

// Decides how often each value of a graph is computed, from what it depends on.

import { COMPLEX_BYTES, type Field, REAL_BYTES } from "../field.js";
import type { Mesh } from "../mesh.js";
import type { Operator } from "./graph.js";
import { argumentsOf, bottomUp, call, operandsOf, type Primitive, type Real } from "./graph.js";
import type { Opcode } from "./instructions.js";
import { type Statement, writtenBy } from "./statement.js";

const ALONG_ROW = 1;
const ACROSS_ROWS = 2;
const SCALARS = 4;
const FIELDS = 8;

/**
 * - `input`: a field, or a row that the caller passes.
 * - `constant`: one number for good.
 * - `scalar`: one number, until the program's scalars change.
 * - `row`: one number for each row, computed anew for every segment.
 * - `fixed line`: a row that serves all rows.
 * - `line`: the same, until the scalars change.
 * - `field`: stored at set-up, for each point of the mesh or each row.
 * - `point`: computed anew for every segment.
 */
export type Tier = "input" | "constant" | "scalar" | "row" | "fixed line" | "line" | "field" | "point";

/** A value, merged with all that are equal to it. An effect is scheduled as an operator that nobody reads. */
export interface Task {
  id: number;
  node: Real;
  args: Task[];
  needs: number;
  tier: Tier;
  pointBytes: number;
  /** Whether a later tier or the caller reads it. Other values pass through scratch. */
  isKept: boolean;
  /** Where it is read from or written to, if that is a field. */
  field?: Field;
}

/** Rough costs, in additions. */
// biome-ignore format: a table
const COSTS: Partial<Record<Opcode, number>> = {
  quotient: 3, root: 4, exp: 10, expm1: 10, log: 12, sin: 14, cos: 14, hypot: 10, atan2: 20,
};
/** What is cheaper than this is recomputed, since reading it back would compete with the field for the cache. */
const COST_OF_STORING = 5;
/** So that a long formula cannot fill the memory. */
const MOST_STORED_PARTS = 8;
const SPREADING: readonly Primitive[] = ["copy", "interleave"];
const FROM_COMPLEX: readonly Primitive[] = ["realPart", "imaginaryPart", "overlap", "cross"];

const primitiveOf = (node: Real): Primitive | undefined =>
  typeof node === "object" && node.kind === "call" ? node.primitive : undefined;

export function operatorOf({ node }: Pick<Task, "node">): Operator | undefined {
  if (typeof node === "object" && node.kind === "operator") return node.operator;
  const primitive = primitiveOf(node);
  if (typeof primitive !== "object") return undefined;
  return {
    rows: argumentsOf(node),
    fillsTarget: true,
    create(team) {
      const apply = primitive.create(team);
      return ({ count }, rows, _, target) => {
        apply(target, rows, count);
        return target;
      };
    },
  };
}

function canWriteTo(field: Field, task: Task): boolean {
  const operator = operatorOf(task);
  if (!operator) return primitiveOf(task.node) !== undefined;
  return operator.fillsTarget === true && !operator.reaches?.includes(field);
}

function needsOf(node: Real, args: readonly Pick<Task, "needs">[], mesh: Mesh): number {
  if (typeof node === "number") return 0;
  const inSpace = mesh.rows > 1 ? ALONG_ROW | ACROSS_ROWS : ALONG_ROW;
  switch (node.kind) {
    case "coordinate":
      return node.name === mesh.axes[0].name ? ALONG_ROW : inSpace & ACROSS_ROWS;
    case "array":
      return inSpace;
    case "scalar":
    case "setting":
      return SCALARS;
    case "call":
      return args.reduce(
        (needs, argument) => needs | argument.needs,
        SPREADING.includes(node.primitive) ? ALONG_ROW : 0,
      );
    default:
      return inSpace | FIELDS;
  }
}

function tierOf(node: Real, needs: number, mesh: Mesh): Tier {
  if (typeof node !== "number" && (node.kind === "row" || node.kind === "field")) return "input";
  if (needs === 0) return "constant";
  if (!(needs & ALONG_ROW)) return needs & ACROSS_ROWS ? "row" : "scalar";
  if (mesh.rows === 1 || needs & (ACROSS_ROWS | FIELDS)) return "point";
  return needs & SCALARS ? "line" : "fixed line";
}

function pointBytesOf(node: Real, args: readonly Task[]): number {
  if (typeof node === "number") return REAL_BYTES;
  if (node.kind === "field") return node.field.pointBytes;
  if (node.kind === "operator") return node.operator.isComplex ? COMPLEX_BYTES : REAL_BYTES;
  if (node.kind !== "call" || FROM_COMPLEX.includes(node.primitive)) return REAL_BYTES;
  return node.primitive === "interleave" ? COMPLEX_BYTES : Math.max(...args.map(({ pointBytes }) => pointBytes));
}

/** Everything at the point tier that goes into a task, itself included. */
function pointWork(task: Task): Set<Task> {
  const isPointwise = ({ tier }: Task): boolean => tier === "point";
  const found = new Set([task].filter(isPointwise));
  for (const { args } of found) for (const argument of args.filter(isPointwise)) found.add(argument);
  return found;
}

function costOf({ node }: Task): number {
  const primitive = primitiveOf(node);
  // Coordinates and arrays are copied in by scalar code.
  return typeof primitive === "string" ? (COSTS[primitive] ?? 1) : COST_OF_STORING;
}

/** Moves the values that never change, if they are expensive or one to a row, to the field tier. */
function storeStaticWork(tasks: readonly Task[], results: readonly Task[]): void {
  const changes = (task: Task): boolean => (task.needs & (SCALARS | FIELDS)) !== 0;
  const wanted = new Set([...results, ...tasks.filter(changes).flatMap((task) => task.args)]);
  const expensive = [...wanted]
    .filter((task) => !changes(task))
    .map((task) => [...pointWork(task)])
    .map((work) => ({ work, cost: work.reduce((cost, task) => cost + costOf(task), 0) }))
    .filter(({ cost }) => cost >= COST_OF_STORING)
    .sort((a, b) => b.cost - a.cost);
  for (const task of tasks) if (task.tier === "row" && !changes(task)) task.tier = "field";
  for (const task of expensive.slice(0, MOST_STORED_PARTS).flatMap(({ work }) => work)) task.tier = "field";
}

/** Lists tasks so that each follows its arguments, and the statements keep their order. */
export class Schedule {
  readonly tasks: Task[] = [];
  private readonly merged = new Map<string, Task>();
  /** For operators and fields. A field gets a new one with each change, so that no old value passes for a new one. */
  private readonly labels = new Map<object, number>();
  private labelsUsed = 0;

  constructor(private readonly mesh: Mesh) {}

  taskOf(value: Real): Task {
    return bottomUp<Task>((node, args) => this.merge(node, args))(value);
  }

  /** With a value for each point, even if they are all alike. */
  spread(task: Task): Task {
    return isUniform(task) ? this.merge(call("copy", task.node), [task]) : task;
  }

  carryOut(statement: Statement): void {
    const earlier = this.tasks.length;
    if (statement.kind === "effect") {
      const args = operandsOf(statement).map((operand) => this.taskOf(operand));
      this.append({ kind: "operator", operator: statement as unknown as Operator }, args);
    } else {
      const value = this.taskOf(statement.value);
      // The last operation can write to the field itself.
      const isOwn = value.id >= earlier && value.needs & FIELDS && canWriteTo(statement.field, value);
      const task = isOwn ? value : this.append(call("copy", value.node), [value]);
      this.forget(statement.field);
      Object.assign(task, { field: statement.field, isKept: true, tier: "point", needs: task.needs | FIELDS });
      return;
    }
    for (const field of writtenBy(statement)) this.forget(field);
  }

  finish(results: readonly Task[], mayStore: boolean): void {
    if (mayStore) storeStaticWork(this.tasks, results);
    for (const result of results) result.isKept = true;
    for (const task of this.tasks) {
      for (const argument of task.args) argument.isKept ||= argument.tier !== task.tier;
    }
  }

  private forget(field: Field): void {
    this.labels.delete(field);
    for (const [key, task] of this.merged) if (task.field === field) this.merged.delete(key);
  }

  private labelOf(thing: object): number {
    if (!this.labels.has(thing)) this.labels.set(thing, this.labelsUsed++);
    return this.labels.get(thing) as number;
  }

  private describe(node: Real, args: readonly Task[]): string {
    if (typeof node === "number") return String(node);
    const ids = args.map(({ id }) => id);
    if (node.kind === "call")
      return `${typeof node.primitive === "string" ? node.primitive : this.labelOf(node.primitive)}(${ids})`;
    if (node.kind === "field") return `field ${this.labelOf(node.field)}`;
    if (node.kind === "setting") return `setting ${this.labelOf(node.setting)}`;
    if (node.kind === "array") return `${node.array.key} ${node.part}`;
    if (node.kind !== "operator") return Object.values(node).join(" ");
    return `operator ${[node.operator, ...(node.operator.reaches ?? [])].map((thing) => this.labelOf(thing))}(${ids})`;
  }

  private merge(node: Real, args: Task[]): Task {
    const key = this.describe(node, args);
    const task = this.merged.get(key) ?? this.append(node, args);
    this.merged.set(key, task);
    return task;
  }

  private append(node: Real, given: Task[]): Task {
    const rows = operatorOf({ node })?.rows?.length ?? 0;
    const staysUniform = primitiveOf(node) !== undefined && given.every(isUniform);
    const args = given.map((task, index) => (index < rows && !staysUniform ? this.spread(task) : task));
    const needs = needsOf(node, args, this.mesh);
    const field = typeof node === "object" && node.kind === "field" ? node.field : undefined;
    const tier = tierOf(node, needs, this.mesh);
    const task = {
      id: this.tasks.length,
      node,
      args,
      needs,
      tier,
      pointBytes: pointBytesOf(node, args),
      isKept: false,
      field,
    };
    this.tasks.push(task);
    return task;
  }
}

export function isUniform({ needs }: Pick<Task, "needs">): boolean {
  return !(needs & ALONG_ROW);
}

export function variesAlongRows(mesh: Mesh): (value: Real) => boolean {
  const visit = bottomUp<{ needs: number }>((node, args) => ({ needs: needsOf(node, args, mesh) }));
  return (value) => !isUniform(visit(value));
}

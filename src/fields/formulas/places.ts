// Where the values of a schedule lie in memory.
import { type Address, CACHE_LINE } from "../../backend/memory.js";
import type { Team } from "../../parallel/team.js";
import { COMPLEX_BYTES, complexField, REAL_BYTES, realField } from "../field.js";
import { type Mesh, SEGMENT_POINTS } from "../mesh.js";
import { allocateRows } from "../slab.js";
import { isUniform, operatorOf, type Task } from "./schedule.js";

/** A value for the point (row, column) lies at `base + row * stride + column * step`. */
export interface Place {
  base: Address;
  stride: number;
  step: number;
  /** 0 if one vector serves the whole row. */
  pointBytes: number;
}

/** A value that is the same along a row fills the widest vector. */
export const UNIFORM_BYTES = CACHE_LINE;

export const addressOf = (place: Place, row: number, start: number): Address =>
  place.base + row * place.stride + start * place.step;

/** Scratch for a value at each point of a segment, and the lane that may overhang. */
export function scratchRow(team: Team, { width } = { width: SEGMENT_POINTS }, pointBytes = REAL_BYTES): Address {
  return team.scratch((Math.min(width, SEGMENT_POINTS) + 1) * pointBytes);
}

/** Whether JavaScript supplies the value, before the kernel runs the rest of its tier. */
export function isSupplied({ node }: Task, mesh: Mesh): boolean {
  if (typeof node === "number") return true;
  return node.kind === "coordinate"
    ? node.name === mesh.axes[0].name
    : node.kind !== "call" && node.kind !== "operator";
}

/** A factory. `uniforms` has UNIFORM_BYTES for each task. */
export function placeTasks(team: Team, mesh: Mesh, tasks: readonly Task[], uniforms: Address): Place[] {
  const lastReader = new Map(tasks.flatMap((task) => task.args.map((argument) => [argument, task] as const)));
  const free: Record<string, Address[]> = {};
  const freeLike = ({ tier, pointBytes }: Task): Address[] => (free[`${tier} ${pointBytes}`] ??= []);
  const isLent = (task: Task): boolean => {
    const operator = operatorOf(task);
    return operator ? !operator.fillsTarget : task.tier === "input";
  };
  const places: Place[] = [];

  function placeOf(task: Task): Partial<Place> {
    const { id, tier, isKept, pointBytes } = task;
    const isStored = isKept && tier === "field";
    if (isUniform(task)) {
      if (!isStored) return { base: uniforms + id * UNIFORM_BYTES, pointBytes: 0 };
      return { base: allocateRows(team, mesh, UNIFORM_BYTES), stride: UNIFORM_BYTES, pointBytes: 0 };
    }
    const field = isStored ? (pointBytes === COMPLEX_BYTES ? complexField : realField)(team, mesh) : task.field;
    if (field) return { base: field.address, stride: field.stride, step: pointBytes };
    if (isKept && tier.endsWith("line")) return { base: team.scratch((mesh.width + 2) * pointBytes), step: pointBytes };
    if (isLent(task)) return {};
    return { base: (isSupplied(task, mesh) ? undefined : freeLike(task).pop()) ?? scratchRow(team, mesh, pointBytes) };
  }

  for (const task of tasks) {
    for (const argument of new Set(task.args)) {
      const isSpent = !argument.isKept && !isLent(argument) && lastReader.get(argument) === task;
      if (isSpent && !isUniform(argument)) freeLike(argument).push(places[argument.id].base);
    }
    places.push({ base: 0, stride: 0, step: 0, pointBytes: task.pointBytes, ...placeOf(task) });
  }
  return places;
}

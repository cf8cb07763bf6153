// Runs a graph on segments: one kernel call for each operation, over rows of scratch that stay in the cache.
import type { Address } from "../../backend/memory.js";
import type { Team } from "../../parallel/team.js";
import { REAL_BYTES, realField } from "../field.js";
import { forEachSegment, indexOfRow, type Mesh, SEGMENT_POINTS, type Segment } from "../mesh.js";
import { call, type Real } from "./graph.js";
import { isUniform, type Stage, schedule, type Task, variesAlongRows } from "./schedule.js";

export interface Program {
  /** Besides the time, which `run` sets: the values of `scalarInput(1)` and so on. */
  scalars: number[];
  /** The addresses of `rowInput(0)` and so on, at the segment's first point. */
  rows: Address[];
  /** The address of each output. They hold until the next call, and must not be written to. */
  run(segment: Segment, t: number): readonly Address[];
}

interface Options {
  /** For formulas that are seldom evaluated: store nothing that grows with the whole mesh. */
  once?: boolean;
  /** Outputs that are the same along a row. Each comes back after the others, as the address of one number. */
  uniform?: readonly Real[];
}

/** A value for the point (row, column) lies at `base + row * stride + column * step`. */
interface Place {
  base: Address;
  stride: number;
  step: number;
  mask: number;
}

type Instruction = (row: number, start: number, count: number) => void;

const PAIR_BYTES = 2 * REAL_BYTES;

const addressOf = (place: Place, row: number, start: number): Address =>
  place.base + row * place.stride + start * place.step;

/** Scratch for one real value at each point of a segment, and the lane that may overhang. */
export function scratchRow(team: Team, { width } = { width: SEGMENT_POINTS }): Address {
  return team.scratch((Math.min(width, SEGMENT_POINTS) + 1) * REAL_BYTES);
}

function placeTasks(team: Team, mesh: Mesh, tasks: readonly Task[]): Place[] {
  const lastReader = new Map(tasks.flatMap((task) => task.args.map((argument) => [argument, task] as const)));
  const free: Partial<Record<Stage, Address[]>> = {};
  let nextPair = team.scratch(tasks.filter(isUniform).length * PAIR_BYTES) - PAIR_BYTES;
  const places: Place[] = [];
  for (const task of tasks) {
    const reusable = free[task.stage] ?? [];
    free[task.stage] = reusable;
    for (const argument of new Set(task.args)) {
      if (!argument.isKept && lastReader.get(argument) === task) reusable.push(places[argument.id].base);
    }
    const place: Place = { base: 0, stride: 0, step: 0, mask: -1 };
    if (isUniform(task)) {
      nextPair += PAIR_BYTES;
      Object.assign(place, { base: nextPair, mask: 0 });
    } else if (task.isKept && task.stage === "field") {
      const { address, stride } = realField(team, mesh);
      Object.assign(place, { base: address, stride, step: REAL_BYTES });
    } else if (task.isKept && (task.stage === "line" || task.stage === "fixed line")) {
      Object.assign(place, { base: team.scratch((mesh.width + 2) * REAL_BYTES), step: REAL_BYTES });
    } else if (task.stage !== "input") {
      place.base = reusable.pop() ?? scratchRow(team, mesh);
    }
    places.push(place);
  }
  return places;
}

function instructionFor(
  team: Team,
  mesh: Mesh,
  { id, node, args }: Task,
  places: readonly Place[],
  program: Program,
): Instruction {
  const kernels = team.kernels("formula");
  const target = places[id];
  if (typeof node === "number") return () => kernels.fill(target.base, 1, node);
  if (node.kind === "call") {
    const kernel: (...operands: number[]) => void = kernels[node.primitive];
    const [a, b = a, c = a] = args.map((argument) => places[argument.id]);
    return (row, start, count) => {
      const [first, second, third] = [addressOf(a, row, start), addressOf(b, row, start), addressOf(c, row, start)];
      kernel(addressOf(target, row, start), count, first, a.mask, second, b.mask, third, c.mask);
    };
  }
  const copying =
    (valueAt: (row: number, column: number) => number): Instruction =>
    (row, start, count) => {
      const values = team.doubles(addressOf(target, row, start), count);
      for (let index = 0; index < count; index++) values[index] = valueAt(row, start + index);
    };
  if (node.kind === "array") {
    const { values, complex } = node.array;
    return copying((row, column) => values[(row * mesh.width + column) * (complex ? 2 : 1) + node.part]);
  }
  if (node.kind === "coordinate") {
    const axis = mesh.axes.findIndex(({ name }) => name === node.name);
    const nodes = mesh.axes[axis];
    if (axis === 0) return copying((_, column) => nodes.coordinate(column));
    return (row) => kernels.fill(target.base, 1, nodes.coordinate(indexOfRow(mesh, row, axis)));
  }
  if (node.kind === "scalar") return () => kernels.fill(target.base, 1, program.scalars[node.index]);
  return () => {
    target.base = program.rows[node.index];
  };
}

function execute(instructions: readonly Instruction[], row: number, start: number, count: number): void {
  for (const instruction of instructions) instruction(row, start, count);
}

function executeOnLine(instructions: readonly Instruction[], { width }: Mesh): void {
  for (let start = 0; start < width; start += SEGMENT_POINTS) {
    execute(instructions, 0, start, Math.min(SEGMENT_POINTS, width - start));
  }
}

export function compile(
  team: Team,
  mesh: Mesh,
  outputs: readonly Real[],
  { once, uniform = [] }: Options = {},
): Program {
  const varies = variesAlongRows(mesh);
  const spread = outputs.map((output) => (varies(output) ? output : call("copy", output)));
  const { tasks, results } = schedule([...spread, ...uniform], mesh, !once);
  const places = placeTasks(team, mesh, tasks);
  const addresses = results.map(() => 0);
  const program: Program = { scalars: [0], rows: [], run };

  const instructions = (...stages: Stage[]): Instruction[] =>
    tasks
      .filter(({ stage }) => stages.includes(stage))
      .map((task) => instructionFor(team, mesh, task, places, program));
  const perScalars = instructions("scalar");
  const perRow = instructions("row");
  const perLine = instructions("line");
  const perPoint = instructions("input", "point");
  const scalarsUsed = tasks.flatMap(({ node }) =>
    typeof node !== "number" && node.kind === "scalar" ? [node.index] : [],
  );
  let scalarsSeen: number[] | undefined;
  let rowSeen = -1;

  function prepare(row: number): void {
    if (scalarsSeen === undefined) {
      execute(instructions("constant"), 0, 0, 1);
      executeOnLine(instructions("fixed line"), mesh);
    }
    let isStale = scalarsSeen === undefined;
    for (const index of scalarsUsed) isStale ||= scalarsSeen?.[index] !== program.scalars[index];
    if (isStale) {
      scalarsSeen = [...program.scalars];
      execute(perScalars, 0, 0, 1);
      if (perLine.length > 0) executeOnLine(perLine, mesh);
    }
    if (isStale || row !== rowSeen) execute(perRow, row, 0, 1);
    rowSeen = row;
  }

  function run({ row, start, count }: Segment, t: number): readonly Address[] {
    program.scalars[0] = t;
    prepare(row);
    execute(perPoint, row, start, count);
    for (let index = 0; index < results.length; index++)
      addresses[index] = addressOf(places[results[index].id], row, start);
    return addresses;
  }

  const perField = instructions("field");
  if (perField.length > 0) {
    team.setUp(() => {
      forEachSegment(team, mesh, ({ row, start, count }) => {
        prepare(row);
        execute(perField, row, start, count);
      });
    });
  }
  return program;
}

// Runs a graph on segments: one kernel call, whose operations pass over rows of scratch that stay in the cache.
import { type Address, CACHE_LINE } from "../../backend/memory.js";
import type { Team } from "../../parallel/team.js";
import { partReader } from "../../problem/input/array-values.js";
import { REAL_BYTES, realField } from "../field.js";
import { forEachSegment, type Mesh, SEGMENT_POINTS, type Segment } from "../mesh.js";
import { call, type Real } from "./graph.js";
import { createMachine, type Instruction, type Machine, type Place, type Run } from "./instructions.js";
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

/** A value that is the same along a row fills the widest vector. */
const UNIFORM_BYTES = CACHE_LINE;

const addressOf = (place: Place, row: number, start: number): Address =>
  place.base + row * place.stride + start * place.step;

/** Scratch for one real value at each point of a segment, and the lane that may overhang. */
export function scratchRow(team: Team, { width } = { width: SEGMENT_POINTS }): Address {
  return team.scratch((Math.min(width, SEGMENT_POINTS) + 1) * REAL_BYTES);
}

/** Whether JavaScript supplies the value, before the kernel runs the rest of its stage. */
function isSupplied({ node }: Task, mesh: Mesh): boolean {
  if (typeof node === "number") return true;
  return node.kind === "coordinate" ? node.name === mesh.axes[0].name : node.kind !== "call";
}

function placeTasks(team: Team, mesh: Mesh, tasks: readonly Task[]): Place[] {
  const lastReader = new Map(tasks.flatMap((task) => task.args.map((argument) => [argument, task] as const)));
  const free: Partial<Record<Stage, Address[]>> = {};
  let nextUniform = team.scratch(tasks.filter(isUniform).length * UNIFORM_BYTES) - UNIFORM_BYTES;
  const places: Place[] = [];
  for (const task of tasks) {
    const reusable = free[task.stage] ?? [];
    free[task.stage] = reusable;
    for (const argument of new Set(task.args)) {
      const isSpent = !argument.isKept && lastReader.get(argument) === task;
      if (isSpent && !isUniform(argument)) reusable.push(places[argument.id].base);
    }
    const place: Place = { base: 0, stride: 0, step: 0, isUniform: isUniform(task) };
    if (place.isUniform && task.isKept && task.stage === "field") {
      Object.assign(place, { base: team.allocate(mesh.rows * UNIFORM_BYTES), stride: UNIFORM_BYTES });
    } else if (place.isUniform) {
      nextUniform += UNIFORM_BYTES;
      place.base = nextUniform;
    } else if (task.isKept && task.stage === "field") {
      const { address, stride } = realField(team, mesh);
      Object.assign(place, { base: address, stride, step: REAL_BYTES });
    } else if (task.isKept && (task.stage === "line" || task.stage === "fixed line")) {
      Object.assign(place, { base: team.scratch((mesh.width + 2) * REAL_BYTES), step: REAL_BYTES });
    } else if (task.stage !== "input") {
      place.base = (isSupplied(task, mesh) ? undefined : reusable.pop()) ?? scratchRow(team, mesh);
    }
    places.push(place);
  }
  return places;
}

function instructionFor(team: Team, mesh: Mesh, { id: target, node, args }: Task): Instruction {
  if (typeof node === "object" && node.kind === "call")
    return { target, primitive: node.primitive, args: args.map(({ id }) => id) };
  const axis = mesh.axes.findIndex(
    ({ name }) => typeof node === "object" && node.kind === "coordinate" && name === node.name,
  );
  const { count, coordinate } = mesh.axes[axis];
  const table = team.scratch(count * REAL_BYTES);
  team.setUpAlone(() =>
    team.doubles(table, count).forEach((_, index, values) => {
      values[index] = coordinate(index);
    }),
  );
  return { target, table, count, rowsPerPoint: axis === 1 ? 1 : mesh.axes[1].count };
}

function supplierFor(
  team: Team,
  mesh: Mesh,
  { id, node }: Task,
  target: Place,
  machine: Machine,
  program: Program,
): Run {
  const { fill } = team.kernels("formula");
  const copying =
    (valueAt: (row: number, column: number) => number): Run =>
    (row, start, count) => {
      const values = team.doubles(addressOf(target, row, start), count);
      for (let index = 0; index < count; index++) values[index] = valueAt(row, start + index);
    };
  if (typeof node === "number") return () => fill(target.base, UNIFORM_BYTES / REAL_BYTES, node);
  if (node.kind === "scalar") return () => fill(target.base, UNIFORM_BYTES / REAL_BYTES, program.scalars[node.index]);
  if (node.kind === "row") return () => machine.move(id, program.rows[node.index]);
  if (node.kind !== "array") return copying((_, column) => mesh.axes[0].coordinate(column));
  const valueAt = partReader(node.array, node.part);
  return copying((row, column) => valueAt(row * mesh.width + column));
}

function runOnLine(run: Run, { width }: Mesh): void {
  for (let start = 0; start < width; start += SEGMENT_POINTS) run(0, start, Math.min(SEGMENT_POINTS, width - start));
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
  const machine = createMachine(team, places);
  const addresses = results.map(() => 0);
  const program: Program = { scalars: [0], rows: [], run };
  const isUsed = (stage: Stage): boolean => tasks.some((task) => task.stage === stage);

  function runnerOf(...stages: Stage[]): Run {
    const own = stages.flatMap((stage) => tasks.filter((task) => task.stage === stage));
    const suppliers = own
      .filter((task) => isSupplied(task, mesh))
      .map((task) => supplierFor(team, mesh, task, places[task.id], machine, program));
    const rest = machine.load(
      own.filter((task) => !isSupplied(task, mesh)).map((task) => instructionFor(team, mesh, task)),
    );
    if (suppliers.length === 0) return rest;
    return (row, start, count) => {
      for (const supply of suppliers) supply(row, start, count);
      rest(row, start, count);
    };
  }

  const [perConstant, perFixedLine] = [runnerOf("constant"), runnerOf("fixed line")];
  const [perScalars, perLine] = [runnerOf("scalar"), isUsed("line") && runnerOf("line")];
  const perSegment = runnerOf("input", "row", "point");
  const scalarsUsed = tasks.flatMap(({ node }) =>
    typeof node !== "number" && node.kind === "scalar" ? [node.index] : [],
  );
  let scalarsSeen: number[] | undefined;

  function prepare(): void {
    if (scalarsSeen === undefined) {
      perConstant(0, 0, 1);
      if (isUsed("fixed line")) runOnLine(perFixedLine, mesh);
    }
    let isStale = scalarsSeen === undefined;
    for (const index of scalarsUsed) isStale ||= scalarsSeen?.[index] !== program.scalars[index];
    if (!isStale) return;
    scalarsSeen = [...program.scalars];
    perScalars(0, 0, 1);
    if (perLine) runOnLine(perLine, mesh);
  }

  function run({ row, start, count }: Segment, t: number): readonly Address[] {
    program.scalars[0] = t;
    prepare();
    perSegment(row, start, count);
    for (let index = 0; index < results.length; index++)
      addresses[index] = addressOf(places[results[index].id], row, start);
    return addresses;
  }

  if (isUsed("field")) {
    const perField = runnerOf("field");
    team.setUp(() => {
      prepare();
      forEachSegment(team, mesh, ({ row, start, count }) => perField(row, start, count));
    });
  }
  return program;
}

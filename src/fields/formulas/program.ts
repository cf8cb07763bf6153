// Runs a graph on segments. One kernel call carries out many operations, over rows of scratch that stay in the cache.

import type { Address } from "../../backend/memory.js";
import type { Team } from "../../parallel/team.js";
import { partReader } from "../../problem/input/array-values.js";
import { REAL_BYTES } from "../field.js";
import { forEachSegment, type Mesh, SEGMENT_POINTS, type Segment } from "../mesh.js";
import type { Operator, Real } from "./graph.js";
import { createInterpreter, type Instruction, type SegmentWork } from "./instructions.js";
import { lookingAhead } from "./look-ahead.js";
import { addressOf, isSupplied, placeTasks, UNIFORM_BYTES } from "./places.js";
import { isUniform, operatorOf, Schedule, type Task, type Tier } from "./schedule.js";
import type { Statement } from "./statement.js";

export interface Program {
  /** The values of `scalarInput(0)` and so on. */
  scalars: number[];
  /** The addresses of `rowInput(0)` and so on, at the segment's first point. */
  rows: Address[];
  /** Takes note of the scalars, and of where the fields are. */
  prepare(): void;
  visit: SegmentWork;
  /** Both, with the time as the first scalar. Gives the address of each output, to be read before the next call. */
  run(segment: Segment, t: number): readonly Address[];
}

interface CompileOptions {
  /** For formulas that are seldom evaluated: store nothing that grows with the whole mesh. */
  once?: boolean;
}

const UNIFORM_NUMBERS = UNIFORM_BYTES / REAL_BYTES;

function inTurn(runs: readonly SegmentWork[]): SegmentWork {
  if (runs.length === 1) return runs[0];
  return (segment) => {
    for (let index = 0; index < runs.length; index++) runs[index](segment);
  };
}

function instructionFor(team: Team, mesh: Mesh, { id: target, node, args }: Task): Instruction {
  if (typeof node === "object" && node.kind === "call" && typeof node.primitive === "string")
    return { target, primitive: node.primitive, args: args.map(({ id }) => id) };
  const axis = mesh.axes.findIndex(
    ({ name }) => typeof node === "object" && node.kind === "coordinate" && name === node.name,
  );
  const { count, coordinate } = mesh.axes[axis];
  const table = team.scratch(count * REAL_BYTES);
  team.setUpAlone(() => team.doubles(table, count).set(Array.from({ length: count }, (_, index) => coordinate(index))));
  return { target, table, count, rowsPerPoint: axis === 1 ? 1 : mesh.axes[1].count };
}

function assemble(
  team: Team,
  mesh: Mesh,
  schedule: Schedule,
  results: readonly Task[],
  { once }: CompileOptions,
): Program {
  schedule.finish(results, !once);
  const { tasks } = schedule;
  const uniformsAt = team.scratch(tasks.length * UNIFORM_BYTES);
  const places = placeTasks(team, mesh, tasks, uniformsAt);
  const interpreter = createInterpreter(team, places);
  let uniforms: Float64Array;
  team.setUpAlone(() => {
    uniforms = team.doubles(uniformsAt, tasks.length * UNIFORM_NUMBERS);
  });

  function setUniform(id: number, value: number): void {
    for (let at = id * UNIFORM_NUMBERS; at < (id + 1) * UNIFORM_NUMBERS; at++) uniforms[at] = value;
  }

  function supplierFor({ id, node }: Task): SegmentWork {
    const copying =
      (valueAt: (row: number, column: number) => number): SegmentWork =>
      ({ row, start, count }) => {
        const values = team.doubles(addressOf(places[id], row, start), count);
        for (let index = 0; index < count; index++) values[index] = valueAt(row, start + index);
      };
    if (typeof node === "number") return () => setUniform(id, node);
    if (node.kind === "scalar") return () => setUniform(id, program.scalars[node.index]);
    if (node.kind === "setting") return () => setUniform(id, node.setting.value);
    if (node.kind === "row") return () => interpreter.move(id, program.rows[node.index]);
    if (node.kind !== "array") return copying((_, column) => mesh.axes[0].coordinate(column));
    const valueAt = partReader(node.array, node.part);
    return copying((row, column) => valueAt(row * mesh.width + column));
  }

  function callerFor(task: Task, operator: Operator): SegmentWork {
    const { id, args } = task;
    const oneVector = isUniform(task) ? { row: 0, start: 0, count: 2 * team.lanes } : undefined;
    const apply = operator.create(team, mesh);
    const count = args.length - (operator.numbers?.length ?? 0);
    const [rowPlaces, numberIds] = [
      args.slice(0, count).map((each) => places[each.id]),
      args.slice(count).map((each) => each.id),
    ];
    const [rows, numbers] = [rowPlaces.map(() => 0), numberIds.map(() => 0.5)];
    return (segment) => {
      for (let at = 0; at < count; at++) rows[at] = addressOf(rowPlaces[at], segment.row, segment.start);
      for (let at = 0; at < numbers.length; at++) numbers[at] = uniforms[numberIds[at] * UNIFORM_NUMBERS];
      const result = apply(oneVector ?? segment, rows, numbers, addressOf(places[id], segment.row, segment.start));
      if (result && !operator.fillsTarget && result !== places[id].base) interpreter.move(id, result);
    };
  }

  function runnerOf(...tiers: Tier[]): SegmentWork {
    const own = tiers.flatMap((tier) => tasks.filter((task) => task.tier === tier));
    const runs = own.filter((task) => isSupplied(task, mesh) && !task.field).map(supplierFor);
    const ahead = lookingAhead(mesh, places, own);
    const batch: Instruction[] = [];
    const endBatch = (): unknown => batch.length > 0 && runs.push(interpreter.load(batch.splice(0)));
    for (const task of own.filter((each) => !isSupplied(each, mesh))) {
      const operator = operatorOf(task);
      if (operator) {
        endBatch();
        runs.push(callerFor(task, operator));
      } else batch.push({ ...instructionFor(team, mesh, task), ahead: ahead(places[task.id].pointBytes) });
    }
    endBatch();
    return inTurn(runs);
  }

  const isUsed = (tier: Tier): boolean => tasks.some((task) => task.tier === tier);

  /** Computes the values of a tier that is uniform, and then those of a tier that is one row. */
  function updaterOf(uniform: Tier, line: Tier): () => void {
    const [onNumbers, onLine] = [runnerOf(uniform), runnerOf(line)];
    const width = isUsed(line) ? mesh.width : 0;
    const origin = { row: 0, start: 0, count: 1 };
    return () => {
      onNumbers(origin);
      for (let start = 0; start < width; start += SEGMENT_POINTS)
        onLine({ row: 0, start, count: Math.min(SEGMENT_POINTS, width - start) });
    };
  }

  const [setConstants, takeScalars] = [updaterOf("constant", "fixed line"), updaterOf("scalar", "line")];
  const scalarsUsed = tasks.flatMap(({ node }) =>
    typeof node === "object" && node.kind === "scalar" ? [node.index] : [],
  );
  const settings = tasks.flatMap(({ node }) =>
    typeof node === "object" && node.kind === "setting" ? [node.setting] : [],
  );
  const [scalarsSeen, settingsSeen] = [scalarsUsed, settings].map((list) => list.map(() => Number.NaN));
  const inFields = tasks.flatMap(({ id, field }) => (field ? [{ id, field, place: places[id] }] : []));
  const addresses = results.map(() => 0);
  let hasConstants = false;

  function prepare(): void {
    if (!hasConstants) setConstants();
    hasConstants = true;
    let isStale = false;
    for (let at = 0; at < scalarsUsed.length; at++) {
      isStale ||= scalarsSeen[at] !== program.scalars[scalarsUsed[at]];
      scalarsSeen[at] = program.scalars[scalarsUsed[at]];
    }
    for (let at = 0; at < settings.length; at++) {
      isStale ||= settingsSeen[at] !== settings[at].value;
      settingsSeen[at] = settings[at].value;
    }
    if (isStale) takeScalars();
    for (let at = 0; at < inFields.length; at++) {
      const { id, field, place } = inFields[at];
      if (place.base !== field.address) interpreter.move(id, field.address);
    }
  }

  function run(segment: Segment, t: number): readonly Address[] {
    program.scalars[0] = t;
    prepare();
    program.visit(segment);
    for (let at = 0; at < results.length; at++)
      addresses[at] = addressOf(places[results[at].id], segment.row, segment.start);
    return addresses;
  }

  const program: Program = { scalars: [0], rows: [], prepare, visit: runnerOf("input", "row", "point"), run };
  if (isUsed("field")) {
    const store = runnerOf("field");
    team.setUp(() => {
      prepare();
      forEachSegment(team, mesh, store);
    });
  }
  return program;
}

/** A factory. */
export function compile(team: Team, mesh: Mesh, outputs: readonly Real[], options: CompileOptions = {}): Program {
  const schedule = new Schedule(mesh);
  const results = outputs.map((output) => schedule.spread(schedule.taskOf(output)));
  return assemble(team, mesh, schedule, results, options);
}

/** A factory. */
export function compileStatements(
  team: Team,
  mesh: Mesh,
  statements: readonly Statement[],
  options: CompileOptions,
): Program {
  const schedule = new Schedule(mesh);
  for (const statement of statements) schedule.carryOut(statement);
  return assemble(team, mesh, schedule, [], options);
}

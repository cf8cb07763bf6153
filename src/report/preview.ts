// A picture of the potential and the initial field, before any run.
import { isComplex } from "../equation/features.js";
import { inputError } from "../errors.js";
import { complexField, rowValues } from "../fields/field.js";
import { createInitialLoader } from "../fields/fill.js";
import { startAlone } from "../parallel/team.js";
import type { RunFile } from "../problem/run-file.js";
import { isGroundState, loadRunFile, type Prepared, prepare } from "../run/prepare.js";
import type { RunOptions } from "../run/types.js";
import { type Result, rangeOn } from "../storage/read-result.js";
import { arrange, heading } from "./charts/figure.js";
import { saveStill } from "./charts/png.js";
import { sketch } from "./pictures/draw.js";
import { potentialOf } from "./pictures/potential.js";
import { checkPicture, MOST_COMPONENTS, type PictureOptions } from "./pictures/request.js";
import { Sampler } from "./pictures/sample.js";
import { finiteExtent } from "./pictures/scale.js";
import { type Subject, subjectOf } from "./pictures/subject.js";
import { viewsOf } from "./pictures/views.js";
import { FOR_PRINT } from "./plot.js";

const GAP = { x: 190, y: 120 };

/** The result that the run would have before its first step. A component with no guess is 0 in it. */
function resultAtStart({ problem, footprint: { outputMesh: mesh }, backend }: Prepared): Result {
  const { components } = problem.equation;
  const { team, fields, load } = startAlone(backend, (team) => {
    const fields = Object.fromEntries(components.map((name) => [name, complexField(team, mesh)]));
    return { fields, load: createInitialLoader(team, mesh, problem, fields) };
  });
  const t = problem.time.start;
  load(t);
  const axes = mesh.axes.map(({ name, count, coordinate }) => ({
    name,
    coordinates: new Float64Array(count).map((_, index) => coordinate(index)),
  }));
  return {
    attributes: {},
    axes,
    times: Float64Array.of(t),
    fields: components.map((name) => ({ name, complex: true })),
    diagnostics: {},
    read(field, _, selection = {}) {
      const picked = axes.map((axis) => {
        const { start, step, count } = rangeOn(axis, selection[axis.name]);
        return Array.from({ length: count }, (_, index) => start + index * step);
      });
      const [columns, rows = [0], planes = [0]] = picked;
      const values = new Float64Array(2 * columns.length * rows.length * planes.length);
      let next = 0;
      for (const row of planes.flatMap((plane) => rows.map((row) => plane * (mesh.axes[1]?.count ?? 1) + row))) {
        const line = rowValues(team, fields[field], row);
        for (const column of columns) {
          values[next++] = line[2 * column];
          values[next++] = line[2 * column + 1];
        }
      }
      const points = axes.map(({ name, coordinates }, axis) => ({
        name,
        coordinates: Float64Array.from(picked[axis], (index) => coordinates[index]),
      }));
      return { t, complex: true, axes: points, values };
    },
    close() {},
  };
}

function isZero(subject: Subject, request: PictureOptions): boolean {
  const picture = checkPicture(subject, request);
  const sampler = new Sampler(picture, FOR_PRINT.planePoints);
  return picture.fields.every((field) =>
    viewsOf(picture, 0).every((view) => finiteExtent(sampler.sample(field, 0, view).values).every((end) => end === 0)),
  );
}

function requestsFor(subject: Subject, { problem }: Prepared): [caption: string, request: PictureOptions][] {
  const potentials = subject.components.flatMap((name) => potentialOf(subject, name) ?? []);
  const hasField = subject.components.some((name) => name in problem.initial);
  const parts: [string, PictureOptions][] = [];
  if (potentials.length > 0) parts.push(["potential", { field: "potential" }]);
  if (potentials.some(isComplex))
    parts.push(["absorption (below 0) and gain", { field: "potential", quantity: "imag" }]);
  const shown = parts.filter(([, request]) => !isZero(subject, request));
  if (hasField)
    shown.push([
      "initial field",
      { field: subject.components.length > MOST_COMPONENTS ? subject.components[0] : undefined },
    ]);
  if (shown.length === 0)
    throw inputError("plot", "this file has neither a potential nor an initial field, so there is nothing to draw.");
  return shown;
}

export async function savePreview(
  path: string,
  source: string | RunFile,
  options: Pick<RunOptions, "set" | "threads" | "backend">,
): Promise<void> {
  const runFile = loadRunFile(source, options);
  const prepared = await prepare(runFile, { ...options, groundState: isGroundState(runFile) });
  const subject = subjectOf(resultAtStart(prepared), runFile, prepared.problem);
  const isPlane = subject.axes.length === 2 && subject.components.length === 1;
  const stretch =
    subject.axes.length === 1 ? ([1, 0.7] as const) : isPlane ? ([0.75, 0.75] as const) : ([1, 1] as const);
  const figures = requestsFor(subject, prepared).map(([title, request]) =>
    sketch(checkPicture(subject, request), FOR_PRINT)({ title, stretch }),
  );
  const direction = isPlane ? "x" : "y";
  await saveStill(path, () => ({ ...arrange(figures, direction, GAP[direction]), ...heading(prepared.problem.title) }));
}

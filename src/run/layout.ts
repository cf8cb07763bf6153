// How a run appears in its result file.
import { COMPLEX_BYTES, REAL_BYTES } from "../fields/field.js";
import type { Nodes } from "../fields/mesh.js";
import { describeEquation } from "../problem/describe.js";
import { labelsOf } from "../problem/labels.js";
import type { Problem } from "../problem/problem.js";
import { formatRunFile } from "../problem/run-file.js";
import type { Attributes, ResultLayout } from "../storage/store.js";
import type { Sample } from "./observer.js";
import type { Prepared } from "./prepare.js";
import type { RunRecord } from "./record.js";
import type { Row } from "./time-loop.js";
import type { Summary } from "./types.js";

function diagnostics(
  { equation }: Problem,
  { invariants, observables, maxAbs, residual }: Sample,
): Record<string, number> {
  const moduli = Object.entries(maxAbs).map(([name, value]) => [`max_abs_${name}`, value]);
  const largest = Math.max(...equation.components.map((name) => maxAbs[name]));
  return {
    ...invariants,
    max_abs: largest,
    ...Object.fromEntries(moduli),
    ...(residual !== undefined && { residual }),
    ...observables,
  };
}

/** In a ground state's diagnostics, `t` counts the iterations. */
export function diagnosticRow(problem: Problem, columns: readonly string[], { step, t, sample }: Row): number[] {
  const values = { ...diagnostics(problem, sample), t: problem.time.kind === "ground-state" ? step : t };
  return columns.map((column) => values[column as keyof typeof values]);
}

/** In shared memory, so that the writer needs no copy of a long axis. */
function coordinatesOf({ count, coordinate }: Nodes): Float64Array {
  const coordinates = new Float64Array(new SharedArrayBuffer(count * REAL_BYTES));
  for (let index = 0; index < count; index++) coordinates[index] = coordinate(index);
  return coordinates;
}

export function resultLayout({ problem, footprint, scheme, runFile, threads }: Prepared, first: Sample): ResultLayout {
  return {
    axes: footprint.outputMesh.axes.map((nodes) => ({
      name: nodes.name,
      coordinates: coordinatesOf(nodes),
    })),
    fields: Object.entries(footprint.outputs).map(([name, field]) => ({
      name,
      complex: field.pointBytes === COMPLEX_BYTES,
    })),
    diagnostics: ["t", ...Object.keys(diagnostics(problem, first))],
    thinning: problem.output.thinning,
    labels: labelsOf(runFile),
    attributes: {
      status: "running",
      title: problem.title,
      equation: describeEquation(problem),
      run_file: formatRunFile(runFile),
      scheme: scheme.name,
      threads,
    },
  };
}

export function closingAttributes(summary: Summary, seconds: RunRecord["seconds"], failure = ""): Attributes {
  const timings = Object.entries(seconds).map(([name, value]) => [`seconds_${name}`, value]);
  return {
    status: summary.status,
    steps: summary.steps,
    ...Object.fromEntries(timings),
    ...(summary.energies && { energies: JSON.stringify(summary.energies) }),
    ...(summary.starts && { starts: JSON.stringify(summary.starts) }),
    warnings: summary.warnings.join("\n"),
    failure,
  };
}

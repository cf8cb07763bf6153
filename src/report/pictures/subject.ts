// A result, with what its run file adds for pictures.
import { parse } from "smol-toml";
import { messageOf } from "../../errors.js";
import { type Labels, labelsOf } from "../../problem/labels.js";
import type { Problem } from "../../problem/problem.js";
import type { RunFile } from "../../problem/run-file.js";
import { openResult, type Result } from "../../storage/read-result.js";

export interface Subject extends Result {
  /** In the order of the run file. */
  components: readonly string[];
  observables: readonly string[];
  labels: Labels;
  isGroundState: boolean;
  /** Of several stationary states. */
  energies?: readonly number[];
  /** A fibre's carrier, in nm. */
  wavelength?: number;
  /** Without its initial fields. */
  problem?: Problem;
  /** Why there is no problem, if the pictures lack something for it. */
  unknownPotential?: string;
}

/** A user may have edited any attribute. */
function parsed<Value>(text: unknown, read: (text: string) => unknown): Value | undefined {
  try {
    return read(String(text)) as Value;
  } catch {
    return undefined;
  }
}

/** HDF5 lists them by name. */
function inDeclaredOrder(fields: Result["fields"], { equation, fields: declared }: Partial<RunFile>): Result["fields"] {
  const order = [equation?.components ?? [], Object.keys(declared ?? {})].flat();
  const rank = ({ name }: { name: string }): number => (order.includes(name) ? order.indexOf(name) : order.length);
  return fields.toSorted((a, b) => Number(b.complex) - Number(a.complex) || rank(a) - rank(b));
}

export function subjectOf(result: Result, runFile: Partial<RunFile>, problem?: Problem): Subject {
  const fields = inDeclaredOrder(result.fields, runFile);
  const carrier = (runFile.fibre ?? runFile.fiber)?.wavelength;
  const energies = parsed<unknown>(result.attributes.energies, JSON.parse);
  return {
    ...result,
    fields,
    components: fields.filter(({ complex }) => complex).map(({ name }) => name),
    observables: Object.keys(runFile.observables ?? {}).filter((name) => Object.hasOwn(result.diagnostics, name)),
    labels: labelsOf(runFile),
    isGroundState: result.attributes.scheme === "ground-state",
    ...(Array.isArray(energies) && energies.length === result.times.length && { energies }),
    wavelength: problem?.equation.fibre?.wavelength ?? (typeof carrier === "number" ? carrier : undefined),
    problem,
  };
}

/** Input files may have changed or gone since the run, so their values are taken from the checkpoint. */
async function problemOf(path: string, runFile: RunFile, groundState: boolean): Promise<Problem> {
  const { resolveProblem } = await import("../../problem/resolve.js");
  return resolveProblem(runFile, { groundState, resumed: {} }).catch(async () => {
    const { storedProblem } = await import("../../run/resume.js");
    return storedProblem(path);
  });
}

export async function openSubject(path: string): Promise<Subject> {
  const result = await openResult(path);
  const runFile = parsed<RunFile>(result.attributes.run_file, parse);
  const subject = subjectOf(result, runFile ?? {});
  if (!runFile) return subject;
  try {
    return subjectOf(result, runFile, await problemOf(path, runFile, subject.isGroundState));
  } catch (error) {
    return { ...subject, ...(runFile.equation?.potential !== undefined && { unknownPotential: messageOf(error) }) };
  }
}

// A run whose result would replace a file that it reads, as when it starts from the ground state of the same run file.
import { inputError } from "../errors.js";
import { anchorInputPaths } from "../problem/read-run-file.js";
import type { RunFile } from "../problem/run-file.js";
import { unusedPath } from "../storage/paths.js";
import { fileIdentity, realPath } from "../storage/real-path.js";

/** The identities of the files that these runs read. */
function inputFiles(runFiles: readonly RunFile[]): Set<string | undefined> {
  const files = new Set<string>();
  for (const runFile of runFiles) {
    anchorInputPaths({ ...runFile }, (file) => {
      files.add(file);
      return file;
    });
  }
  return new Set([...files].flatMap((file) => fileIdentity(file) ?? []));
}

/** For a sweep, whose points read their inputs only when their turn comes. */
export function refuseOwnInputs(runFiles: readonly RunFile[], outputs: readonly string[]): void {
  const inputs = inputFiles(runFiles);
  const own = inputs.size > 0 && outputs.find((output) => inputs.has(fileIdentity(output)));
  if (own) throw inputError(own, "is an input of this sweep, and one of its results; name another folder with --out");
}

export interface KeptInput {
  /** The name that the input is to take. */
  keepAs: string;
  /** It reads the input under that name, so that the copy in the result runs again. */
  runFile: RunFile;
  notice: string;
}

/** Absent if the result replaces no input. Refuses without `force`. */
export function keepOwnInput(
  source: string | RunFile,
  runFile: RunFile,
  output: string,
  force: boolean | undefined,
): KeptInput | undefined {
  const identity = fileIdentity(output);
  if (identity === undefined) return undefined;
  const isRunFile = typeof source === "string" && fileIdentity(source) === identity;
  if (!isRunFile && !inputFiles([runFile]).has(identity)) return undefined;
  if (!force) {
    throw inputError(output, "is an input of this run, so it cannot also be its result; name another file with --out");
  }
  const keepAs = unusedPath(realPath(output), "input");
  const changed = structuredClone(runFile);
  anchorInputPaths({ ...changed }, (file) => (fileIdentity(file) === identity ? keepAs : file));
  const notice = `${output} is an input of this run as well as its result, so the input is kept as ${keepAs}. Use that name to start from it again.`;
  return { keepAs, runFile: changed, notice };
}

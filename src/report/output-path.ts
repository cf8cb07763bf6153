import { extname } from "node:path";
import { inputError } from "../errors.js";
import { realPath } from "../storage/real-path.js";

/** Beside the result by default. Demanding the extension also keeps a slip from replacing a result or a run file. */
export function outputPath(resultPath: string, out: string | undefined, extension: string, suffix = ""): string {
  const stem = resultPath.slice(0, resultPath.length - extname(resultPath).length);
  const path = out ?? stem + suffix + extension;
  if (extname(path).toLowerCase() !== extension) throw inputError("out", `"${path}" must end in ${extension}.`);
  if (realPath(path) === realPath(resultPath))
    throw inputError("out", `"${path}" is the result itself. Choose another name.`);
  return path;
}

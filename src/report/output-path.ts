import { extname } from "node:path";
import { inputError } from "../errors.js";
import { realPath } from "../storage/real-path.js";

/** Demanding an extension also keeps a slip from replacing a result or a run file. Gives the one that it has. */
export function requireExtension(key: string, path: string, extensions: readonly string[]): string {
  const extension = extname(path).toLowerCase();
  if (extensions.includes(extension)) return extension;
  throw inputError(key, `"${path}" must end in ${extensions.join(", ").replace(/, (?=[^,]*$)/, " or ")}.`);
}

/** By default beside the result, with the first of the extensions. */
export function outputPath(
  resultPath: string,
  out: string | undefined,
  extensions: readonly string[],
  suffix = "",
): string {
  const stem = resultPath.slice(0, resultPath.length - extname(resultPath).length);
  const path = out ?? stem + suffix + extensions[0];
  requireExtension("out", path, extensions);
  if (realPath(path) === realPath(resultPath))
    throw inputError("out", `"${path}" is the result itself. Choose another name.`);
  return path;
}

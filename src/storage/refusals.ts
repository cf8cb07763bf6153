// Why a run cannot go on in its result, and how else it can.
import { inputError, type PsigridError } from "../errors.js";
import { shellQuote } from "../shell.js";
import { unusedPath } from "./paths.js";

export function cannotResume(path: string, cause: string, otherFix = ""): PsigridError {
  const command = `psigrid resume ${shellQuote(path)} --out ${shellQuote(unusedPath(path, "continued"))}`;
  return inputError(path, `${cause}. Nothing was changed.${otherFix}\nTo go on in a new file: ${command}`);
}

/** For what follows the checkpoint, which the run can compute again. */
export function cannotReplace(path: string, cause: string): PsigridError {
  const command = `psigrid resume ${shellQuote(path)} --force`;
  return cannotResume(path, cause, `\nTo replace what follows the checkpoint, and keep all else: ${command}`);
}

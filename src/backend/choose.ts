import { inputError, messageOf } from "../errors.js";
import { BACKENDS, type Backend, type BackendChoice, NATIVE_BACKENDS, WASM } from "./backend.js";
import { buildNative } from "./build.js";
import { processorRuns } from "./processor.js";

/** The back end asked for, or else that of PSIGRID_BACKEND, or else the widest that can be had. */
export async function chooseBackend(asked?: BackendChoice): Promise<Backend> {
  const key = asked === undefined ? "PSIGRID_BACKEND" : "--backend";
  const choice = asked ?? (process.env.PSIGRID_BACKEND || "auto");
  if (choice === "auto") return buildNative(NATIVE_BACKENDS.find(processorRuns) ?? "native128").catch(() => WASM);
  const name = BACKENDS.find((each) => each === choice);
  if (!name) throw inputError(key, `must be auto or one of ${BACKENDS.join(", ")}, not "${choice}".`);
  if (name === "wasm") return WASM;
  if (!processorRuns(name)) throw inputError(key, `this processor cannot run ${name}. Use auto.`);
  return buildNative(name).catch((error: unknown) => {
    throw inputError(key, `${name} could not be built (${messageOf(error)}). Install g++ or clang++, or use auto.`);
  });
}

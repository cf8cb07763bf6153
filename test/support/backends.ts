import { askedBackend, chooseBackend } from "../../src/backend/choose.js";
import { findCompilers } from "../../src/backend/compiler.js";
import { backendsHere } from "../../src/backend/processor.js";
import { need } from "./tools.js";

const asked = askedBackend(undefined);
const isWanted = (name) => name !== "wasm" && (asked === "auto" || asked === name) && findCompilers().length > 0;

/** WebAssembly, and then each native back end that this processor runs: or only the one that PSIGRID_BACKEND names. */
export const BACKENDS_HERE = ["wasm", ...backendsHere().filter(isWanted)];

// Now, so that no test's time limit has to cover a build.
for (const name of BACKENDS_HERE) await chooseBackend(name);

export function needNative(context) {
  need(context, BACKENDS_HERE.length > 1, "a C++ compiler, and a native back end");
}

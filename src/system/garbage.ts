// V8 does not count shared memory as a reason to collect garbage, so that of finished runs would pile up.
import { createRequire } from "node:module";

/** V8 collects after about as much of the memory that it does count. */
const MOST_GARBAGE_BYTES = 32 << 20;

let collect: (() => void) | undefined = globalThis.gc;
let garbageBytes = 0;

export function collectGarbage(): void {
  if (!collect) {
    // Not imported above, where every thread would pay for them.
    const require = createRequire(import.meta.url);
    const { setFlagsFromString }: typeof import("node:v8") = require("node:v8");
    const { runInNewContext }: typeof import("node:vm") = require("node:vm");
    // The function appears only in contexts that are made while the flag is set.
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("gc") as () => void;
    setFlagsFromString("--no-expose-gc");
  }
  garbageBytes = 0;
  collect();
  // A collection frees buffers in the background. The next one waits for that.
  collect();
}

/** Says that shared memory is out of use once the present task ends. */
export function discardShared(bytes: number): void {
  garbageBytes += bytes;
  if (garbageBytes < MOST_GARBAGE_BYTES) return;
  garbageBytes = 0;
  setTimeout(collectGarbage).unref();
}

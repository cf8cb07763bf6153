import { setFlagsFromString } from "node:v8";

/** How much a function runs before V8 11 optimises it. Later versions wait longer by themselves. */
const USUAL_BUDGET = 1_800_000;
const LONG_BUDGET = 40_000_000;

/** Keeps V8 from spending a tenth of a second on optimising HDF5's start-up code, which runs once. */
export function instantiateUnhurried(binary: BufferSource, imports: WebAssembly.Imports): object {
  const setBudget = (budget: number): void => {
    if (process.versions.v8.startsWith("11.")) setFlagsFromString(`--wasm-tiering-budget=${budget}`);
  };
  setBudget(LONG_BUDGET);
  let module: WebAssembly.Module;
  try {
    module = new WebAssembly.Module(binary);
  } finally {
    // While a flag is changed, every thread refuses cached bytecode, even that of Node's own modules.
    setBudget(USUAL_BUDGET);
  }
  return { module, instance: new WebAssembly.Instance(module, imports) };
}

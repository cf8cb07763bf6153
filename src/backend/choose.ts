import { inputError, messageOf } from "../errors.js";
import { BACKENDS, type Backend, type BackendChoice, type NativeName, WASM } from "./backend.js";
import { buildNative, cachedNative } from "./build.js";
import { backendsHere } from "./processor.js";

const keyOf = (asked: BackendChoice | undefined): string => (asked === undefined ? "PSIGRID_BACKEND" : "--backend");

/** On standard error. It is about the installation, so it is no warning of a run. */
function note(line: string): void {
  console.error(line);
}

/** The choice that was made, or else that of PSIGRID_BACKEND, or else `auto`. */
export function askedBackend(asked: BackendChoice | undefined): BackendChoice {
  const text = asked ?? (process.env.PSIGRID_BACKEND || "auto");
  const choice = (["auto", ...BACKENDS] as const).find((each) => each === String(text).toLowerCase());
  if (!choice) throw inputError(keyOf(asked), `must be auto or one of ${BACKENDS.join(", ")}, not "${text}".`);
  return choice;
}

async function native(name: NativeName, isInsistent: boolean): Promise<Backend> {
  const onCompile = (): void => note(`Compiling the ${name} kernels. This is done once, and takes under a minute.`);
  return cachedNative(name) ?? buildNative(name, { isInsistent, onCompile });
}

async function widest(): Promise<Backend> {
  const [first, ...narrower] = backendsHere().filter((name) => name !== "wasm");
  try {
    return await native(first, false);
  } catch (error) {
    // A cluster's node without a compiler may find what an older machine has built.
    const backend = narrower.map(cachedNative).find(Boolean) ?? WASM;
    const gain =
      backend === WASM
        ? "WebAssembly. With a working C++ compiler (g++ or clang++), steps are up to 3 times as fast and grids can pass 4 GiB"
        : `${backend.name}. With a working C++ compiler (g++ or clang++), the wider ${first} is faster`;
    note(`Running on ${gain}. Here, ${messageOf(error)}.`);
    return backend;
  }
}

async function resolveChoice(choice: BackendChoice, key: string): Promise<Backend> {
  if (choice === "auto") return widest();
  if (choice === "wasm") return WASM;
  const here = backendsHere();
  if (!here.includes(choice)) {
    throw inputError(key, `this processor cannot run ${choice}. Use auto, or one of ${here.join(", ")}.`);
  }
  return native(choice, true).catch((error: unknown) => {
    throw inputError(
      key,
      `${choice} cannot be built: ${messageOf(error)}. Install g++ or clang++, or name a working compiler in CXX; or use auto, which needs none.`,
    );
  });
}

/** So a process builds once and says so once, however many runs it makes, and also if they start together. */
const chosen = new Map<string, Promise<Backend>>();

/** The kernels for a choice, ready to load. They are built if need be. */
export async function chooseBackend(asked?: BackendChoice): Promise<Backend> {
  const choice = askedBackend(asked);
  const situation = JSON.stringify([choice, process.env.CXX, process.env.PSIGRID_CACHE]);
  const backend = chosen.get(situation) ?? resolveChoice(choice, keyOf(asked));
  chosen.set(situation, backend);
  backend.catch(() => chosen.delete(situation));
  return backend;
}

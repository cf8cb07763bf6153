// Compiles the generated C++ to addons, on first need, into a cache that is keyed by the source.
import { rmSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { messageOf } from "../errors.js";
import { packagePath } from "../installation.js";
import { availableCores } from "../system/cores.js";
import { loadAddon } from "./addon.js";
import { LANES, type NativeBackend, type NativeName } from "./backend.js";
import {
  cachedAddons,
  noCacheCause,
  partialPath,
  publish,
  rememberedFailure,
  rememberFailure,
  shortHash,
  writableFolder,
} from "./cache.js";
import { type Compiler, findCompilers, Interrupted, namedCompiler, runProgram } from "./compiler.js";
import { ADDON_KEYS } from "./kernels.generated.js";
import { processorFlags } from "./processor.js";

// No contraction and no vectoriser, either of which could fuse a product into a sum and so change the last bit.
const FLAGS = `-std=c++17 -O2 -ffp-contract=off -fno-tree-vectorize -fno-math-errno -fno-strict-aliasing -fwrapv
  -fno-exceptions -fno-rtti -fvisibility=hidden -shared -fPIC -w`.split(/\s+/);

export const LINKING = process.platform === "darwin" ? ["-undefined", "dynamic_lookup"] : [];

function flagsFor(name: NativeName): string[] {
  return [...FLAGS, ...LINKING, ...processorFlags(name), `-DPSIGRID_LANES=${LANES[name]}`];
}

const PATIENCE_SECONDS = { answer: 20, compile: 300 };
/** A failure that comes quicker than this is not remembered, so that a mended compiler is noticed at once. */
const QUICK_FAILURE_MILLISECONDS = 2000;
const TRIAL_LOAD = `const addon = { exports: {} }; process.dlopen(addon, process.argv[1]); addon.exports[process.argv[2]].length`;

const FOLDERS = Object.keys(ADDON_KEYS);
const sourceOf = (folder: string): string => packagePath(`dist/kernels/${folder}.cpp`);

/** An addon's name tells what it was made from, and then by which CXX. */
function sourceStem(name: NativeName, folder: string): string {
  const inputs = [ADDON_KEYS[folder], process.platform, process.arch, ...flagsFor(name)];
  return `${name}-${folder}-${shortHash(inputs.join(" "))}`;
}

function fullStem(name: NativeName, folder: string): string {
  return `${sourceStem(name, folder)}-${shortHash(namedCompiler() ?? "")}`;
}

/** One that was built on another machine may need newer libraries than this one has. */
function loads(addon: string): boolean {
  try {
    loadAddon(addon);
    return true;
  } catch {
    return false;
  }
}

/** Without CXX, any compiler's work will do: a job often lacks the variables of the shell that installed. */
function cachedAddon(name: NativeName, folder: string): string | undefined {
  const own = cachedAddons(fullStem(name, folder)).find(loads);
  return own ?? (namedCompiler() ? undefined : cachedAddons(sourceStem(name, folder)).find(loads));
}

export function cachedNative(name: NativeName): NativeBackend | undefined {
  const addons: Record<string, string> = {};
  for (const folder of FOLDERS) {
    const addon = cachedAddon(name, folder);
    if (!addon) return undefined;
    addons[folder] = addon;
  }
  return { name, addons };
}

/** Gives the path of the addon, which has the export `proof`. */
export async function compileAddon(
  command: readonly string[],
  cache: string,
  stem: string,
  proof: string,
): Promise<string> {
  const headers: string = createRequire(import.meta.url)("node-api-headers").include_dir;
  const partial = partialPath(cache);
  try {
    await runProgram([...command, "-I", headers, "-o", partial], PATIENCE_SECONDS.compile);
    // In another process, which it is free to crash.
    await runProgram([process.execPath, "--eval", TRIAL_LOAD, partial, proof], PATIENCE_SECONDS.answer).catch(
      (error) => {
        throw error instanceof Interrupted
          ? error
          : new Error(`what it wrote does not load: ${messageOf(error).replace(`Error: ${partial}: `, "")}`);
      },
    );
    return publish(partial, stem);
  } finally {
    rmSync(partial, { force: true });
  }
}

/** One compiler on each core, the longest sources first. What a racing build has finished is not done again. */
async function compileMissing(compiler: Compiler, name: NativeName, cache: string): Promise<void> {
  const queue = FOLDERS.toSorted((a, b) => statSync(sourceOf(a)).size - statSync(sourceOf(b)).size);
  const failures: unknown[] = [];
  async function work(): Promise<void> {
    for (let folder = queue.pop(); folder && failures.length === 0; folder = queue.pop()) {
      const command = [...compiler.command, ...flagsFor(name), sourceOf(folder)];
      if (!cachedAddon(name, folder))
        await compileAddon(command, cache, fullStem(name, folder), "bind").catch((error) => failures.push(error));
    }
  }
  await Promise.all(Array.from({ length: availableCores() }, work));
  if (failures.length > 0) throw failures[0];
}

interface BuildOptions {
  /** Try even a compiler that failed a short while ago. */
  isInsistent: boolean;
  /** Called at most once, and only if a compiler answers. */
  onCompile(): void;
}

/** Tries each compiler in turn. Rejects with the cause, as a clause. */
export async function buildNative(name: NativeName, { isInsistent, onCompile }: BuildOptions): Promise<NativeBackend> {
  const compilers = findCompilers();
  if (compilers.length === 0) {
    throw new Error(
      namedCompiler() ? `CXX is ${JSON.stringify(namedCompiler())}, which is not found` : "none is on the PATH",
    );
  }
  const cache = writableFolder();
  if (!cache) throw new Error(noCacheCause());

  const causes: string[] = [];
  let isAnnounced = false;
  for (const compiler of compilers) {
    const key = shortHash([compiler.identity, ...FOLDERS.map((folder) => fullStem(name, folder))].join(" "));
    const failed = `${compiler.command.join(" ")} failed`;
    const earlier = isInsistent ? undefined : rememberedFailure(cache, key);
    if (earlier !== undefined) {
      causes.push(`${failed} earlier (${earlier}; --backend ${name} tries it again)`);
      continue;
    }
    const began = performance.now();
    try {
      // Checking an empty source finds most broken compilers at once.
      await runProgram(
        [...compiler.command, ...flagsFor(name), "-fsyntax-only", "-x", "c++", "-"],
        PATIENCE_SECONDS.answer,
      );
      if (!isAnnounced) onCompile();
      isAnnounced = true;
      await compileMissing(compiler, name, cache);
      const backend = cachedNative(name);
      if (backend) return backend;
      throw new Error("what it wrote does not load in this process");
    } catch (error) {
      causes.push(`${failed} (${messageOf(error)})`);
      if (error instanceof Interrupted) break;
      if (performance.now() - began > QUICK_FAILURE_MILLISECONDS) rememberFailure(cache, key, messageOf(error));
    }
  }
  throw new Error(causes.join(", and "));
}

// The addon that calls the system's MPI. It is built with mpicc on first need, into the kernels' cache.
import { readFileSync } from "node:fs";
import { constants } from "node:os";
import { inputError, messageOf } from "../errors.js";
import { packagePath } from "../installation.js";
import { loadAddon } from "./addon.js";
import { compileAddon, LINKING } from "./build.js";
import { cachedAddons, noCacheCause, shortHash, writableFolder } from "./cache.js";
import { findMpiCompiler } from "./compiler.js";

/** The flag on which a team gives up, and the seconds for which it polls before it naps. */
export type Waiting = [aborted: Int32Array, eagerSeconds: number];

/** What workers/mpi/mpi.c exports. */
export interface Mpi {
  /** Fills in the rank and the number of ranks. False if this MPI allows no calls from threads. */
  start(found: Int32Array): boolean;
  /** For a team, once all ranks are known to call it. Fills in where each rank of this host has `bytes` that the others reach. */
  share(memory: Uint8Array, bytes: number, addresses: Float64Array): void;
  /** For a team. `plan` has, for each rank, the address and the bytes to send, and those to receive. False if it gave up. */
  exchange(memory: Uint8Array, plan: Float64Array, ...waiting: Waiting): boolean;
  /** For a team. Each value becomes the bitwise OR of those on all ranks. False if it gave up. */
  pool(values: Float64Array, ...waiting: Waiting): boolean;
  /** For the main thread, like all below. The message is under way until `isPosting` is false. */
  post(rank: number, message: Uint8Array): void;
  isPosting(): boolean;
  receive(): Buffer | undefined;
  /** Whether no team has given up, so that MPI can finish in good order. */
  isSound(): boolean;
  finish(): void;
  endJob(exitCode: number): void;
}

/** An MPI's plug-ins may look for its symbols in the whole process. */
export const loadMpi = (addon: string): Mpi =>
  loadAddon(addon, constants.dlopen.RTLD_NOW | constants.dlopen.RTLD_GLOBAL);

function loads(addon: string): boolean {
  try {
    loadMpi(addon);
    return true;
  } catch {
    return false;
  }
}

/** The addon's path. Throws an `inputError` if there is no MPI. */
export async function mpiAddon(): Promise<string> {
  const source = packagePath("dist/kernels/mpi.c");
  const compiler = findMpiCompiler();
  const stem = `mpi-${shortHash(`${readFileSync(source)} ${process.platform} ${process.arch}`)}`;
  const ownStem = `${stem}-${shortHash(compiler?.identity ?? "")}`;
  // A cluster's nodes often have the library but no compiler, and take what was built on another.
  const cached = cachedAddons(compiler ? ownStem : stem).find(loads);
  if (cached) return cached;

  const refuse = (cause: string): Error =>
    inputError(
      "--mpi",
      `${cause}. Install MPI (on Debian, openmpi-bin and libopenmpi-dev) or load its module, or name its compiler in MPICC; or leave out --mpi.`,
    );
  if (!compiler)
    throw refuse(
      process.env.MPICC
        ? `MPICC is ${JSON.stringify(process.env.MPICC)}, which is not found`
        : "there is no mpicc on the PATH",
    );
  const cache = writableFolder();
  if (!cache) throw inputError("--mpi", `${noCacheCause()}.`);
  const command = [...compiler.command, "-O2", "-shared", "-fPIC", "-pthread", "-w", ...LINKING, source];
  return compileAddon(command, cache, ownStem, "start").catch((error: unknown) => {
    throw refuse(`${compiler.command.join(" ")} failed (${messageOf(error)})`);
  });
}

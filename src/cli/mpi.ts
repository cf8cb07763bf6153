// MPI starts before the command line is parsed, so that only the first rank finds fault with it.
import type { BackendChoice } from "../backend/backend.js";
import type { FirstRank, MpiJob } from "../run/mpi/first-rank.js";

let first: FirstRank | undefined;

/** False on the ranks that only serve the first. */
export async function joinRanks(): Promise<boolean> {
  first = await (await import("../run/mpi/start.js")).startMpi();
  return first !== undefined;
}

/** Nothing without `--mpi`. */
export async function ranksFor(backend: BackendChoice | undefined): Promise<MpiJob | undefined> {
  return first?.survey((await import("../backend/choose.js")).askedBackend(backend));
}

export async function dismissRanks(): Promise<void> {
  await first?.dismiss(Number(process.exitCode ?? 0));
}

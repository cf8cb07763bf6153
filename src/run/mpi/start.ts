import { loadMpi, mpiAddon } from "../../backend/mpi.js";
import { inputError } from "../../errors.js";
import { FirstRank } from "./first-rank.js";
import { OtherRank } from "./other-rank.js";
import { STOP_SIGNALS } from "./protocol.js";

/** Where launchers say how many processes they have started. */
const LAUNCHED = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];

/** Joins the job. Every rank but the first gets nothing, and serves the first until it is dismissed. */
export async function startMpi(): Promise<FirstRank | undefined> {
  const addon = await mpiAddon();
  const mpi = loadMpi(addon);
  const found = new Int32Array(2);
  const takesThreads = mpi.start(found);
  const [rank, count] = found;
  const launched = Number(LAUNCHED.map((name) => process.env[name]).find(Boolean) ?? count);
  const fault = !takesThreads
    ? "this MPI takes no calls from threads. Use one with MPI_THREAD_SERIALIZED."
    : count === 1 && launched > 1
      ? `${launched} processes were started, but MPI sees this one alone. Use the mpirun that goes with mpicc, or srun --mpi=pmix.`
      : undefined;
  if (fault) {
    mpi.finish();
    throw inputError("--mpi", fault);
  }
  if (rank > 0) return void new OtherRank(mpi, { rank, count, addon });
  for (const name of STOP_SIGNALS) process.on(name, () => process.emit("SIGTERM", "SIGTERM"));
  return new FirstRank(mpi, { rank, count, addon });
}

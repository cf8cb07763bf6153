// Starts the threads that a staffing names.
import type { BackendName } from "../backend/backend.js";
import { createMemory } from "../backend/memory.js";
import { packagePath } from "../installation.js";
import { callingThread, Dispatcher, type Threads, workerThreads } from "../parallel/dispatcher.js";
import { host } from "../parallel/host.js";
import type { RankPlace } from "../parallel/ranks.js";
import { sizingTeam } from "../parallel/team.js";
import { createHosted, type Job } from "./hosted.js";
import { JobDispatcher } from "./mpi/job-dispatcher.js";
import type { Staffing } from "./threads.js";
import type { TimeLoop } from "./time-loop.js";

export const startWorkers = (threads: number): Promise<Threads<Job>> =>
  workerThreads(packagePath("dist/workers/solver.cjs"), threads);

export function bytesFor(job: Job, threads: number, backend: BackendName, place?: RankPlace): number {
  const team = sizingTeam(threads, backend, place);
  createHosted(team, job);
  return team.allocatedBytes;
}

export async function startDispatcher<Hosted = TimeLoop>(
  { threads, onWorkers, backend, ranks }: Staffing,
  bytes: number,
  stagingBytes = 0,
): Promise<Dispatcher<Job, Hosted>> {
  const memory = createMemory(backend, bytes, stagingBytes);
  const pool = onWorkers ? await startWorkers(threads) : callingThread(host(createHosted));
  if (!ranks || !("first" in ranks)) return new Dispatcher(pool, memory);
  return new JobDispatcher(pool, memory, ranks.first, {
    threads,
    cores: ranks.cores,
    backend: ranks.backend,
    stagingBytes,
  });
}

/** Starts a team for one job, and ends it afterwards. Ranks that are only imagined leave the whole job to this process. */
export async function withTeam<Hosted, Value>(
  staffing: Staffing,
  job: Job,
  use: (dispatcher: Dispatcher<Job, Hosted>) => Promise<Value>,
): Promise<Value> {
  const { threads, backend, ranks } = staffing;
  const place = ranks && "first" in ranks ? ranks.first.place : undefined;
  const dispatcher = await startDispatcher<Hosted>(staffing, bytesFor(job, threads, backend.name, place));
  try {
    await dispatcher.join(job);
    return await use(dispatcher);
  } finally {
    await dispatcher.close();
  }
}

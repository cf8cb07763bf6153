import { existsSync, rmSync } from "node:fs";
import { join, parse } from "node:path";
import type { BackendChoice, BackendName } from "../../backend/backend.js";
import { askedBackend, chooseBackend } from "../../backend/choose.js";
import { backendsHere } from "../../backend/processor.js";
import { inputError, PsigridError } from "../../errors.js";
import type { RunFile } from "../../problem/run-file.js";
import { checkOnGrid } from "../../run/check.js";
import { refuseOwnInputs } from "../../run/own-input.js";
import { diskBytes, isGroundState, loadRunFile, prepare } from "../../run/prepare.js";
import { checkDurations } from "../../run/run.js";
import { writeError } from "../../storage/disk.js";
import { acquireLock, isLocked } from "../../storage/lock.js";
import { freeDiskBytes, removeResult } from "../../storage/paths.js";
import { realPath } from "../../storage/real-path.js";
import { formatBytes } from "../../units.js";
import { refuseUnknownFigure } from "./columns.js";
import { indexPaths, saveDigests, saveIndex } from "./index-files.js";
import { type QueuedPoint, runLocally } from "./local.js";
import { describePoint, type Point, pointsOf, runFileOf, type SweepPlan, type Variations } from "./plan.js";
import { fingerprintOf, isTaken, recordPath, refuseIfChanged, type SweepPoint, stateOf } from "./records.js";
import { draftArray, queuedPoints, submit } from "./slurm.js";
import { requireSlurm } from "./slurm-commands.js";
import type { SlurmOptions } from "./slurm-script.js";

export type { SweepPoint };

export interface SweepOptions {
  /** For each dotted key, its values, such as `{ "parameters.g": [10, 20, 50] }`. Every combination is a point. */
  vary: Variations;
  /** Values for dotted keys, for all points. */
  set?: Readonly<Record<string, unknown>>;
  /** The folder of the results and the index. The default is `output/<run file's name>-sweep`. */
  out?: string;
  /** The column of `index.csv` to draw, or the name of an observable or an invariant. */
  figure?: string;
  /** Of each point. By default the cores are shared out, or taken from Slurm's allocation. */
  threads?: number;
  /** As for `run`. On Slurm, each node resolves `auto` for itself. */
  backend?: BackendChoice;
  /** The most points that run at once. */
  jobs?: number;
  /** Delete the points' results first. */
  force?: boolean;
  /** Seconds between checkpoints. */
  checkpointEvery?: number;
  /** Seconds after which the sweep stops. On Slurm: after which a task stops and is requeued. */
  maxTime?: number;
  /** Submit the points as a Slurm job array, and return without waiting for them. */
  slurm?: SlurmOptions;
  /** Stops the running points, each with a checkpoint. */
  signal?: AbortSignal;
  /** Called when a point starts and when it ends. */
  onPoint?(point: SweepPoint): void;
  onWarning?(message: string): void;
}

export interface Sweep {
  /** `failed` if any point failed and none is left; `planned` after a dry run. */
  status: "completed" | "stopped" | "failed" | "submitted" | "planned";
  folder: string;
  points: SweepPoint[];
  /** The index, a plot once a point is completed, and the means over `seed` once all have ended. A dry run writes none. */
  files?: { json: string; csv: string; plot?: string; ensemble?: string };
  /** The id of the job array, if one was submitted. */
  job?: string;
  /** Of a dry run, if any point is left to do. */
  script?: string;
}

const SECONDS_BETWEEN_INDEXES = 2;

/** Runs every combination of the values. Called again, it skips what is finished and resumes what was stopped. */
export async function sweep(source: string | RunFile, options: SweepOptions): Promise<Sweep> {
  const { vary, set, figure, jobs, force, checkpointEvery, maxTime, slurm } = options;
  const deadline = performance.now() + 1000 * (maxTime ?? Infinity);
  checkDurations(options);
  if (jobs !== undefined && !(Number.isInteger(jobs) && jobs > 0)) {
    throw inputError("--jobs", `must be a positive whole number, not ${jobs}.`);
  }
  if (slurm && !slurm.dryRun) requireSlurm();
  const folder = options.out ?? join("output", typeof source === "string" ? `${parse(source).name}-sweep` : "sweep");
  const plan = {
    runFile: loadRunFile(source, { set }),
    vary,
    workingFolder: process.cwd(),
    folder,
    checkpointEvery,
    figure,
  };
  const points = pointsOf(plan);
  const queued = await queuedPoints(plan);
  const asked = askedBackend(options.backend);
  // The nodes of a cluster may have wider vectors than the machine that checks their points.
  const isForOthers = slurm && !backendsHere().some((name) => name === asked);
  const { name: backend } = await chooseBackend(isForOthers ? "auto" : options.backend);
  const work = await workLeft(plan, points, queued, { ...options, backend });

  const left = work.map(({ point }) => point);
  const submission =
    slurm && left.length > 0 && (await draftArray({ plan, backend: asked, maxTime }, left, { ...options, ...slurm }));
  if (slurm?.dryRun) {
    const states = points.map((point) => stateOf(point, queued.has(point.name)));
    return { status: "planned", folder, points: states, ...(submission && { script: submission.script }) };
  }

  if (force) for (const point of left) await erase(point);
  const job = submission ? await submit(plan, left, submission, options) : undefined;
  if (slurm) for (const { name } of left) queued.add(name);
  else await runHere(plan, work, () => saveIndex(plan, points, queued), { ...options, backend }, deadline);
  const states = saveIndex(plan, points, queued);
  const files = { ...indexPaths(plan), ...(await saveDigests(plan, states, options.onWarning)) };
  return { status: statusOf(states, !!slurm && !options.signal?.aborted), folder, files, job, points: states };
}

/** Checks every point, as `check` would, and against the result that it may already have. */
async function workLeft(
  plan: SweepPlan,
  points: readonly Point[],
  queued: ReadonlySet<string>,
  { threads, backend, force, signal, onWarning }: SweepOptions,
): Promise<QueuedPoint[]> {
  const work: QueuedPoint[] = [];
  let neededBytes = 0;
  for (const point of points) {
    if (signal?.aborted) return [];
    const prepared = await checkPoint(plan, point, { threads, backend });
    if (point.index === 0) refuseUnknownFigure(plan, prepared.problem);
    if (!force) refuseIfChanged(point, fingerprintOf(runFileOf(plan, point), prepared.problem));
    else if (isLocked(point.output) || queued.has(point.name)) {
      throw inputError(point.output, "this point is running or queued. Stop it before you start afresh with --force.");
    }
    if (!force && (queued.has(point.name) || isTaken(point))) continue;
    const { memoryBytes, gridBytes } = prepared.footprint;
    work.push({ point, threads: prepared.threads, memoryBytes, gridBytes });
    if (!existsSync(point.output)) neededBytes += diskBytes(prepared);
  }
  refuseOwnInputs(
    points.map((point) => runFileOf(plan, point)),
    points.map(({ output }) => output),
  );
  const freeBytes = freeDiskBytes(plan.folder);
  if (neededBytes > freeBytes) {
    onWarning?.(`The points left take ${formatBytes(neededBytes)}, but the disk has ${formatBytes(freeBytes)} free.`);
  }
  return work;
}

async function checkPoint(
  plan: SweepPlan,
  point: Point,
  asked: Pick<SweepOptions, "threads" | "backend">,
): ReturnType<typeof prepare> {
  try {
    const runFile = runFileOf(plan, point);
    const prepared = await prepare(runFile, { ...asked, groundState: isGroundState(runFile) });
    await checkOnGrid(prepared);
    return prepared;
  } catch (error) {
    if (!(error instanceof PsigridError)) throw error;
    throw new PsigridError(
      error.kind,
      `${error.message}\nThis is at the point ${describePoint(point)}. Nothing was run.`,
    );
  }
}

async function erase(point: Point): Promise<void> {
  try {
    const lock = await acquireLock(point.output);
    try {
      removeResult(point.output);
      rmSync(realPath(recordPath(point)), { force: true });
    } finally {
      lock.release();
    }
  } catch (error) {
    throw writeError(point.output, error);
  }
}

async function runHere(
  plan: SweepPlan,
  work: readonly QueuedPoint[],
  refreshIndex: () => void,
  { threads, backend, jobs, signal, onPoint }: SweepOptions & { backend: BackendName },
  deadline: number,
): Promise<void> {
  refreshIndex();
  let changed = false;
  // On a timer, since the index of many short points would take longer than they do.
  const indexing = setInterval(() => {
    try {
      if (changed) refreshIndex();
      changed = false;
    } catch {
      // The points go on. If the fault lasts, the final index reports it.
    }
  }, 1000 * SECONDS_BETWEEN_INDEXES);
  const report = (state: SweepPoint): void => {
    changed = true;
    onPoint?.(state);
  };
  await runLocally(plan, work, { threads, backend, jobs, signal, deadline, onPoint: report }).finally(() =>
    clearInterval(indexing),
  );
}

function statusOf(points: readonly SweepPoint[], onSlurm: boolean): Sweep["status"] {
  if (points.some(({ status }) => status !== "completed" && status !== "failed"))
    return onSlurm ? "submitted" : "stopped";
  return points.some(({ status }) => status === "failed") ? "failed" : "completed";
}

import { chooseBackend } from "../../backend/choose.js";
import { createMemory } from "../../backend/memory.js";
import type { Mpi } from "../../backend/mpi.js";
import { Dispatcher } from "../../parallel/dispatcher.js";
import { Link } from "../../parallel/link.js";
import type { RankPlace } from "../../parallel/ranks.js";
import { answerTo } from "../../requests.js";
import { copyInto, denseBlock, localBlock } from "../../storage/blocks.js";
import { carryOut } from "../../storage/other-ranks.js";
import type { Job } from "../hosted.js";
import { bytesFor, startWorkers } from "../teams.js";
import { thisMachine } from "./machine.js";
import { jobIn } from "./parcel.js";
import { outcomeOf, type Question, STOP_SIGNALS, type TeamSettings, type ToFirst, type ToOthers } from "./protocol.js";

type AnyTeam = Dispatcher<Job, unknown>;

/** A rank but the first. It prints nothing: its failures and signals go to the first. */
export class OtherRank {
  private readonly link: Link<ToFirst, ToOthers>;
  private readonly arrays: SharedArrayBuffer[] = [];
  private dispatcher: AnyTeam | undefined;
  private overruns: readonly Float64Array[] = [];
  private isAborted = false;

  constructor(
    private readonly mpi: Mpi,
    private readonly place: RankPlace,
  ) {
    this.link = new Link(mpi, async (message) => {
      if ("finish" in message) {
        this.link.close();
        mpi.finish();
      } else this.link.send(0, await answerTo(message, (question) => this.answer(question)));
    });
  }

  private answer(question: Question): unknown {
    const dispatcher = this.dispatcher as AnyTeam;
    switch (question.kind) {
      case "describe":
        this.passOnSignals();
        return thisMachine();
      case "array":
        this.arrays[question.index] ??= new SharedArrayBuffer(question.bytes);
        return copyInto(denseBlock(this.arrays[question.index]), question.from, question.part);
      case "join": {
        const job = jobIn(question.job, this.arrays.splice(0));
        this.overruns = job.problem.tables?.map(({ overrun }) => overrun) ?? [];
        return outcomeOf(undefined, this.join(job, question.settings), this.overruns);
      }
      case "call":
        return outcomeOf(dispatcher, dispatcher.send(question.call, question.isLed), this.overruns);
      case "order":
        return carryOut(question.order, (block) => localBlock(dispatcher.memory, block));
      case "abort":
        this.isAborted = true;
        return this.dispatcher?.abort();
      case "close":
        this.dispatcher = undefined;
        return dispatcher?.close();
      case "is-sound":
        return this.mpi.isSound();
    }
  }

  private async join(job: Job, { threads, cores, stagingBytes, ...asked }: TeamSettings): Promise<[]> {
    const backend = await chooseBackend(asked.backend);
    const memory = createMemory(backend, bytesFor(job, threads, backend.name, this.place), stagingBytes);
    this.dispatcher = new Dispatcher(await startWorkers(threads), memory, { place: this.place, cores });
    if (this.isAborted) this.dispatcher.abort();
    await this.dispatcher.join(job);
    return [];
  }

  /** Only SIGHUP keeps its name. To the first rank, a copy of its own Ctrl-C would look like a second one. */
  private passOnSignals(): void {
    process.on("SIGHUP", () => this.link.send(0, { signal: "SIGHUP" }));
    for (const name of ["SIGINT", "SIGTERM", ...STOP_SIGNALS])
      process.on(name, () => this.link.send(0, { signal: "SIGTERM" }));
  }
}

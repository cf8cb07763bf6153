import type { BackendChoice } from "../../backend/backend.js";
import type { Mpi } from "../../backend/mpi.js";
import { Link } from "../../parallel/link.js";
import type { RankPlace } from "../../parallel/ranks.js";
import { allEnded, Requests } from "../../requests.js";
import type { AskOthers, Order } from "../../storage/other-ranks.js";
import { type RankPlan, rankPlanOf, thisMachine } from "./machine.js";
import type { Machine, Question, ToFirst, ToOthers } from "./protocol.js";

/** The ranks of a job that is running. */
export interface MpiJob extends RankPlan {
  /** As it was asked for, so that each host may take its widest. */
  backend: BackendChoice;
  first: FirstRank;
}

/** The first rank's handle on the others. */
export class FirstRank {
  readonly others: readonly number[];
  private readonly requests = new Requests();
  private readonly link: Link<ToOthers, ToFirst>;

  constructor(
    private readonly mpi: Mpi,
    readonly place: RankPlace,
  ) {
    this.others = Array.from({ length: place.count - 1 }, (_, index) => index + 1);
    this.link = new Link(mpi, (message) =>
      "signal" in message ? process.emit(message.signal, message.signal) : this.requests.settle(message),
    );
  }

  ask<Answer>(rank: number, question: Question): Promise<Answer> {
    return this.requests.ask(question, (asked) => this.link.send(rank, asked));
  }

  askAll<Answer>(question: Question): Promise<Answer[]> {
    return allEnded(this.others.map((rank) => this.ask<Answer>(rank, question)));
  }

  /** Says that answers are about to come. */
  expect(): void {
    this.link.expect();
  }

  readonly giveOrder: AskOthers = <Answer>(order: Order) =>
    allEnded(
      this.others.map((rank) => {
        const transfers = order.transfers.filter((transfer) => transfer.rank === rank);
        return this.ask<Answer>(rank, { kind: "order", order: { ...order, transfers } });
      }),
    );

  async survey(backend: BackendChoice): Promise<MpiJob> {
    return {
      ...rankPlanOf([thisMachine(), ...(await this.askAll<Machine>({ kind: "describe" }))]),
      backend,
      first: this,
    };
  }

  /** Ends MPI on all ranks. After a failure that left an exchange half done, only an abort of the job can. */
  async dismiss(exitCode: number): Promise<void> {
    const isSound = (await this.askAll<boolean>({ kind: "is-sound" })).every(Boolean) && this.mpi.isSound();
    if (!isSound) this.mpi.endJob(exitCode || 1);
    for (const rank of this.others) this.link.send(rank, { finish: true });
    this.link.close();
    this.mpi.finish();
  }
}

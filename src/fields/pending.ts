import type { Domain } from "./domain.js";
import { forEachSegment } from "./mesh.js";
import type { Work } from "./pass.js";

/** Pointwise work waits here, so that it can be done while an operator has each row in the cache. */
export interface PendingWork {
  add(work: Work): void;
  /** Hands all that is waiting to an operator. */
  take(): Work | undefined;
  /** Collective. Does what is waiting in a sweep of its own. */
  flush(): void;
}

export function createPendingWork({ team, mesh }: Pick<Domain, "team" | "mesh">): PendingWork {
  const waiting: Work[] = [];

  function take(): Work | undefined {
    if (waiting.length <= 1) return waiting.pop();
    const works = waiting.splice(0);
    return (segment) => {
      for (const work of works) work(segment);
    };
  }

  return {
    add: (work) => waiting.push(work),
    take,
    flush() {
      const work = take();
      if (!work) return;
      team.phase("pointwise terms");
      forEachSegment(team, mesh, work);
      team.barrier();
    },
  };
}

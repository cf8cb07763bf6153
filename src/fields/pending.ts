import type { Domain } from "./domain.js";
import { forEachSegment, type Segment, segmentLength } from "./mesh.js";
import type { Work } from "./pass.js";

type RowWork = (row: number) => void;

/** Pointwise work waits here, so that it can be done while an operator has each row in the cache. */
export interface PendingWork {
  add(work: Work): void;
  /** For work on a whole row of a grid. Whoever takes it must give one thread all of a row's segments, in their order. */
  addForRows(work: RowWork): void;
  /** Hands all that is waiting to an operator. */
  take(): Work | undefined;
  /** Collective. Does what is waiting in a sweep of its own. */
  flush(): void;
}

export function createPendingWork({ team, mesh }: Pick<Domain, "team" | "mesh">): PendingWork {
  const waiting: Work[] = [];
  /** What comes before the `waiting` work, if anything needs whole rows. */
  const forRows: RowWork[] = [];
  const length = segmentLength(mesh.width);
  const own: Segment = { row: 0, start: 0, count: 0 };

  function addForRows(work?: RowWork): void {
    const earlier = takePointwise();
    if (earlier) {
      forRows.push((row) => {
        own.row = row;
        for (own.start = 0; own.start < mesh.width; own.start += length) {
          own.count = Math.min(length, mesh.width - own.start);
          earlier(own);
        }
      });
    }
    if (work) forRows.push(work);
  }

  function take(): Work | undefined {
    if (forRows.length === 0) return takePointwise();
    addForRows();
    const works = forRows.splice(0);
    return ({ row, start }) => {
      if (start === 0) for (const work of works) work(row);
    };
  }

  function takePointwise(): Work | undefined {
    if (waiting.length <= 1) return waiting.pop();
    const works = waiting.splice(0);
    return (segment) => {
      for (const work of works) work(segment);
    };
  }

  return {
    add: (work) => waiting.push(work),
    addForRows,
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

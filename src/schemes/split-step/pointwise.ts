import { forEachSegment, type Segment } from "../../fields/mesh.js";
import type { PassHook } from "../../operators/spectral/spectral.js";
import type { Context } from "../scheme.js";

type Work = (segment: Segment) => void;

/** Pointwise flows wait here, so that they can run while a transform has each row in the cache. */
export interface PointwiseQueue {
  add(work: Work): void;
  /** Hands what is waiting to a pass along x. */
  take(): PassHook | undefined;
  /** Collective. Does what is waiting in a pass of its own. */
  flush(): void;
}

export function createPointwiseQueue({ team, mesh }: Context): PointwiseQueue {
  const waiting: Work[] = [];

  function take(): { before: Work } | undefined {
    const works = waiting.splice(0);
    const before: Work = (segment) => {
      for (const work of works) work(segment);
    };
    return works.length > 0 ? { before } : undefined;
  }

  return {
    add: (work) => waiting.push(work),
    take,
    flush() {
      const hook = take();
      if (!hook) return;
      team.phase("nonlinear flow");
      forEachSegment(team, mesh, hook.before);
      team.barrier();
    },
  };
}

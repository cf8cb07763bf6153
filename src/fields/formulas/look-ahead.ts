// A pass reads one field at a time and then computes, so memory would stand idle for much of it. Instead, each operation
// asks for a part of the next segment.
import type { Shape } from "../mesh.js";
import type { Place } from "./places.js";
import type { Task } from "./schedule.js";

/** Lies `pointBytes` times the segment's points past the segment's start in a place. */
export interface Ahead {
  place: number;
  pointBytes: number;
}

/** Smaller fields stay in the cache, where asking for more only displaces what is needed. */
const FEWEST_POINTS = 2 ** 19;

/** Hands out the next segment of each field that the tasks touch, to operations that write `pointBytes` for each point. */
export function lookingAhead(
  { width, rows }: Shape,
  places: readonly Place[],
  tasks: readonly Task[],
): (pointBytes: number) => Ahead | undefined {
  if (width * rows < FEWEST_POINTS) return () => undefined;
  const touched = tasks
    .flatMap((task) => [...task.args, task])
    .filter(({ id }) => places[id].stride && places[id].step);
  const fields = [...new Map(touched.map(({ id, field }) => [field ?? id, id])).values()];
  let [field, taken] = [0, 0];
  return (pointBytes) => {
    if (field === fields.length) return undefined;
    const place = fields[field];
    const ahead = { place, pointBytes: places[place].pointBytes + taken };
    taken += pointBytes;
    if (taken >= places[place].pointBytes) [field, taken] = [field + 1, 0];
    return ahead;
  };
}

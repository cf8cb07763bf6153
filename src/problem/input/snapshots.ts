// Which of the times in a file is read.
import { formatNumber } from "../../units.js";
import { vectorIn } from "./coordinates.js";
import type { Source } from "./gather.js";
import { unpacked } from "./packing.js";
import { type ArrayRequest, describeEnds, refuse, refuseSnapshotKeys, squeezed, warn } from "./request.js";
import { type Container, dimensionNamed, type Selection, type StoredArray, strideOf } from "./stored-array.js";

export const TIME_NAME = /^(t|time)$/i;
/** Of the largest time: two that differ by less are one. */
const ROUNDING = 1e-9;

/** Without names, one more dimension than the grid has is time, and comes first. */
function timeDimension({ axes }: ArrayRequest, { result }: Container, field: StoredArray): number {
  if (dimensionNamed(field, /./) >= 0) return dimensionNamed(field, TIME_NAME);
  return (result ? field.shape : squeezed(field.shape)).length > axes.length ? 0 : -1;
}

async function indexNear(
  request: ArrayRequest,
  time: number,
  stored: StoredArray | undefined,
  count: number,
): Promise<number> {
  const times = (stored && (await vectorIn(request, stored)))?.subarray(0, count);
  if (times?.length !== count)
    refuse(
      request,
      `it has no array t with the times of its ${count} snapshots. Choose one by index, as in index = 0.`,
    );
  const distanceOf = (index: number): number => Math.abs(times[index] - time);
  const nearest = times.reduce((best, _, index) => (distanceOf(index) < distanceOf(best) ? index : best), 0);
  if (!(distanceOf(nearest) <= ROUNDING * Math.max(Math.abs(times[0]), Math.abs(times[count - 1])))) {
    const [asked, found] = [time, times[nearest]].map((each) => formatNumber(each, 10));
    warn(
      request,
      `it has no snapshot at t = ${asked}, so the nearest is used, at t = ${found}. Its times go from ${describeEnds(times)}.`,
    );
  }
  return nearest;
}

/** That of `time` or `index`, or else a run's last, or the lowest of several states. Nothing for an array of one time, such as a snapshot saved again. */
export async function chooseSnapshot(
  request: ArrayRequest,
  container: Container,
  field: StoredArray,
): Promise<Selection | undefined> {
  const { arrays, result } = container;
  const { time, index = result?.scheme === "ground-state" ? 0 : -1 } = request;
  if (!result && time === undefined && request.index === undefined) return undefined;
  const dimension = timeDimension(request, container, field);
  if (dimension < 0) return refuseSnapshotKeys(request);
  const scale = field.dimensions?.()[dimension]?.scale;
  const times = arrays.find(({ name }) => name === scale) ?? arrays.find(({ name }) => TIME_NAME.test(name));
  const count = Math.min((result && times?.shape[0]) ?? Infinity, field.shape[dimension]);
  if (count === 0) refuse(request, "this result holds no finished snapshot.");
  if (time !== undefined) return { dimension, index: await indexNear(request, time, times, count) };
  if (index >= count || index < -count)
    refuse(request, `there is no snapshot ${index}. Give an index from 0 to ${count - 1}, or from ${-count} to -1.`);
  const { status = "completed" } = result ?? {};
  if ((request.index ?? -1) < 0 && status !== "completed") {
    const choice =
      index < -1 ? "the index counts from its last snapshot" : `its ${index === 0 ? "first" : "last"} snapshot is used`;
    warn(request, `${choice}, but that run is ${status}, not completed.`);
  }
  return { dimension, index: index < 0 ? count + index : index };
}

/** A format without attributes cannot select, so the other snapshots are read and passed over. */
export function snapshotOf(request: ArrayRequest, array: StoredArray, only: Selection | undefined): Source {
  if (!only || array.attribute) return unpacked(request, array, only);
  const source = unpacked(request, array);
  const run = strideOf(array, only.dimension) * (source.complex ? 2 : 1);
  const period = run * array.shape[only.dimension];
  return {
    ...source,
    async *pieces() {
      let passed = 0;
      for await (const piece of source.pieces()) {
        yield piece.filter((_, at) => Math.floor(((passed + at) % period) / run) === only.index);
        passed += piece.length;
      }
    },
  };
}

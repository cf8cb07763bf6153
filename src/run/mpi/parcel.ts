// A job on its way to another rank. Shared buffers cannot be serialised, and of most input arrays the rank needs only its slab.
import { gridMesh } from "../../fields/mesh.js";
import { overlapOf, type Strip, stripOf } from "../../parallel/strips.js";
import { gridArraysOf, inputsIn } from "../../problem/arrays.js";
import type { InputArray, Problem } from "../../problem/problem.js";
import type { Job } from "../hosted.js";

/** Stands for a shared buffer, or for a view of all its numbers. */
interface Ticket {
  sharedIndex: number;
  isView: boolean;
}

/** The bytes of a buffer that a rank needs. */
export interface Excerpt extends Strip {
  buffer: SharedArrayBuffer;
}

/** A copy of plain data, in which what was one object is still one. `replace` may give a substitute for an object. */
function mapped(root: unknown, replace: (object: object) => unknown): unknown {
  const copies = new Map<object, unknown>();
  function copyOf(object: object): unknown {
    if (Array.isArray(object)) return object.map(map);
    if (![Object.prototype, null].includes(Object.getPrototypeOf(object))) return object;
    return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]));
  }
  function map(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
    if (!copies.has(value)) copies.set(value, replace(value) ?? copyOf(value));
    return copies.get(value);
  }
  return map(root);
}

/** With a layer on either side, since a formula takes its value on a wall from the point beside it. */
function pointsNear({ axes }: Problem, rank: number, ranks: number): Strip {
  const { width, rows, rowsTogether = 1 } = gridMesh(axes);
  const { from, to } = stripOf(rows, rank, ranks, rowsTogether);
  return overlapOf(
    { from: (from - rowsTogether) * width, to: (to + rowsTogether) * width },
    { from: 0, to: rows * width },
  );
}

/** Not the inputs of the equation's formulas, which its analysis and the guard evaluate anywhere in the box, alike on every rank. */
export function dividedArraysOf(problem: Problem): InputArray[] {
  const readAnywhere = inputsIn({ ...problem, initial: {} });
  return gridArraysOf(problem).filter((array) => !readAnywhere.includes(array));
}

export function parcelOf(job: Job, rank: number, ranks: number): { job: unknown; excerpts: Excerpt[] } {
  const { problem } = job;
  const divided = new Set<object>(dividedArraysOf(problem));
  const points = pointsNear(problem, rank, ranks);
  const excerpts: Excerpt[] = [];

  function ticketFor(buffer: SharedArrayBuffer, isView: boolean, wanted = { from: 0, to: Infinity }): Ticket {
    return {
      sharedIndex: excerpts.push({ buffer, ...overlapOf({ from: 0, to: buffer.byteLength }, wanted) }) - 1,
      isView,
    };
  }

  const plain = mapped(job, (object) => {
    if (object instanceof SharedArrayBuffer) return ticketFor(object, false);
    if (object instanceof Float64Array && object.buffer instanceof SharedArrayBuffer)
      return ticketFor(object.buffer, true);
    if (!divided.has(object)) return undefined;
    const array = object as InputArray;
    const bytes = (array.complex ? 2 : 1) * Float64Array.BYTES_PER_ELEMENT;
    const buffer = ticketFor(array.buffer, false, { from: points.from * bytes, to: points.to * bytes });
    return { ...array, buffer, firstPoint: points.from };
  });
  return { job: plain, excerpts };
}

/** `buffers` hold the excerpts. An empty one is absent. */
export function jobIn(plain: unknown, buffers: readonly SharedArrayBuffer[]): Job {
  return mapped(plain, (object) => {
    const { sharedIndex, isView } = object as Ticket;
    if (typeof isView !== "boolean") return undefined;
    const buffer = buffers[sharedIndex] ?? new SharedArrayBuffer(0);
    return isView ? new Float64Array(buffer) : buffer;
  }) as Job;
}

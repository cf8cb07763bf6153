import { suggest } from "../suggest.js";
import { type ArrayRequest, fitsGrid, formatShape, gridShape, isComponent, refuse, squeezed } from "./request.js";
import type { Container, StoredArray } from "./stored-array.js";

const MOST_LISTED = 12;

/** Named dimensions may come in any order. */
function mayFit(request: ArrayRequest, { shape, dimensions }: StoredArray): boolean {
  const hasTimes = request.time !== undefined || request.index !== undefined;
  if (request.isTable) return false;
  if (request.resample) return squeezed(shape).length === request.axes.length + Number(hasTimes);
  if (fitsGrid(request, hasTimes ? shape.slice(1) : shape)) return true;
  const hasSameLengths = String(squeezed(shape).toSorted()) === String(gridShape(request).toSorted());
  return hasSameLengths && (dimensions?.() ?? []).some(({ names }) => names.length > 0);
}

/** The arrays that are not plainly something else. */
function candidatesIn(request: ArrayRequest, all: readonly StoredArray[]): readonly StoredArray[] {
  const arrays = all.filter(({ name }) => !/^([txyz]|diagnostics\/.*)$/.test(name));
  // In 2D, Z is MATLAB's usual name for the values.
  const isAxis = (name: string): boolean =>
    request.axes.some((axis) => axis.name === name.split("/").at(-1)?.toLowerCase());
  const likely = arrays.filter(({ name, hasNumbers, isScale }) => hasNumbers && !isScale && !isAxis(name));
  return likely.length > 0 ? likely : arrays;
}

/** The array that `dataset` names, or the one of the field's name, or else the only one that fits. */
export function chooseArray(request: ArrayRequest, { arrays: all, result, isMatlab }: Container): StoredArray {
  const wanted = (request.dataset ?? request.name).replace(/^\/+/, "");
  const named = all.find(({ name }) => name === wanted);
  if (named) return named;
  if (all.length === 0) refuse(request, "the file holds no dataset.");
  if (request.dataset !== undefined) {
    const names = all.slice(0, 100).map(({ name }) => name);
    refuse(request, `there is no dataset "${request.dataset}". ${suggest(wanted, names)}`);
  }
  const arrays = candidatesIn(request, all);
  // A result's field stands in only for another field, never for a potential or a real field.
  const mayGuess = !result || isComponent(request) || request.key.startsWith("inputs.");
  if (mayGuess && arrays.length === 1) return arrays[0];
  const fitting = result ? [] : arrays.filter((array) => mayFit(request, array));
  if (fitting.length === 1) return fitting[0];
  const listed = (arrays.length > 0 ? arrays : all).slice(0, MOST_LISTED);
  const choices = listed.map(({ name, shape }) => `${name} ${formatShape(isMatlab ? shape.toReversed() : shape)}`);
  refuse(
    request,
    `say which dataset to read, as in dataset = "${listed[0].name}". The file has ${choices.join(", ")}.`,
  );
}

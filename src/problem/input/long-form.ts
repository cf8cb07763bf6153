// A table with a line for each point: its coordinates, and then its value. The lines may come in any order.
import { formatNumber } from "../../units.js";
import type { Axis } from "../problem.js";
import { bareName, partNamed } from "./column-names.js";
import { type ArrayRequest, describeEnds, gridEnds, indexOn, permutationsOf, refuse, runsOneWay } from "./request.js";
import type { Column } from "./text-table.js";

export interface Located {
  /** The columns that are not coordinates. */
  others: readonly Column[];
  /** By line, the number of its point. Absent if the table has no coordinates. */
  points?: Int32Array;
}

export const namesAxis = (name: string, axis: Axis): boolean => bareName(name).toLowerCase() === axis.name;

const liesOn = ({ re, flaw }: Column, axis: Axis): boolean => !flaw && re.every((value) => indexOn(axis, value) >= 0);

/** The point of each line, or else the first line whose point came before. */
function pointsOf(axes: readonly Axis[], coordinates: readonly Column[]): Int32Array | number {
  const points = new Int32Array(coordinates[0].re.length);
  const isTaken = new Uint8Array(points.length);
  for (let row = 0; row < points.length; row++) {
    for (let axis = axes.length - 1; axis >= 0; axis--) {
      points[row] = points[row] * axes[axis].points + indexOn(axes[axis], coordinates[axis].re[row]);
    }
    if (isTaken[points[row]]++) return row;
  }
  return points;
}

/** The place of each value along an axis, if they are its points in some order. */
export function indicesAlong(axis: Axis, column: Column): Int32Array | undefined {
  const points = column.re.length === axis.points && liesOn(column, axis) ? pointsOf([axis], [column]) : undefined;
  return typeof points === "object" ? points : undefined;
}

function refuseCoordinates(request: ArrayRequest, columns: readonly Column[], column: Column, axis: Axis): never {
  if (column.flaw) refuse(request, column.flaw.message);
  const [theirs, ours] = [describeEnds(column.re.toSorted()), describeEnds(gridEnds(axis))];
  const stray = column.re.find((value) => indexOn(axis, value) < 0);
  const sample = stray === undefined ? "some come twice" : `${formatNumber(stray, 8)} is none of them`;
  const cause = `column ${columns.indexOf(column) + 1} looks like ${axis.name} (${theirs}), but these are not the grid's points (${ours}): ${sample}.`;
  const fix =
    request.axes.length === 1
      ? ' or drop the column; if it is a real part, add the header "re im"'
      : ", or change [grid]";
  refuse(request, `${cause} Add resample = true${fix}.`);
}

/** In 1D the coordinates may be left out, so a first column without a name may be either x or a real part. */
function locateOnLine(request: ArrayRequest, columns: readonly Column[]): Located {
  const [axis] = request.axes;
  const numeric = columns.filter(({ flaw }) => !flaw?.isText);
  const named = columns.find(({ name }) => name === "x") ?? columns.find(({ name }) => namesAxis(name, axis));
  const column = named ?? numeric[0];
  if (!column) return { others: columns };
  const isValue = !named && (partNamed(column.name) !== undefined || bareName(column.name) === request.name);
  const points = indicesAlong(axis, column);
  if (points && !isValue) return { others: columns.filter((other) => other !== column), points };
  const isOrdered = runsOneWay(column.re);
  if (bareName(column.name) === "x" || (isOrdered && !isValue && numeric.length > 1))
    refuseCoordinates(request, columns, column, axis);
  return { others: columns };
}

/** `columns` have as many values as the grid has points. */
export function locate(request: ArrayRequest, columns: readonly Column[]): Located {
  const { axes } = request;
  if (axes.length === 1) return locateOnLine(request, columns);
  const named = axes.map((axis) => columns.find(({ name }) => namesAxis(name, axis)));
  const unnamed = columns.filter((column) => !named.includes(column) && !column.flaw?.isText);
  const wanting = named.filter((column) => !column).length;
  if (unnamed.length < wanting)
    refuse(request, `the table lacks a column for each of ${axes.map(({ name }) => name).join(", ")}.`);
  const orders = permutationsOf(unnamed.slice(0, wanting)).map((rest) =>
    named.map((column) => column ?? (rest.shift() as Column)),
  );
  const fitting = orders.filter((order) => order.every((column, axis) => liesOn(column, axes[axis])));
  if (fitting.length === 0) {
    const axis = orders[0].findIndex((column, index) => !liesOn(column, axes[index]));
    refuseCoordinates(request, columns, orders[0][axis], axes[axis]);
  }
  const [coordinates] = fitting;
  const points = pointsOf(axes, coordinates);
  if (typeof points === "object") return { others: columns.filter((column) => !coordinates.includes(column)), points };
  const place = axes.map(({ name }, axis) => `${name} = ${formatNumber(coordinates[axis].re[points], 8)}`).join(", ");
  refuse(request, `the point ${place} comes twice, so another is missing. Give each point one line.`);
}

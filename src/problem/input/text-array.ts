import { gather, type Source } from "./gather.js";
import { indicesAlong, locate, namesAxis } from "./long-form.js";
import { coordinatesIn, readAnyTable } from "./own-grid.js";
import { withoutColumnNumbers, withoutRowNumbers } from "./pandas-table.js";
import {
  type ArrayRequest,
  type ArrayValues,
  describeEnds,
  formatShape,
  gridEnds,
  gridShape,
  product,
  refuse,
  refuseSnapshotKeys,
  requireGridShape,
  warn,
} from "./request.js";
import { readResampled } from "./resample.js";
import { tableInText } from "./table-file.js";
import { MOST_COLUMNS } from "./text-lines.js";
import {
  type Column,
  columnOf,
  columnsOf,
  readTextTable,
  requireNumbers,
  rowOf,
  type TextTable,
  withoutColumn,
  withoutFirstRow,
} from "./text-table.js";
import { type Values, valuesIn } from "./value-columns.js";

const POINTS_PER_PIECE = 2 ** 16;

function gatherValues(request: ArrayRequest, { re, im }: Values, place?: Source["place"]): Promise<ArrayValues> {
  function* pairs(im: Float64Array): Generator<Float64Array> {
    const piece = new Float64Array(2 * POINTS_PER_PIECE);
    for (let first = 0; first < re.length; first += POINTS_PER_PIECE) {
      const count = Math.min(POINTS_PER_PIECE, re.length - first);
      for (let index = 0; index < count; index++) {
        piece[2 * index] = re[first + index];
        piece[2 * index + 1] = im[first + index];
      }
      yield piece.subarray(0, 2 * count);
    }
  }
  return gather(request, { complex: im !== undefined, pieces: () => (im ? pairs(im) : [re]), place });
}

function fromColumns(request: ArrayRequest, columns: readonly Column[]): Promise<ArrayValues> {
  if (request.dataset !== undefined && columns.every(({ name }) => name === "")) refuseDataset(request);
  if (columns.length === 1 && columns[0].name === "x")
    warn(request, "its only column is named x, but is read as the values.");
  const { others, points } = columns.length === 1 ? { others: columns } : locate(request, columns);
  return gatherValues(request, valuesIn(request, others), points && ((row) => points[row]));
}

function refuseDataset(request: ArrayRequest): never {
  refuse(request, "this table has no named columns, so it has no datasets. Remove dataset.");
}

function withoutText(table: TextTable): TextTable {
  const texts = [...table.flaws].flatMap(([column, { isText }]) => (isText ? [column] : []));
  return texts.sort((a, b) => b - a).reduce(withoutColumn, table);
}

function subjectOf({ skipped }: TextTable): string {
  return skipped > 0 ? `the table, after ${skipped} header line${skipped > 1 ? "s" : ""},` : "the table";
}

/** In 1D the columns may be laid out as rows, each perhaps with its name in front. */
function fromLine(request: ArrayRequest, whole: TextTable): Promise<ArrayValues> {
  const [{ points }] = request.axes;
  if (whole.rows === points && whole.columns <= MOST_COLUMNS) return fromColumns(request, columnsOf(whole));
  const hasLabels = whole.rows === 1 ? whole.cornerFault && whole.columns === points + 1 : whole.flaws.get(0)?.isText;
  const table = withoutText(hasLabels ? withoutColumn(whole, 0) : whole);
  const { rows, columns, labels } = table;
  requireNumbers(request, table);
  if (columns !== points || rows > MOST_COLUMNS) {
    const isSingle = rows === 1 || columns === 1 || rows === points;
    const subject = subjectOf(table);
    const along = columns > rows ? "row" : "column";
    requireGridShape(
      request,
      isSingle ? [rows, columns] : [Math.max(rows, columns)],
      isSingle ? subject : `each ${along} of ${subject}`,
    );
    refuse(request, `${subject} has shape ${formatShape([rows, columns])}, but the grid is 1D.`);
  }
  return fromColumns(
    request,
    Array.from({ length: rows }, (_, row) => rowOf(table, row, hasLabels ? labels[row] : "")),
  );
}

/** A plane may have coordinates above it and to its left. With both, x may run down. Nothing if it has none. */
function fromFramedPlane(request: ArrayRequest, table: TextTable): Promise<ArrayValues> | undefined {
  const [x, y] = request.axes;
  const corner = table.cornerFault ? table.labels[0] : (table.names?.[0] ?? "");
  let mismatch: string | undefined;
  for (const [across, down] of /^x\b/i.test(corner)
    ? [[y, x]]
    : [
        [x, y],
        [y, x],
      ]) {
    const [top, left] = [table.rows - down.points, table.columns - across.points];
    const isFramed = across === x ? top + left > 0 : left === 1 && (top === 1 || /^x\b/i.test(corner));
    if (!isFramed || ![top, left].every((extra) => extra === 0 || extra === 1)) continue;
    const body = top ? withoutFirstRow(table) : table;
    const frame = [
      top ? { name: "", re: table.re.subarray(left, table.columns) } : undefined,
      left ? columnOf(body, 0) : undefined,
    ];
    const indices = [across, down].map((axis, side) => frame[side] && indicesAlong(axis, frame[side]));
    const stray = frame.findIndex((labels, side) => labels && !indices[side]);
    if (stray >= 0) {
      const axis = [across, down][stray];
      const [theirs, ours] = [describeEnds(frame[stray]?.re ?? []), describeEnds(gridEnds(axis))];
      mismatch ??= `its first ${stray === 0 ? "line" : "column"} looks like ${axis.name} (${theirs}), but these are not the grid's points (${ours}).`;
      continue;
    }
    const values = left ? withoutColumn(body, 0) : body;
    requireNumbers(request, values);
    return gatherValues(request, values, (position) => {
      const [column, row] = [position % across.points, Math.floor(position / across.points)];
      const [first, second] = [indices[0]?.[column] ?? column, indices[1]?.[row] ?? row];
      return across === x ? second * x.points + first : first * x.points + second;
    });
  }
  // With a number in the corner, it is more likely a table with a point too many on each axis.
  if (mismatch && (table.cornerFault || table.names))
    refuse(request, `${mismatch} Add resample = true, or change [grid].`);
  return undefined;
}

/** Rows run along x. In 3D the planes follow each other, from the first z to the last. */
function fromRows(request: ArrayRequest, whole: TextTable): Promise<ArrayValues> {
  if (request.dataset !== undefined) refuseDataset(request);
  const table = withoutText(whole);
  const wanted = gridShape(request);
  const framed = wanted.length === 2 ? fromFramedPlane(request, table) : undefined;
  if (framed) return framed;
  requireNumbers(request, table);
  const { rows, columns } = table;
  const stacked = wanted.length === 3 && rows === wanted[0] * wanted[1];
  requireGridShape(request, stacked ? [wanted[0], wanted[1], columns] : [rows, columns], subjectOf(table));
  return gatherValues(request, table);
}

function fromTable(request: ArrayRequest, table: TextTable): Promise<ArrayValues> {
  const { axes } = request;
  if (axes.length === 1) return fromLine(request, table);
  const { rows, columns, names } = table;
  const points = product(gridShape(request));
  if (rows === points && columns > axes.length && columns <= MOST_COLUMNS)
    return fromColumns(request, columnsOf(table));
  const isMatrix = columns === axes[0].points && rows * columns === points;
  if (!isMatrix && columns > axes.length && axes.every((axis) => names?.some((name) => namesAxis(name, axis)))) {
    const cause = `${subjectOf(table)} has a line for each of ${rows} points, but the grid has ${points}`;
    refuse(request, `${cause}, ${formatShape(gridShape(request))}. Change grid.intervals, or add resample = true.`);
  }
  return fromRows(request, table);
}

export async function readTextArray(request: ArrayRequest): Promise<ArrayValues> {
  if (request.isTable) return tableInText(request);
  refuseSnapshotKeys(request);
  if (!request.resample)
    return fromTable(request, withoutRowNumbers(withoutColumnNumbers(request, readTextTable(request))));
  const table = readAnyTable(request);
  return readResampled(request, coordinatesIn(request, table), (own) => fromTable(own, table));
}

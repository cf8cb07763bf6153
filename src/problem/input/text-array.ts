import { formatNumber } from "../../units.js";
import { gather } from "./gather.js";
import {
  type ArrayRequest,
  type ArrayValues,
  gridShape,
  matchesAxis,
  refuse,
  requireGridShape,
  warn,
} from "./request.js";
import { IMAGINARY_NAME, REAL_NAME, readTextTable, type TextTable } from "./text-table.js";

const columnOf = (values: Float64Array, { rows, columns }: TextTable, column: number): Float64Array =>
  Float64Array.from({ length: rows }, (_, row) => values[row * columns + column]);

function withoutColumn(table: TextTable, column: number): TextTable {
  const kept = (_: unknown, index: number): boolean => index % table.columns !== column;
  const [re, im] = [table.re.filter(kept), table.im.filter(kept)];
  return { ...table, columns: table.columns - 1, re, im, names: table.names?.filter(kept) };
}

/** pandas and R write a column of row numbers under an empty name. */
function withoutRowNumbers(table: TextTable): TextTable {
  if (table.names?.[0] !== "") return table;
  const numbered = columnOf(table.re, table, 0).every((value, row) => value === table.re[0] + row);
  return numbered ? withoutColumn(table, 0) : table;
}

function fromParts(request: ArrayRequest, re: Float64Array, im: Float64Array): ArrayValues {
  const values = new Float64Array(2 * re.length);
  for (let index = 0; index < re.length; index++) {
    values[2 * index] = re[index];
    values[2 * index + 1] = im[index];
  }
  return gather(request, { complex: true, pieces: () => [values] });
}

function withoutCoordinates(request: ArrayRequest, table: TextTable): TextTable {
  const column = Math.max(0, table.names?.indexOf("x") ?? 0);
  const name = table.names?.[column] ?? "";
  if (REAL_NAME.test(name) || IMAGINARY_NAME.test(name)) return table;
  const [axis] = request.axes;
  const first = columnOf(table.re, table, column);
  if (matchesAxis(first, axis)) return withoutColumn(table, column);
  const ordered = first.every((value, row) => row === 0 || (value - first[row - 1]) * (first[1] - first[0]) > 0);
  if (!ordered && name !== "x") return table;
  const [theirs, ours] = [
    [first[0], first[table.rows - 1]],
    [axis.from, axis.from + (axis.points - 1) * axis.spacing],
  ].map((ends) => ends.map((end) => formatNumber(end, 8)).join(" to "));
  const cause = `column ${column + 1} looks like x (${theirs}), but these are not the grid's points (${ours}).`;
  refuse(request, `${cause} Resample the values or drop the column; if it is a real part, add the header "re im".`);
}

/** A 1D table may have x in front of its values, and their real and imaginary parts side by side. */
function fromColumns(request: ArrayRequest, whole: TextTable): ArrayValues {
  const table = withoutCoordinates(request, whole);
  if (table.columns === 1) return fromParts(request, table.re, table.im);
  if (table.columns > 2 || table.im.some((value) => value !== 0)) {
    const layouts = "the values, or their real and imaginary parts, with or without x in front";
    refuse(request, `the table has ${whole.columns} columns, but in 1D it holds ${layouts}.`);
  }
  const [first, second] = [0, 1].map((column) => columnOf(table.re, table, column));
  const [firstName, secondName] = table.names ?? ["", ""];
  if (IMAGINARY_NAME.test(firstName) && REAL_NAME.test(secondName)) return fromParts(request, second, first);
  if (!REAL_NAME.test(firstName) || !IMAGINARY_NAME.test(secondName)) {
    warn(request, "two columns are read as real and imaginary parts. Name them re and im in a header to confirm it.");
  }
  return fromParts(request, first, second);
}

/** Rows run along x. In 3D the planes follow each other, from the first z to the last. */
export function readTextArray(request: ArrayRequest): ArrayValues {
  const table = withoutRowNumbers(readTextTable(request));
  const { rows, columns, skipped } = table;
  const wanted = gridShape(request);
  const subject = skipped > 0 ? `the table, after ${skipped} header line${skipped > 1 ? "s" : ""},` : "the table";
  if (wanted.length === 1 && rows > 1 && columns > 1) {
    if (columns === wanted[0] && rows !== columns) {
      refuse(
        request,
        `${subject} has shape (${rows}, ${columns}). It is transposed: give each point a line of its own.`,
      );
    }
    requireGridShape(request, [rows], `each column of ${subject}`);
    return fromColumns(request, table);
  }
  const stacked = wanted.length === 3 && rows === wanted[0] * wanted[1];
  requireGridShape(request, stacked ? [wanted[0], wanted[1], columns] : [rows, columns], subject);
  return fromParts(request, table.re, table.im);
}

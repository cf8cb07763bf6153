// What pandas and R add to a table unasked: numbers for its columns and for its rows.
import { type ArrayRequest, gridShape, product, warn } from "./request.js";
import { columnOf, type TextTable, withoutColumn, withoutFirstRow } from "./text-table.js";

/** So many columns that are numbered from 0 are hardly values. */
const TELLING_COLUMNS = 4;

/** Whether a column that starts with 0 ends with it too, but for rounding, as a function between walls does. */
function returnsToZero({ re, columns }: TextTable): boolean {
  return columns === 1 && Math.abs(re[re.length - 1]) <= 1e-9 * Math.abs(re[1]);
}

/** A first line of 0, 1, 2, ... may be pandas' header or values. The count of the lines decides, and doubt is told. */
export function withoutColumnNumbers(request: ArrayRequest, table: TextTable): TextTable {
  const { rows, columns, wholeBelowNumbering } = table;
  if (wholeBelowNumbering === undefined) return table;
  const shape = gridShape(request);
  const counts = shape.length === 1 ? shape : [product(shape), product(shape.slice(0, -1))];
  // pandas spells every float with a point or an exponent.
  const isLikely = columns >= TELLING_COLUMNS || (wholeBelowNumbering === 0 && !returnsToZero(table));
  const first = `its first line, "${columns === 1 ? "0" : `0 ... ${columns - 1}`}",`;
  if (counts.includes(rows)) {
    const fix = "If it is pandas' header, the table is a line short. If not, write 0.0 for the 0.";
    if (isLikely) warn(request, `${first} is read as values. ${fix}`);
    return table;
  }
  const liesInRows = shape.length === 1 && columns === shape[0];
  if (liesInRows ? request.axes[0].from === 0 && request.axes[0].spacing === 1 : !counts.includes(rows - 1))
    return table;
  if (!isLikely) {
    if (columns === 1 && wholeBelowNumbering > 0 && wholeBelowNumbering < rows - 1) return table;
    warn(request, `${first} is taken for pandas' header. If it holds values, the table has a line too many.`);
  }
  return withoutFirstRow(table);
}

/** The row numbers stand under an empty name. */
export function withoutRowNumbers(table: TextTable): TextTable {
  if (table.names?.[0] !== "" && table.names?.[0] !== "Unnamed: 0") return table;
  const { re, flaw } = columnOf(table, 0);
  return !flaw && re.every((value, row) => value === re[0] + row) ? withoutColumn(table, 0) : table;
}

// Text tables whose size the grid does not tell: those to be resampled, and those under [tables].
import { namesAxis } from "./long-form.js";
import { withoutRowNumbers } from "./pandas-table.js";
import { type ArrayRequest, product, refuse, runsOneWay, warn } from "./request.js";
import { MOST_COLUMNS } from "./text-lines.js";
import { type Column, columnOf, columnsOf, readTextTable, type TextTable, withoutFirstRow } from "./text-table.js";

/** More than the largest table allowed can hold. */
const ANY_LENGTH = 2 ** 27;

/** A first line of 0, 1, ... is pandas' header if it does not fit in with the coordinates below it. */
function withoutColumnNumbers(request: ArrayRequest, table: TextTable): TextTable {
  const { columns, wholeBelowNumbering } = table;
  if (wholeBelowNumbering === undefined || columns > MOST_COLUMNS) return table;
  const rest = withoutFirstRow(table);
  const [withIt, withoutIt] = [table, rest].map((each) => runsOneWay(columnOf(each, 0).re));
  if (withoutIt && !withIt) return rest;
  // pandas spells every float with a point or an exponent.
  if (wholeBelowNumbering > 0) return table;
  if (!withIt) return rest;
  warn(
    request,
    "its first line, 0, 1, ..., is read as values. If it is pandas' header, remove it. If not, write 0.0 for the 0.",
  );
  return table;
}

export function readAnyTable(request: ArrayRequest): TextTable {
  const axes = [{ ...request.axes[0], from: 0, spacing: 1, points: ANY_LENGTH }];
  const table = readTextTable({ ...request, axes, isUnused: undefined, hasCoordinates: true });
  return withoutRowNumbers(withoutColumnNumbers(request, table));
}

function inColumns({ axes }: ArrayRequest, table: TextTable): Float64Array[] | undefined {
  if (table.columns > MOST_COLUMNS) return undefined;
  const numeric = columnsOf(table).filter(({ flaw }) => !flaw);
  if (numeric.length <= axes.length || (axes.length === 1 && table.rows < table.columns && !table.names))
    return undefined;
  const named = axes.map((axis) => numeric.find(({ name }) => namesAxis(name, axis)));
  const rest = numeric.filter((column) => !named.includes(column));
  const lines = named.map((column) => (column ?? (rest.shift() as Column)).re);
  if (axes.length === 1) return lines;
  const distinct = lines.map((line) => Float64Array.from(new Set(line)));
  return product(distinct.map(({ length }) => length)) === table.rows ? distinct : undefined;
}

/** The coordinates that a table gives its values, for x, y and z. */
export function coordinatesIn(request: ArrayRequest, table: TextTable): Float64Array[] {
  const { axes } = request;
  const { re, rows, columns, cornerFault, labels } = table;
  const found = inColumns(request, table);
  if (found) return found;
  const top = re.subarray(cornerFault ? 1 : 0, columns);
  if (axes.length === 1 && rows > 1 && top.length > 1 && runsOneWay(top)) return [top];
  if (axes.length === 2) {
    const frame = [re.subarray(1, columns), columnOf(table, 0).re.subarray(1)];
    const isTurned = cornerFault !== undefined && /^x\b/i.test(labels[0]);
    if (cornerFault && frame.every(runsOneWay)) return isTurned ? frame.reverse() : frame;
  }
  const names = axes.map(({ name }) => name).join(", ");
  refuse(
    request,
    `resample needs the table's own coordinates. Give it a line for each point of a full grid, with ${names} in front of the value.`,
  );
}

import { quote } from "../table.js";
import { findNames } from "./column-names.js";
import { type ArrayRequest, refuse } from "./request.js";
import { isText, parseCell, splitCells } from "./text-cells.js";
import { findTableLines, MOST_COLUMNS, type TableLines } from "./text-lines.js";

const NOT_FINITE = /^(?:[-+]?(?:inf(?:inity)?|nan)|#DIV\/0!)$/i;
const WHOLE_NUMBER = /^-?\d+$/;

/** A column with cells that are no numbers. That matters only if it is used. */
export interface Flaw {
  /** Of its first such cell. */
  message: string;
  /** Whether all its cells are words or dates, or empty. */
  isText: boolean;
}

/** A rectangle of numbers, row by row. */
export interface TextTable {
  rows: number;
  columns: number;
  re: Float64Array;
  /** Absent if all are real. */
  im?: Float64Array;
  /** From a header, or a comment in its place, that has one for each column. */
  names?: string[];
  /** The first cell of each of the first rows, as text. */
  labels: string[];
  /** The lines before the numbers that were neither comments nor empty. */
  skipped: number;
  /** By column. The very first cell does not count, since it is the corner of a table that has its coordinates around it. */
  flaws: Map<number, Flaw>;
  cornerFault?: string;
  /** If the first line is 0, 1, 2, ..., as pandas names columns: how many of the other cells are spelt as whole numbers. */
  wholeBelowNumbering?: number;
}

/** A column of a table, or a row that stands for one. */
export interface Column {
  name: string;
  re: Float64Array;
  im?: Float64Array;
  flaw?: Flaw;
}

/** How the lines are cut into cells. */
interface Cutting {
  columns: number;
  /** Whether the last column is a note, which may be missing or hold separators. */
  endsInText: boolean;
  firstCells: string[];
}

function cuttingOf({ opening: [first, second], separator, worded }: TableLines): Cutting {
  const firstCells = splitCells(first.text, separator);
  // Blanks swallow the empty corner above a column of coordinates.
  const lacksCorner = separator === " " && /^\s/.test(first.text) && firstCells.length > 3;
  if (lacksCorner && second && splitCells(second.text, separator).length === firstCells.length + 1)
    firstCells.unshift("");
  const valuesIn = (cells: readonly string[]): number => cells.findLastIndex((cell) => !isText(cell)) + 1;
  const values = valuesIn(firstCells);
  const withText = worded === undefined ? [] : splitCells(worded, separator);
  const endsInText = withText.length > values && valuesIn(withText) <= values;
  return { columns: endsInText ? values + 1 : firstCells.length, endsInText, firstCells };
}

function describeFault(line: number, column: number, cell: string): string {
  const fix = /Sqrt\[|\bPi\b|\bE\^/.test(cell) ? " From Mathematica, export N[...]." : "";
  const cause = cell === "" ? "the cell is empty" : `${quote(cell)} is not a finite number`;
  return `line ${line}, column ${column + 1}: ${cause}.${fix}`;
}

/** With both marks in one table, one of them groups thousands, and "1,234" could be either. */
function decimalMarkGuard(request: ArrayRequest): (line: number, cell: string) => void {
  let [comma, point] = [0, 0];
  return (line, cell) => {
    if (comma === 0 && cell.includes(",")) comma = line;
    if (point === 0 && cell.includes(".")) point = line;
    if (comma === 0 || point === 0) return;
    const cause = `line ${comma} has a comma in a number, and line ${point} a point.`;
    refuse(request, `${cause} Use one decimal mark, one separator, and no thousands separators.`);
  };
}

function fill(request: ArrayRequest, table: TextTable, lines: TableLines, { endsInText, firstCells }: Cutting): void {
  const { columns, re, flaws } = table;
  const [first] = lines.opening;
  const guardDecimalMark = decimalMarkGuard(request);
  const hasNumber = new Uint8Array(columns);
  let row = 0;

  function noteFault(line: number, column: number, cell: string): void {
    if (/^[-+]?\d[\d.,]*$/.test(cell) && !isText(cell)) guardDecimalMark(line, cell);
    if (row === 0 && column === 0) {
      table.cornerFault = describeFault(line, column, cell);
      return;
    }
    const flaw = flaws.get(column) ?? { message: describeFault(line, column, cell), isText: true };
    flaw.isText &&= isText(cell);
    if (flaws.set(column, flaw).size > MOST_COLUMNS) refuse(request, [...flaws.values()][0].message);
  }

  for (const { number, text } of lines.body()) {
    const cells = row === 0 ? firstCells : splitCells(text, lines.separator);
    const isNoteUneven = endsInText && cells.length >= columns - 1 && isText(cells[columns - 1] ?? "");
    if (cells.length !== columns && !isNoteUneven) {
      const expected = endsInText ? columns - 1 : columns;
      refuse(request, `line ${number} has ${cells.length} values, but line ${first.number} has ${expected}.`);
    }
    if (row < MOST_COLUMNS) table.labels.push(cells[0] ?? "");
    for (let column = 0; column < columns; column++) {
      const cell = cells[column] ?? "";
      // Only gather knows the point, and refuses these wherever they count.
      const value =
        parseCell(cell) ?? (request.isUnused && NOT_FINITE.test(cell) ? { re: Number.NaN, im: 0 } : undefined);
      if (!value) {
        noteFault(number, column, cell);
        continue;
      }
      guardDecimalMark(number, cell);
      hasNumber[column] = 1;
      re[row * columns + column] = value.re;
      // The sign of a zero is kept, as a phase on a branch cut depends on it.
      if (!Object.is(value.im, 0)) table.im ??= new Float64Array(re.length);
      if (table.im) table.im[row * columns + column] = value.im;
      if (table.wholeBelowNumbering !== undefined && row > 0 && WHOLE_NUMBER.test(cell)) table.wholeBelowNumbering++;
    }
    row++;
  }
  if (row !== table.rows) refuse(request, "the file changed while it was read.");
  for (const [column, flaw] of flaws) {
    const isNote = endsInText && column === columns - 1;
    if (hasNumber[column]) flaw.isText = false;
    // Between blanks, text among numbers may be a later cell that has moved into a gap.
    if (!flaw.isText && !isNote && (lines.separator === " " || !table.names)) refuse(request, flaw.message);
  }
}

export function readTextTable(request: ArrayRequest): TextTable {
  const lines = findTableLines(request);
  const { rows, skipped, headings, separator, opening } = lines;
  const cutting = cuttingOf(lines);
  const { columns, endsInText, firstCells } = cutting;
  const isOpenEnded = skipped > 0 && (endsInText || /[,;|]\s*$/.test(opening[0].text));
  const names = findNames(headings, separator, columns, isOpenEnded);
  const isHeaded = skipped > 0 || names?.every((name) => !name.includes(" "));
  const isNumbered = !isHeaded && rows > 1 && firstCells.every((cell, column) => cell === String(column));
  const table: TextTable = {
    ...{ rows, columns, skipped, labels: [], flaws: new Map() },
    re: new Float64Array(rows * columns),
    names,
    wholeBelowNumbering: isNumbered ? 0 : undefined,
  };
  fill(request, table, lines, cutting);
  return table;
}

function every(values: Float64Array, first: number, stride: number, count: number): Float64Array {
  const picked = new Float64Array(count);
  for (let index = 0; index < count; index++) picked[index] = values[first + index * stride];
  return picked;
}

export function columnOf({ re, im, rows, columns, names, flaws, cornerFault }: TextTable, column: number): Column {
  const flaw = flaws.get(column);
  return {
    name: names?.[column] ?? "",
    re: every(re, column, columns, rows),
    im: im && every(im, column, columns, rows),
    flaw: column === 0 && cornerFault ? { message: cornerFault, isText: flaw?.isText ?? false } : flaw,
  };
}

export const columnsOf = (table: TextTable): Column[] =>
  Array.from({ length: table.columns }, (_, column) => columnOf(table, column));

export function rowOf({ re, im, columns }: TextTable, row: number, name = ""): Column {
  const [first, end] = [row * columns, (row + 1) * columns];
  return { name, re: re.subarray(first, end), im: im?.subarray(first, end) };
}

export function withoutFirstRow(table: TextTable): TextTable {
  const { rows, columns, re, im, labels } = table;
  const rest = { re: re.subarray(columns), im: im?.subarray(columns), labels: labels.slice(1) };
  return { ...table, ...rest, rows: rows - 1, cornerFault: undefined };
}

/** Uses up `table`, whose values it moves. */
export function withoutColumn(table: TextTable, column: number): TextTable {
  const { rows, columns, names, flaws, cornerFault } = table;
  const closeUp = (values: Float64Array): Float64Array => {
    let kept = 0;
    for (let index = 0; index < values.length; index++) if (index % columns !== column) values[kept++] = values[index];
    return values.subarray(0, rows * (columns - 1));
  };
  const others = [...flaws].filter(([other]) => other !== column);
  return {
    ...table,
    columns: columns - 1,
    re: closeUp(table.re),
    im: table.im && closeUp(table.im),
    names: names?.toSpliced(column, 1),
    flaws: new Map(others.map(([other, flaw]) => [other > column ? other - 1 : other, flaw])),
    cornerFault: column === 0 ? undefined : cornerFault,
  };
}

export function requireNumbers(request: ArrayRequest, { cornerFault, flaws }: TextTable): void {
  const fault = cornerFault ?? [...flaws.values()][0]?.message;
  if (fault) refuse(request, fault);
}

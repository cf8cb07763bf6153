import { LIMITS } from "../limits.js";
import { quote } from "../table.js";
import { readTextFile } from "../text-file.js";
import { type ArrayRequest, labelOf, matchesAxis, refuse } from "./request.js";
import { normalizeLine, parseCell, type Separator, splitCells } from "./text-cells.js";

/** A rectangle of numbers, row by row. */
export interface TextTable {
  rows: number;
  columns: number;
  re: Float64Array;
  im: Float64Array;
  /** From a header, or a comment in its place, that has one for each column. */
  names?: string[];
  /** The lines before the numbers that were neither comments nor empty. */
  skipped: number;
}

export const REAL_NAME = /(^|[^a-z])re(al)?([^a-z]|$)/i;
export const IMAGINARY_NAME = /(^|[^a-z])im(ag|aginary)?([^a-z]|$)/i;

const MOST_HEADINGS = 3;
/** Enough of a line to tell numbers from a header. */
const OPENING_CHARACTERS = 1000;

interface TextLine {
  number: number;
  text: string;
}

/** A spreadsheet's #DIV/0! or #N/A is no comment. */
const COMMENT = /^[\s"]*(#(?![A-Z/0]+[!?]|N\/A)|%|!|\/\/|```)/;
const BLANK = /^[\s,;|"]*$/;
const NUMBERS_ONLY = /^(?=.*(?:\d|nan|inf))(?:[-+*\d\s.,;|"'()edij]|nan|inf)+$/i;
/** How pandas heads unnamed columns when it also writes its index. */
const NUMBERED_COLUMNS = /^(?:"")?[,;\t]"?0"?(?:[,;\t]"?1\b|$)/;

/** One bad cell must not turn the first row into a header, so a majority of numbers is enough. */
function opensBody(line: string): boolean {
  if (NUMBERED_COLUMNS.test(line)) return false;
  const words = line.match(/[^\s,;|"]+/g) ?? [];
  return NUMBERS_ONLY.test(line) || 2 * words.filter(parseCell).length > words.length;
}

/** `headings` are the lines before the numbers that may name the columns, the likeliest first. */
function splitLines(text: string): { headings: string[]; skipped: number; body: TextLine[] } {
  const body: TextLine[] = [];
  const headings: string[] = [];
  let skipped = 0;
  for (const [index, raw] of text.split("\n").entries()) {
    if (BLANK.test(raw)) continue;
    if (COMMENT.test(raw)) {
      if (body.length === 0 && skipped === 0) headings.push(raw.replace(COMMENT, "").trim());
      continue;
    }
    const line = normalizeLine(raw.replace(/\s#\s.*/, ""));
    if (body.length > 0 || opensBody(line.slice(0, OPENING_CHARACTERS))) {
      body.push({ number: index + 1, text: line });
    } else {
      headings.push(raw);
      skipped++;
    }
  }
  return { headings: headings.slice(-MOST_HEADINGS).reverse(), skipped, body };
}

/** Every line is like "0,25": one number with a decimal comma, or two whole numbers. */
function isOneColumn(request: ArrayRequest, body: readonly TextLine[], heading: string | undefined): boolean {
  const looksDecimal = /^\s*-0,|,0\d|,\d{5}|,\d+[eE]|^[^,]*$/;
  if (body.some(({ text }) => looksDecimal.test(text))) return true;
  if (heading !== undefined) return !heading.includes(",");
  const wholeParts = body.map(({ text }) => Number.parseInt(text, 10));
  if (matchesAxis(Float64Array.from(wholeParts), request.axes[0])) return false;
  const cause = `line ${body[0].number}: ${quote(body[0].text)} may be one number with a decimal comma, or two numbers.`;
  refuse(request, `${cause} Use decimal points, or add a header such as "u" or "re,im".`);
}

function findSeparator(request: ArrayRequest, body: readonly TextLine[], heading: string | undefined): Separator {
  const occurs = (pattern: RegExp): boolean => body.some(({ text }) => pattern.test(text.replace(/"[^"]*"/g, "0")));
  if (occurs(/;/)) return ";";
  if (occurs(/\|/)) return "|";
  // Numbers separated by blanks alone show that any commas are decimal.
  if (!occurs(/,/) || occurs(/[^\s,]\s+[^\s,]/)) return " ";
  const single = body.every(({ text }) =>
    /^\s*\(?[-+]?\d+(,\d+)?([eE][-+]?\d+)?([-+]\d+(,\d+)?([eE][-+]?\d+)?[ijIJ])?\)?\s*$/.test(text),
  );
  return single && isOneColumn(request, body, heading) ? " " : ",";
}

/** With both in one table, one of them groups thousands, and "1,234" could be either. */
function refuseMixedDecimals(request: ArrayRequest, body: readonly TextLine[], separator: Separator): void {
  const comma = body.find(({ text }) => (separator === "," ? /"[^",]*\d,\d[^",]*"/ : /,/).test(text));
  const point = comma && body.find(({ text }) => text.includes("."));
  if (!point) return;
  const cause = `line ${comma.number} has a comma in a number, and line ${point.number} a point.`;
  refuse(request, `${cause} Use one decimal mark, one separator, and no thousands separators.`);
}

export function readTextTable(request: ArrayRequest): TextTable {
  const { headings, skipped, body } = splitLines(readTextFile(labelOf(request), request.file, LIMITS.textTableBytes));
  if (body.length === 0)
    refuse(request, "no line holds only numbers. Give HDF5, .npy, or a table without columns of text.");
  const separator = findSeparator(request, body, headings[0]);
  refuseMixedDecimals(request, body, separator);
  const columns = splitCells(body[0].text, separator).length;
  // A line too short for its cells is refused below, before a table of the wrong size is of any use.
  const ragged = body.some(({ text }) => text.length < columns);
  const re = new Float64Array(ragged ? 0 : body.length * columns);
  const im = new Float64Array(re.length);
  for (const [row, { number, text }] of body.entries()) {
    const cells = splitCells(text, separator);
    for (const [column, cell] of cells.entries()) {
      const value = parseCell(cell);
      if (!value) {
        const cause = cell === "" ? "the cell is empty" : `${quote(cell)} is not a finite number`;
        refuse(request, `line ${number}, column ${column + 1}: ${cause}.`);
      }
      re[row * columns + column] = value.re;
      im[row * columns + column] = value.im;
    }
    if (cells.length !== columns) {
      refuse(request, `line ${number} has ${cells.length} values, but line ${body[0].number} has ${columns}.`);
    }
  }
  const namings = headings
    .flatMap((heading) => ([separator, ",", ";", " "] as const).map((mark) => splitCells(heading, mark)))
    .filter(({ length }) => length === columns);
  // A row of units may follow the row of names.
  const names = namings.find((cells) => cells.some((cell) => REAL_NAME.test(cell))) ?? namings[0];
  return { rows: body.length, columns, re, im, names, skipped };
}

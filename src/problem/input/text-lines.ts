// The lines of a text table: which hold its numbers, and what separates them. No more than one is in memory at a time.
import { LIMITS } from "../limits.js";
import { quote } from "../table.js";
import { textLines } from "../text-file.js";
import { type ArrayRequest, formatShape, gridShape, indexOn, labelOf, product, refuse } from "./request.js";
import { isText, normalizeLine, parseCell, type Separator, splitCells } from "./text-cells.js";

/** Of a table with a line for each point. */
export const MOST_COLUMNS = 256;
const MOST_HEADINGS = 3;
const MOST_HEADER_LINES = 10_000;
/** Enough of a line to tell numbers from a header. */
const OPENING_CHARACTERS = 1000;
/** Until this much is read, a table that is too large is read on, so that its shape can be told. */
const PATIENCE_CHARACTERS = 2 ** 20;
const MOST_CELL_CHARACTERS = 256;
/** As in "1,5 + 2,5i". */
const MOST_WORDS_IN_CELL = 5;

/** A spreadsheet's #DIV/0! or #N/A is no comment. */
const COMMENT = /^[\s"]*(#(?![A-Z/0]+[!?]|N\/A)|%|!|\/\/|```)/;
const BLANK = /^[\s,;|"]*$/;
const WORD = /[^\s,;|"]+/g;
const NUMBERS_ONLY = /^(?=.*(?:\d|nan|inf))(?:[-+*\d\s.,;|"'()edij]|nan|inf)+$/i;
/** How pandas heads unnamed columns when it also writes its index. */
const NUMBERED_COLUMNS = /^(?:"")?[,;\t]"?0"?(?:[,;\t]"?1\b|$)/;
const ONE_NUMBER = /^\s*\(?[-+]?\d+(,\d+)?([eE][-+]?\d+)?([-+]\d+(,\d+)?([eE][-+]?\d+)?[ijIJ])?\)?\s*$/;
const LOOKS_DECIMAL = /^\s*-0,|,0\d|,\d{5}|,\d+[eE]|^[^,]*$/;

export interface TextLine {
  number: number;
  text: string;
}

interface Survey {
  /** The lines before the numbers that may name the columns, the likeliest first. */
  headings: string[];
  /** The lines before the numbers that were neither comments nor empty. */
  skipped: number;
  rows: number;
  /** The first two lines of numbers. */
  opening: TextLine[];
  /** A line that has text beside its numbers. */
  worded?: string;
  /** The separators that occur outside quotes. A space counts only between two cells that no comma separates. */
  marks: Set<Separator>;
  /** Whether every line is like "0,25": one number with a decimal comma, or two whole numbers. */
  mayBeOneColumn: boolean;
  looksDecimal: boolean;
  /** Whether the whole parts of such lines are the grid's x. */
  countsAlongX: boolean;
}

export interface TableLines extends Pick<Survey, "headings" | "skipped" | "rows" | "opening" | "worded"> {
  separator: Separator;
  /** Reads the lines of numbers again. */
  body(): Iterable<TextLine>;
}

const longestAxis = (request: ArrayRequest): number => Math.max(...gridShape(request));
const withoutRemark = (line: string): string => normalizeLine(line.includes("#") ? line.replace(/\s#\s.*/, "") : line);

function refuseSurplus(request: ArrayRequest, surplus: string): never {
  const cause = `the table is too large for the grid's ${formatShape(gridShape(request))} points: ${surplus}.`;
  refuse(request, `${cause} Change grid.intervals, or add resample = true.`);
}

function* linesIn(request: ArrayRequest): Generator<TextLine> {
  const longest = PATIENCE_CHARACTERS + MOST_CELL_CHARACTERS * longestAxis(request);
  let number = 0;
  for (const text of textLines(labelOf(request), request.file, LIMITS.textTableBytes, longest)) {
    number++;
    if (text.length > longest) refuseSurplus(request, `line ${number} has over ${longest} characters`);
    if (!BLANK.test(text)) yield { number, text };
  }
}

/** The most lines that a table with this first one can have, with a line of labels and a point too many on each axis. */
function mostRows(request: ArrayRequest, { number, text }: TextLine): number {
  const most = MOST_WORDS_IN_CELL * Math.max(MOST_COLUMNS, longestAxis(request) + 2);
  let words = 0;
  for (const _ of text.matchAll(WORD)) {
    if (++words > most && text.length > PATIENCE_CHARACTERS)
      refuseSurplus(request, `line ${number} has too many values`);
  }
  const lengths = gridShape(request).map((points) => points + 1);
  if (words <= 2 * MOST_COLUMNS) return Math.max(product(lengths), lengths.length === 1 ? MOST_COLUMNS : 0) + 1;
  return (lengths.length === 1 ? MOST_COLUMNS : product(lengths) / Math.min(...lengths)) + 1;
}

/** One bad cell must not turn the first row into a header, so a majority of numbers is enough. */
function looksLikeNumbers(whole: string): boolean {
  const line = whole.slice(0, OPENING_CHARACTERS);
  if (NUMBERED_COLUMNS.test(line)) return false;
  const words = line.match(WORD) ?? [];
  const numbers = words.filter(parseCell).length;
  // The names i and j are numbers too.
  return NUMBERS_ONLY.test(line) || (2 * numbers > words.length && (numbers === words.length || /\d/.test(line)));
}

function isWorded(line: string): boolean {
  if (!/[^-+*/\d\s.,;|"'()eEdDijIJ]/.test(line)) return false;
  const words = line.match(WORD) ?? [];
  return words.some(isText) && words.some((word) => /\d/.test(word) && parseCell(word));
}

function noteRow(request: ArrayRequest, found: Survey, line: TextLine): void {
  const { text } = line;
  const bare = text.includes('"') ? text.replace(/"[^"]*"/g, "0") : text;
  for (const mark of [";", "|", ","] as const) if (bare.includes(mark)) found.marks.add(mark);
  if (!found.marks.has(" ") && /[^\s,]\s+[^\s,]/.test(bare)) found.marks.add(" ");
  found.mayBeOneColumn &&= ONE_NUMBER.test(text);
  if (found.mayBeOneColumn) {
    found.looksDecimal ||= LOOKS_DECIMAL.test(text);
    found.countsAlongX &&= indexOn(request.axes[0], Number.parseInt(text, 10)) === found.rows;
  }
  if (found.worded === undefined && isWorded(text)) found.worded = text;
  if (found.rows++ < 2) found.opening.push(line);
}

function survey(request: ArrayRequest, opensBody: (line: string) => boolean): Survey {
  const found: Survey = {
    ...{ headings: [], skipped: 0, rows: 0, opening: [], marks: new Set() },
    ...{ mayBeOneColumn: true, looksDecimal: false, countsAlongX: true },
  };
  const noteHeading = (text: string): void => {
    found.headings = [text, ...found.headings.slice(0, MOST_HEADINGS - 1)];
  };
  let [most, characters] = [0, 0];
  for (const { number, text: raw } of linesIn(request)) {
    if (COMMENT.test(raw)) {
      if (found.rows === 0 && found.skipped === 0) noteHeading(raw.replace(COMMENT, "").trim());
      continue;
    }
    const line = { number, text: withoutRemark(raw) };
    if (found.rows === 0 && !opensBody(line.text)) {
      noteHeading(raw);
      if (++found.skipped > MOST_HEADER_LINES) break;
      continue;
    }
    most ||= mostRows(request, line);
    noteRow(request, found, line);
    characters += raw.length;
    if (found.rows > most && characters > PATIENCE_CHARACTERS) {
      refuseSurplus(request, `it has ${found.rows} lines of values by line ${number}`);
    }
  }
  return found;
}

function isOneColumn(request: ArrayRequest, { looksDecimal, countsAlongX, headings, opening, rows }: Survey): boolean {
  if (request.hasCoordinates) return false;
  if (looksDecimal) return true;
  if (headings.length > 0) return !headings[0].includes(",");
  if (countsAlongX && rows === request.axes[0].points) return false;
  const [{ number, text }] = opening;
  const cause = `line ${number}: ${quote(text)} may be one number with a decimal comma, or two numbers.`;
  refuse(request, `${cause} Use decimal points, or add a header such as "u" or "re,im".`);
}

function separatorOf(request: ArrayRequest, found: Survey): Separator {
  // Numbers separated by blanks alone show that any commas are decimal.
  const mark = ([";", "|", " ", ","] as const).find((one) => found.marks.has(one)) ?? " ";
  return mark === "," && found.mayBeOneColumn && isOneColumn(request, found) ? " " : mark;
}

const numbersIn = (line: string, separator: Separator): number[] =>
  splitCells(line, separator).flatMap((cell, column) => (parseCell(cell) ? [column] : []));

/** Text may hold any mark, so the separator is the one that leaves the most numbers. */
function separatorAmidText(lines: readonly string[]): Separator {
  const score = (mark: Separator): number => lines.reduce((sum, line) => sum + numbersIn(line, mark).length, 0);
  return ([";", "|", "\t", ",", " "] as const).reduce((best, mark) => (score(mark) > score(best) ? mark : best));
}

export function findTableLines(request: ArrayRequest): TableLines {
  let found = survey(request, looksLikeNumbers);
  // With more text than numbers in them, rows have been taken for a header.
  const last = found.rows === 0 && found.skipped > 1 ? withoutRemark(found.headings[0]) : "";
  const worded = found.worded ?? (isWorded(last) ? last : undefined);
  let separator: Separator | undefined;
  if (worded !== undefined) {
    const mark = separatorAmidText([worded, ...found.opening.map(({ text }) => text)]);
    const pattern = String(numbersIn(worded, mark));
    found = survey(request, (line) => looksLikeNumbers(line) || String(numbersIn(line, mark)) === pattern);
    separator = mark;
  }
  if (found.rows === 0) refuse(request, "no line holds only numbers. Give a table, HDF5, netCDF, .npy, .npz or .mat.");
  const [first] = found.opening;
  function* body(): Generator<TextLine> {
    for (const { number, text } of linesIn(request)) {
      if (number >= first.number && !COMMENT.test(text)) yield { number, text: withoutRemark(text) };
    }
  }
  return { ...found, worded, separator: separator ?? separatorOf(request, found), body };
}

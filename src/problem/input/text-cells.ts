import type { Complex } from "../../complex.js";

const UNSIGNED = String.raw`(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?|\d+/\d+)`;
const REAL = new RegExp(`^[-+]?${UNSIGNED}$`);
const IMAGINARY = new RegExp(`^([-+]?)(${UNSIGNED})?\\*?[ijIJ]$`);
const BOTH_PARTS = new RegExp(`^([-+]?${UNSIGNED})(\\+-|[-+])(${UNSIGNED})?\\*?[ijIJ]$`);
/** As Fortran and C++ print a complex number. */
const BRACKETED_PAIR = new RegExp(`\\(\\s*([-+]?${UNSIGNED})\\s*,\\s*\\+?(-?${UNSIGNED})\\s*\\)`, "g");
/** As MATLAB displays one. Without the second space, `1 -2j` is two numbers. */
const SPACED_SIGN = /(?<=[\d.]) ([-+]) +(?=(?:[\d.,/]+(?:[eE][-+]?\d+)?\*?[ijIJ]|I\b))/g;

/** Mathematica's and Julia's spellings, and what they are in ours. */
const RESPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/(?<=[\d.])``?[\d.]*/g, ""],
  [/(?<=[\d.])\*\^|(?<=\d\.\d+)f(?=-?\d)/g, "e"],
  [/(?<=\d)\/\/(?=\d)/g, "/"],
  [/(?<=[\d.])\*?im\b/g, "j"],
  [/\((-?\d+)\*I\)\/(\d+)/g, "$1/$2*I"],
  [/(?<![\w*])I\/(\d+)/g, "1/$1*I"],
  [/(?<=[\d.] [-+] [\d.]+(?:e-?\d+)?) I\b/g, "*I"],
];
/** A line without these needs no respelling, which is slow. */
const UNUSUAL = /[^-+\d.,;eEij \t]| [-+] /;
const DATE_OR_TIME = /^\d+([-/.:])\d+\1\d+(?![\d.,]*[eEijIJ])|^\d+:\d\d/;
/** Not a finite number, but meant for one. */
const MEANT_AS_NUMBER =
  /^[-+(]*(?:[\d.#]|(?:nan|na|n\/a|inf|infinity|indeterminate|missing|null|none|pi)$|[\w.]+[([^])/i;

export type Separator = ";" | "|" | "\t" | "," | " ";

/** Fortran writes its exponents with a D. */
function toNumber(digits: string): number {
  const value = Number(digits);
  if (!Number.isNaN(value)) return value;
  const [numerator, denominator = "1"] = digits.replace(/[dD]/, "e").split("/");
  return Number(numerator) / Number(denominator);
}

/** Spells signs and spaces in ASCII, and closes the gaps inside complex numbers. */
export function normalizeLine(line: string): string {
  if (!UNUSUAL.test(line)) return line;
  const ascii = line.replace(/[−–]/g, "-").replace(/[^\S \t]|\u200b/g, " ");
  const plain = /[`^f/mI]/.test(ascii)
    ? RESPELLINGS.reduce((text, [from, to]) => text.replace(from, to), ascii)
    : ascii;
  const joined = plain.replace(SPACED_SIGN, "$1");
  return plain.includes("(") ? joined.replace(BRACKETED_PAIR, "$1+$2j").replace(/\( +/g, "(") : joined;
}

function splitQuoted(line: string, separator: Separator): string[] {
  if (separator === " ") return line.match(/(?:"[^"]*"|\S)+/g) ?? [];
  return line.match(new RegExp(`(?<=^|[${separator}])(?:"[^"]*"|[^${separator}])*`, "g")) ?? [];
}

/** A space stands for any run of spaces and tabs. Empty cells at the end of the line are dropped. */
export function splitCells(line: string, separator: Separator): string[] {
  const pieces = line.includes('"')
    ? splitQuoted(line, separator)
    : (separator === "\t" ? line : line.trim()).split(separator === " " ? /\s+/ : separator);
  const unquoted = (piece: string): string => piece.trim().replace(/^(["'])\s*(.*?)\s*\1$/, "$2");
  const cells = pieces.map(/["']/.test(line) ? unquoted : (piece) => piece.trim());
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

/** Whether a cell is a word or a date, or is empty. A number that cannot be read is none of these. */
export function isText(cell: string): boolean {
  return !parseCell(cell) && (DATE_OR_TIME.test(cell) || !MEANT_AS_NUMBER.test(cell));
}

/** Nothing if the cell is no number. */
export function parseCell(cell: string): Complex | undefined {
  if (REAL.test(cell)) return { re: toNumber(cell), im: 0 };
  const text = cell
    .replaceAll(",", ".")
    .replace(/^\((.*)\)$/, (whole, inner) => (/[ijIJ]$/.test(inner) ? inner : whole));
  if (REAL.test(text)) return { re: toNumber(text), im: 0 };
  const [, re, sign, im] = BOTH_PARTS.exec(text) ?? [];
  if (re) return { re: toNumber(re), im: (sign === "+" ? 1 : -1) * toNumber(im ?? "1") };
  const imaginary = IMAGINARY.exec(text);
  return imaginary ? { re: 0, im: (imaginary[1] === "-" ? -1 : 1) * toNumber(imaginary[2] ?? "1") } : undefined;
}

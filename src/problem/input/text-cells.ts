import type { Complex } from "../../complex.js";

const UNSIGNED = String.raw`(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?)`;
const REAL = new RegExp(`^[-+]?${UNSIGNED}$`);
const IMAGINARY = new RegExp(`^([-+]?)(${UNSIGNED})?\\*?[ijIJ]$`);
const BOTH_PARTS = new RegExp(`^([-+]?${UNSIGNED})(\\+-|[-+])(${UNSIGNED})?\\*?[ijIJ]$`);
/** As Fortran and C++ print a complex number. */
const BRACKETED_PAIR = new RegExp(`\\(\\s*([-+]?${UNSIGNED})\\s*,\\s*\\+?(-?${UNSIGNED})\\s*\\)`, "g");
/** As MATLAB displays one. Without the second space, `1 -2j` is two numbers. */
const SPACED_SIGN = /(?<=[\d.]) ([-+]) +(?=[\d.,]+(?:[eE][-+]?\d+)?[ijIJ])/g;

export type Separator = ";" | "|" | "," | " ";

/** Fortran writes its exponents with a D. */
const toNumber = (digits: string): number => Number(digits) || Number(digits.replace(/[dD]/, "e"));

/** Spells signs and spaces in ASCII, and closes the gaps inside complex numbers. */
export function normalizeLine(line: string): string {
  const plain = line.replace(/[−–]/g, "-").replace(/[^\S \t]|\u200b/g, " ");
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
    : line.trim().split(separator === " " ? /\s+/ : separator);
  const cells = pieces.map((piece) => piece.trim().replace(/^(["'])\s*(.*?)\s*\1$/, "$2"));
  while (cells.at(-1) === "") cells.pop();
  return cells;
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

// What the words of a table's header mean.
import { type Separator, splitCells } from "./text-cells.js";

export type Part = "real" | "imaginary" | "modulus" | "density" | "phase";

const word = (choices: string): RegExp => new RegExp(`(?<![a-z])(?:${choices})(?![a-z])`, "i");

/** The first that matches decides. */
const PARTS: readonly (readonly [Part, RegExp])[] = [
  ["real", word("re|real")],
  ["imaginary", word("im|imag|imaginary")],
  ["phase", word("phase|arg|angle")],
  ["density", /(?<=\||abs.*\))\s*(?:\^2|\*\*2|²)|(?<![a-z])(?:density|intensity|probability|rho|abs2|ρ)(?![a-z])/i],
  ["modulus", /(?<![a-z])(?:amplitude|amp|ampl|abs|modulus|magnitude)(?![a-z])|^\|(?=.*\|)/i],
];

export const FIELD_NAME = /^(u|[pP]si|PSI|ψ|Ψ|[fF]ield|[wW]ave_? ?function)$/;
export const POTENTIAL_NAME = /^(V|[pP]otential|POTENTIAL|pot|V_?ext|V_?trap)$/;
/** Of columns that are no part of any field. */
export const BYSTANDER_NAME = /^(t|[tT]ime|[eE]rr(or)?|sigma|std|[uU]ncertainty|[iI]ndex)$/;
/** A comment that has these is a sentence, even if it has a word for each column. */
const PROSE = /^(and|of|the|for|vs\.?|versus|with|at|in|from)$/i;

export const partNamed = (name: string): Part | undefined => PARTS.find(([, pattern]) => pattern.test(name))?.[0];

/** Without a unit or an argument: "x" of "x (mm)", and "u" of "u(x)". */
export const bareName = (name: string): string => name.replace(/\s*[([/].*$/, "");

/** What a column is a part of: "u" of "Re(u)", "u_im" and "|u|^2". */
export function stemOf(name: string): string {
  const pattern = PARTS.find(([, each]) => each.test(name))?.[1];
  const rest = pattern ? name.replace(pattern, " ").replace(word("abs"), " ") : name;
  return /\p{L}(?:[\p{L}\d_]*[\p{L}\d])?/u.exec(rest)?.[0] ?? "";
}

function scoreOf(names: readonly string[]): number {
  const isKnown = (name: string): boolean =>
    partNamed(name) !== undefined || [/^[xyz]$/, FIELD_NAME].some((pattern) => pattern.test(bareName(name)));
  return names.filter(isKnown).length;
}

/** Blanks also stand before a unit. */
const splitAtBlanks = (heading: string): string[] => splitCells(heading.replace(/\s+(?=[([])/g, ""), " ");

/** `headings` are the lines above the numbers, the nearest first. If `isOpenEnded`, the rows may lack the last columns. */
export function findNames(
  headings: readonly string[],
  separator: Separator,
  columns: number,
  isOpenEnded: boolean,
): string[] | undefined {
  const namings = headings
    .flatMap((heading) => {
      const splits = ([separator, ",", ";", " "] as const).map((mark) => splitCells(heading, mark));
      // R leaves out the name of its row numbers.
      const fromR = /^"[^"]*"([ \t]"[^"]*")*$/.test(heading) ? [["", ...splits[0]]] : [];
      const longer = isOpenEnded ? [splits[0].slice(0, columns)] : [];
      return [...splits, splitCells(heading, "\t"), splitAtBlanks(heading), ...fromR, ...longer];
    })
    .filter((names) => names.length === columns && !names.some((name) => PROSE.test(name)));
  if (namings.length === 0) return undefined;
  // A row of units may follow the row of names.
  const names = namings.reduce((best, other) => (scoreOf(other) > scoreOf(best) ? other : best));
  const isInDegrees = (column: number): boolean =>
    namings.some((other) => /^\W*(deg(rees?)?|°)\W*$/i.test(other[column]));
  return names.map((name, column) => (partNamed(name) === "phase" && isInDegrees(column) ? `${name} (deg)` : name));
}

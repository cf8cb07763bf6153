import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { resolveProblem } from "../../src/problem/resolve.js";
import { withSettings } from "../../src/problem/settings.js";

export const BASE = {
  grid: { x: [0, 5], intervals: 5 },
  equation: { kinetic: 1 },
  initial: { u: "exp(-x^2)" },
  time: { end: 1, steps: 10 },
};

/** The base problem with some dotted keys changed. */
export const problemWith = async (settings, options = undefined) =>
  resolveProblem(withSettings(BASE, settings), options);

/** The message with which some work is refused as bad input. */
export async function refusal(work) {
  try {
    await (typeof work === "function" ? work() : work);
  } catch (error) {
    if (error.kind === "input") return error.message;
    throw error;
  }
  throw new Error("the input was accepted");
}

export const folder = mkdtempSync(join(process.env.PSIGRID_TEST_FOLDER, "problem-"));

export function save(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

export const ENCODINGS = {
  "UTF-8 with a mark": (text) => `\ufeff${text}`,
  "UTF-16 with a mark": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16 without a mark": (text) => Buffer.from(text, "utf16le"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "no-break spaces": (text) => text.replaceAll(" ", "\u00a0"),
  "the Unicode minus": (text) => text.replaceAll("-", "−"),
  "a Latin-1 comment": (text) => Buffer.from(`# Schrödinger\n${text}`, "latin1"),
};

import type { Entry } from "./table.js";
import { LOST_LETTER } from "./text-file.js";

/** A title is only shown, so letters that were lost in decoding it are no reason to refuse a run. */
export function readTitle(entry: Entry | undefined, warnings: string[]): string {
  const title = entry?.text() ?? "";
  if (title.includes(LOST_LETTER)) {
    warnings.push(`title: its letters in a legacy code page are shown as ${LOST_LETTER}. Save the run file as UTF-8.`);
  }
  return title;
}

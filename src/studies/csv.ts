import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { stringify } from "csv-stringify/sync";
import { messageOf, systemError } from "../errors.js";

export type CsvRow = Readonly<Record<string, string | number | boolean | null | undefined>>;

/** The columns are all the rows' keys. Text that a spreadsheet would run as a formula is escaped; numbers stay numbers. */
export function saveCsv(path: string, rows: readonly CsvRow[]): void {
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const table = [columns, ...rows.map((row) => columns.map((column) => row[column]))];
  const text = stringify(table, { cast: { string: (value) => ({ value, escape_formulas: true }), boolean: String } });
  try {
    mkdirSync(dirname(path), { recursive: true });
    const draft = `${path}.${process.pid}.tmp`;
    writeFileSync(draft, text);
    renameSync(draft, path);
  } catch (error) {
    throw systemError(`${path} could not be written: ${messageOf(error)}`);
  }
}

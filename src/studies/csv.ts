import { stringify } from "csv-stringify/sync";
import { replaceFile } from "../storage/disk.js";

export type CsvRow = Readonly<Record<string, string | number | boolean | null | undefined>>;

/** The columns are all the rows' keys. Text that a spreadsheet would run as a formula is escaped; numbers stay numbers. */
export function saveCsv(path: string, rows: readonly CsvRow[]): void {
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const table = [columns, ...rows.map((row) => columns.map((column) => row[column]))];
  const text = stringify(table, { cast: { string: (value) => ({ value, escape_formulas: true }), boolean: String } });
  replaceFile(path, text);
}

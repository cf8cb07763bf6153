// Fits text to a terminal. Text for a pipe or a file keeps its long lines, so that they can be searched.

const GAP = "  ";
/** A column is not made narrower than this, so that "4 min 05 s" stays on one line. */
const NARROWEST_COLUMN = 12;

export const widthOf = (stream: NodeJS.WriteStream): number => (stream.isTTY && stream.columns) || Infinity;

/** A command that ends a line, after a colon, counts as one word: broken, it could not be pasted. */
const wordsOf = (line: string): string[] => line.match(/ *(?:(?<=: )(?:psigrid|mpirun) .*|\S+)/g) ?? [];

function wrapLine(line: string, width: number, hanging: string): string[] {
  if (line.length <= width) return [line];
  const indent = (/^ */.exec(line)?.[0] ?? "") + hanging;
  const [first = "", ...words] = wordsOf(line);
  const lines = [first];
  for (const word of words) {
    if (lines[lines.length - 1].length + word.length <= width) lines[lines.length - 1] += word;
    else lines.push(indent + word.trimStart());
  }
  return lines;
}

/** Breaks long lines between words. What is carried over is indented by `hanging`. */
export function wrap(text: string, hanging = "", width = widthOf(process.stdout)): string {
  return text
    .split("\n")
    .flatMap((line) => wrapLine(line, width, hanging))
    .join("\n");
}

/** A list of definitions that does not fit gets a line for each. */
export function wrapFormulas(text: string, width = widthOf(process.stdout)): string {
  const lines = text
    .split("\n")
    .map((line) => (line.length > width ? line.replace(/([:;]) (?=\S+ = )/g, "$1\n  ") : line));
  return wrap(lines.join("\n"), "    ", width);
}

type Rows = readonly (readonly string[])[];

const totalOf = (widths: readonly number[]): number =>
  widths.reduce((sum, width) => sum + GAP.length + width, -GAP.length);

function measure(rows: Rows, lengthOf: (cell: string) => number): number[] {
  const widths: number[] = [];
  for (const row of rows)
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, lengthOf(cell));
  return widths;
}

const leastLength = (cell: string): number =>
  Math.max(Math.min(cell.length, NARROWEST_COLUMN), ...wordsOf(cell).map((word) => word.trim().length));

/** The widest columns give way first. */
function narrowed(rows: Rows, room: number): number[] {
  const widths = measure(rows, ({ length }) => length);
  // In a list of names and values, one long path must not keep the other values from being wrapped.
  const least = widths.length === 2 ? [widths[0], NARROWEST_COLUMN] : measure(rows, leastLength);
  for (let excess = totalOf(widths) - room; excess > 0; excess--) {
    const yielding = widths.map((width, column) => (width > least[column] ? width : 0));
    if (!yielding.some(Boolean)) break;
    widths[yielding.indexOf(Math.max(...yielding))]--;
  }
  return widths;
}

/** Columns padded to one width each. Where they do not fit, cells are wrapped, and then the table goes on below. */
export function formatTable(rows: Rows, indent = "", width = widthOf(process.stdout)): string {
  const room = width - indent.length;
  const widths = narrowed(rows, room);
  const fitting = Math.max(2, widths.findLastIndex((_, column) => totalOf(widths.slice(0, column + 1)) <= room) + 1);
  if (fitting < widths.length) {
    // As many columns are repeated as it takes to tell the rows apart.
    let keys = 1;
    while (keys < fitting / 2 && new Set(rows.map((row) => row.slice(0, keys).join("\n"))).size < rows.length) keys++;
    const parts = [rows.map((row) => row.slice(0, fitting)), rows.map((row) => row.toSpliced(keys, fitting - keys))];
    return parts.map((part) => formatTable(part, indent, width)).join("\n\n");
  }
  return rows
    .flatMap((row) => {
      const cells = row.map((cell, column) => wrapLine(cell, widths[column], ""));
      return Array.from({ length: Math.max(1, ...cells.map(({ length }) => length)) }, (_, line) =>
        (indent + cells.map((cell, column) => (cell[line] ?? "").padEnd(widths[column])).join(GAP)).trimEnd(),
      );
    })
    .join("\n");
}

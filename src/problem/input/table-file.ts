// One of [tables]: arguments, and the values at them.
import { formatNumber } from "../../units.js";
import { LIMITS } from "../limits.js";
import { suggest } from "../suggest.js";
import { quote } from "../table.js";
import { bareName } from "./column-names.js";
import { vectorIn } from "./coordinates.js";
import { readAnyTable } from "./own-grid.js";
import { unpacked } from "./packing.js";
import { type ArrayRequest, type ArrayValues, formatShape, product, refuse, squeezed } from "./request.js";
import { type Container, type StoredArray, strideOf } from "./stored-array.js";
import { MOST_COLUMNS } from "./text-lines.js";
import { type Column, columnsOf, requireNumbers, rowOf } from "./text-table.js";

const REAL_ONLY = "a table holds real numbers. Give the real and the imaginary part a table each.";
const TWO_COLUMNS = "a table has two columns: the argument, and then the value.";

/** The rising arguments, and then their values. */
function inOrder(request: ArrayRequest, knots: Float64Array, values: Float64Array): ArrayValues {
  const count = knots.length;
  if (count < 2) refuse(request, "a table needs at least two lines.");
  const faulty = knots.findIndex((knot, at) => !Number.isFinite(knot) || !Number.isFinite(values[at]));
  if (faulty >= 0) refuse(request, `the pair at index ${faulty} is not finite: ${knots[faulty]}, ${values[faulty]}.`);
  const order = Uint32Array.from(knots.keys()).sort((a, b) => knots[a] - knots[b]);
  const buffer = new SharedArrayBuffer(2 * count * Float64Array.BYTES_PER_ELEMENT);
  const numbers = new Float64Array(buffer);
  for (const [rank, at] of order.entries()) {
    if (rank > 0 && knots[at] === numbers[rank - 1])
      refuse(
        request,
        `the argument ${formatNumber(knots[at], 10)} comes twice. Keep one line for it, or check that it is the first column.`,
      );
    numbers[rank] = knots[at];
    numbers[count + rank] = values[at];
  }
  return { complex: false, buffer };
}

function valueColumn(request: ArrayRequest, columns: readonly Column[]): Column {
  const wanted = request.dataset ?? request.name;
  const named = columns.find(({ name }) => name === wanted) ?? columns.find(({ name }) => bareName(name) === wanted);
  const names = columns.map(({ name }) => name).filter(Boolean);
  if (named) return named;
  if (request.dataset !== undefined)
    refuse(request, `there is no column ${quote(wanted)} of values. ${suggest(wanted, names)}`);
  if (columns.length === 1) return columns[0];
  const choice = names.length > 0 ? `Choose the values, as in dataset = ${quote(names[0])}.` : "Remove the others.";
  refuse(request, `${TWO_COLUMNS} This has ${columns.length + 1}.${columns.length > 0 ? ` ${choice}` : ""}`);
}

export function tableInText(request: ArrayRequest): ArrayValues {
  const table = readAnyTable(request);
  const isInRows = table.rows === 2 && table.columns > 2 && !table.names;
  if (isInRows) requireNumbers(request, table);
  else if (table.columns > MOST_COLUMNS) refuse(request, `${TWO_COLUMNS} This has ${table.columns}.`);
  const [first, ...others] = isInRows
    ? [rowOf(table, 0), rowOf(table, 1)]
    : columnsOf(table).filter(({ flaw }) => !flaw?.isText);
  const pair = [first, valueColumn(request, others)];
  for (const { flaw, im } of pair) {
    if (flaw) refuse(request, flaw.message);
    if (im?.some((part) => part !== 0)) refuse(request, REAL_ONLY);
  }
  return inOrder(request, pair[0].re, pair[1].re);
}

async function numbersOf(request: ArrayRequest, array: StoredArray): Promise<Float64Array> {
  const source = unpacked(request, array);
  if (source.complex) refuse(request, REAL_ONLY);
  if (product(array.shape) * Float64Array.BYTES_PER_ELEMENT > LIMITS.textTableBytes)
    refuse(request, "this is too large for a table. Thin it out.");
  const numbers = new Float64Array(product(array.shape));
  let filled = 0;
  for await (const piece of source.pieces()) {
    numbers.set(piece, filled);
    filled += piece.length;
  }
  return numbers;
}

/** An array of two columns or two rows, or a vector with its coordinates. */
export async function tableInContainer(
  request: ArrayRequest,
  container: Container,
  array: StoredArray,
): Promise<ArrayValues> {
  const { shape } = array;
  if (squeezed(shape).length === 1) {
    const scale = array.dimensions?.()[shape.indexOf(product(shape))]?.scale ?? "x";
    const stored = container.arrays.find((other) => other !== array && other.name === scale);
    const knots = stored && (await vectorIn(request, stored));
    if (knots?.length === product(shape)) return inOrder(request, knots, await numbersOf(request, array));
  }
  // MATLAB's shapes come in reverse, which matters for two by two.
  const across = shape.length !== 2 ? -1 : container.isMatlab ? shape.indexOf(2) : shape.lastIndexOf(2);
  if (across < 0)
    refuse(
      request,
      `${TWO_COLUMNS} ${array.name || "The array"} has shape ${formatShape(shape)}, and no coordinates x.`,
    );
  const numbers = await numbersOf(request, array);
  const [knots, values] = [0, 1].map((column) =>
    Float64Array.from(
      { length: shape[1 - across] },
      (_, line) => numbers[column * strideOf(array, across) + line * strideOf(array, 1 - across)],
    ),
  );
  return inOrder(request, knots, values);
}

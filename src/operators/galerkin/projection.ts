// Between coefficients and values at the Gauss points, as operators of the field algebra. Both work on a band at a time,
// in scratch that stays in the cache, so no field of values is ever stored.
import type { Address } from "../../backend/memory.js";
import {
  fromOperator,
  imaginary,
  interleaved,
  type Real,
  type RealValue,
  real,
  type Value,
} from "../../fields/algebra.js";
import { COMPLEX_BYTES, type Field, pointAddress, REAL_BYTES } from "../../fields/field.js";
import { bottomUp, scalarInput } from "../../fields/formulas/graph.js";
import type { Effect } from "../../fields/formulas/statement.js";
import { compileRows } from "./data.js";
import type { Elements } from "./elements.js";
import { bandOf, scratchField } from "./layout.js";
import { createSampler } from "./sampler.js";

/** Gives one band of coefficients, which holds until the next call. `numbers` are those of the pass. Not collective. */
type BandSource = (band: number, numbers: readonly number[]) => Field;

const isComplex = (value: Value): boolean => imaginary(value) !== 0;
const bytesOf = (value: Value): number => (isComplex(value) ? COMPLEX_BYTES : REAL_BYTES);
const nodeOf = (value: Value): Real => (isComplex(value) ? interleaved(value) : real(value));

/** A function of `value` that needs a whole band of it. `open` readies a band, and `read` gives one of its `rows` rows. */
function bandOperator(
  value: Value,
  rows: number,
  create: () => { open(band: number, numbers: readonly number[]): void; read(row: number): Address },
): Value {
  const reaches: Field[] = [];
  let count = 0;
  bottomUp((node) => {
    if (typeof node === "number") return;
    if (node.kind === "scalar") count = Math.max(count, node.index + 1);
    if (node.kind === "field") reaches.push(node.field);
    if (node.kind === "operator") reaches.push(...(node.operator.reaches ?? []));
  })(nodeOf(value));
  return fromOperator({
    isComplex: isComplex(value),
    numbers: Array.from({ length: count }, (_, index) => scalarInput(index)),
    reaches,
    create() {
      const { open, read } = create();
      const pointBytes = bytesOf(value);
      let [nextRow, values] = [0, 0];
      return ({ row, start }, _, numbers) => {
        if (start > 0) return values + start * pointBytes;
        // A thread's strip may begin within a band.
        if (row % rows === 0 || row !== nextRow) open(Math.floor(row / rows), numbers);
        nextRow = row + 1;
        values = read(row % rows);
        return values;
      };
    },
  });
}

function createCombination(elements: Elements, value: Value): BandSource {
  const { team, cells, mesh } = elements;
  const node = nodeOf(value);
  if (typeof node === "object" && node.kind === "field") return (band) => bandOf(cells, node.field, band);
  const result = scratchField(team, cells.width, cells.size, bytesOf(value));
  const fill = compileRows(elements, mesh, result, node);
  return (band, numbers) => {
    fill(band * cells.size, cells.size, numbers);
    return result;
  };
}

/** The values at the Gauss points of a linear combination of fields of coefficients. */
export function sampled(elements: Elements, value: RealValue): Real;
export function sampled(elements: Elements, value: Value): Value;
export function sampled(elements: Elements, value: Value): Value {
  if (value === 0) return 0;
  return bandOperator(value, elements.cells.degree + 2, () => {
    const coefficients = createCombination(elements, value);
    const sampler = createSampler(elements.team, elements.cells, bytesOf(value));
    return { open: (band, numbers) => sampler.open(coefficients(band, numbers)), read: sampler.valuesAt };
  });
}

/** A factory for the bands of `projected(value)`. The effects act at the Gauss points, on the way. */
export function createProjection(elements: Elements, value: Value, effects: readonly Effect[] = []): BandSource {
  const { team, cells, points } = elements;
  const rows = cells.degree + 2;
  const result = scratchField(team, cells.width, cells.size, bytesOf(value));
  const values = scratchField(team, points.width, 1, result.pointBytes);
  const fill = compileRows(elements, points, values, nodeOf(value), { effects });
  const sampler = createSampler(team, cells, result.pointBytes);
  const put = (point: number): void => sampler.put(point, values.address);
  return (band, numbers) => {
    fill(band * rows, rows, numbers, put);
    sampler.close(result);
    return result;
  };
}

/** Pr: the coefficients of the L2 projection of a value at the Gauss points. */
export function projected(elements: Elements, value: Value): Value {
  return bandOperator(value, elements.cells.size, () => {
    const project = createProjection(elements, value);
    let result: Field;
    return {
      open(band, numbers) {
        result = project(band, numbers);
      },
      read: (row) => pointAddress(result, row),
    };
  });
}

import { scale } from "vega";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const MOST_LOG_TICKS = 8;
const LEAST_TICK_GAP = 0.1;

const superscript = (exponent: number): string =>
  String(exponent).replace(/./g, (character) => SUPERSCRIPTS[Number(character)] ?? "⁻");

/** A number as a journal prints it: "−0.25", "2×10⁻⁵", "10⁸". */
export function typeset(value: number, digits = 12, plainFrom = 1e-3, plainTo = 1e5): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  if (size === 0 || !Number.isFinite(size) || (size >= plainFrom && size < plainTo))
    return String(rounded).replace("-", "−");
  const [mantissa, exponent] = size.toExponential().split("e");
  return `${rounded < 0 ? "−" : ""}${mantissa === "1" ? "" : `${mantissa}×`}10${superscript(Number(exponent))}`;
}

export interface Ticks {
  values: number[];
  labels: string[];
}

/** One notation serves a whole axis. */
export function labelled(values: number[]): Ticks {
  const sizes = values.map(Math.abs).filter((size) => size > 0);
  const plain = Math.min(...sizes) >= 1e-3 && Math.max(...sizes) < 1e5;
  return { values, labels: values.map((value) => (plain ? typeset(value) : typeset(value, 12, Infinity))) };
}

/** 0.0, 0.5, 1.0 */
export function withEqualDecimals({ values, labels }: Ticks): Ticks {
  if (!labels.every((label) => /^−?[\d.]+$/.test(label))) return { values, labels };
  const decimals = Math.max(0, ...labels.map((label) => label.split(".")[1]?.length ?? 0));
  return { values, labels: values.map((value) => value.toFixed(decimals).replace("-", "−")) };
}

/** Whole decades, or 1, 2 and 5 where the range is short, or else evenly spaced values. */
export function logTicks([low, high]: readonly number[]): Ticks {
  const first = Math.floor(Math.log10(low));
  const decades = Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, index) => first + index);
  const stride = Math.ceil((decades.length - 1) / MOST_LOG_TICKS) || 1;
  const within = (mantissas: readonly number[]): number[] =>
    decades
      .filter((exponent) => exponent % stride === 0)
      .flatMap((exponent) => mantissas.map((mantissa) => Number(`${mantissa}e${exponent}`)))
      .filter((value) => value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9));
  const candidates = [[1], [1, 2, 5], [1, 2, 3, 4, 5, 6, 7, 8, 9]].map(within);
  const found = candidates.find(({ length }) => length >= 3);
  return found ? labelled(found) : withEqualDecimals(labelled(scale("linear")().domain([low, high]).ticks(4)));
}

/** For a scale from 0 to `top` on which places follow a power of the value: 1, 2 and 5 where there is room. */
export function rootTicks(top: number, exponent: number): Ticks {
  const place = (value: number): number => (value / top) ** exponent;
  const values: number[] = [];
  for (let decade = Math.floor(Math.log10(top)); place(10 ** (decade + 1)) > LEAST_TICK_GAP; decade--) {
    for (const value of [5, 2, 1].map((mantissa) => Number(`${mantissa}e${decade}`))) {
      const room = values.length > 0 ? place(values[0]) - place(value) : value <= top ? 1 : 0;
      if (Math.min(room, place(value)) >= LEAST_TICK_GAP) values.unshift(value);
    }
  }
  return labelled([0, ...values]);
}

export const PHASE_TICKS: Ticks = {
  values: [-1, -0.5, 0, 0.5, 1].map((turns) => turns * Math.PI),
  labels: ["−π", "−π/2", "0", "π/2", "π"],
};

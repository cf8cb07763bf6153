// The lists of `--vary`, in which a range stands for its values.
import { inputError } from "../../errors.js";
import { Scope } from "../../problem/formula/scope.js";
import { parseValue, splitList } from "../../problem/settings.js";
import { MOST_POINTS } from "./plan.js";

const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?`;
const WHOLE_RANGE = /^([-+]?\d+)\s*\.\.\s*([-+]?\d+)$/;
const SPACED = /^(?:np\.|numpy\.)?(linspace|logspace)\s*\((.*)\)$/s;
/** The ranges of other languages, whose ends and steps are not agreed on. */
const OTHER_RANGE = new RegExp(
  String.raw`^(?:${NUMBER}(?:\s*(?::|\.{2,3})\s*${NUMBER})+|(?:np\.|numpy\.)?(?:a?range|geomspace|seq)\s*\(.*\))$`,
  "is",
);
const FORMS = "Write linspace(0,2,5) for 5 values from 0 to 2, logspace(-3,0,4) for powers of ten, or 1..100.";

/** 0.3 for 0.30000000000000004, so that a point has the name, and the result, of the number that one would type. */
function tidy(value: number, scale: number): number {
  const rounding = 4 * Number.EPSILON * scale;
  if (Math.abs(value) <= rounding) return 0;
  const short = Number(value.toPrecision(12));
  return Math.abs(short - value) <= rounding ? short : value;
}

function linspace(start: number, stop: number, count: number): number[] {
  const step = (stop - start) / (count - 1);
  const scale = Math.max(Math.abs(start), Math.abs(stop));
  return Array.from({ length: count }, (_, index) => {
    if (index === 0) return start;
    return index === count - 1 ? stop : tidy(start + index * step, scale);
  });
}

function checkCount(key: string, item: string, count: number): number {
  if (!Number.isInteger(count) || count < 1)
    throw inputError(key, `the last argument of ${item} is the number of values, not a step. ${FORMS}`);
  if (count > MOST_POINTS) throw inputError(key, `${item} has ${count} values. The most is ${MOST_POINTS}.`);
  return count;
}

function spaced(key: string, item: string, name: string, list: string): number[] {
  const args = splitList(list);
  if (args.length !== 3) throw inputError(key, `${name} takes the two ends and the number of values. ${FORMS}`);
  const [start, stop, count] = args.map((text) => new Scope().constant(key, text));
  const values = linspace(start, stop, checkCount(key, item, count));
  if (name === "linspace") return values;
  const powers = values.map((exponent) => tidy(10 ** exponent, 10 ** exponent));
  if (powers.every((power) => power > 0 && Number.isFinite(power))) return powers;
  throw inputError(key, `the ends of ${item} are exponents of ten, and beyond double precision. ${FORMS}`);
}

function valuesOf(key: string, item: string): unknown[] {
  const [, name, list] = SPACED.exec(item) ?? [];
  if (name) return spaced(key, item, name, list);
  const [first, last] = WHOLE_RANGE.exec(item)?.slice(1).map(Number) ?? [];
  if (first !== undefined) {
    const length = checkCount(key, item, Math.abs(last - first) + 1);
    return Array.from({ length }, (_, index) => first + index * Math.sign(last - first));
  }
  if (OTHER_RANGE.test(item)) throw inputError(key, `${item} is no range that --vary knows. ${FORMS}`);
  return [parseValue(item)];
}

/** Reads texts such as `parameters.g=10,20,50` and `seed=1..100`. */
export function parseVariations(texts: readonly string[] = []): Record<string, unknown[]> {
  const vary = new Map<string, unknown[]>();
  for (const text of texts) {
    const [, key = "", list = ""] = /^\s*([^=]*?)\s*=(.*)$/s.exec(text) ?? [];
    const items = splitList(list);
    if (key === "" || items.includes("")) {
      throw inputError("--vary", `expected a key and its values, as in parameters.g=10,20,50, but got "${text}".`);
    }
    if (vary.has(key)) throw inputError("--vary", `${key} is varied twice. Put all its values in one list.`);
    vary.set(
      key,
      items.flatMap((item) => valuesOf(key, item)),
    );
  }
  return Object.fromEntries(vary);
}

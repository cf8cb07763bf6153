import { inputError } from "../errors.js";
import type { Scope } from "./formula/scope.js";
import { suggest } from "./suggest.js";
import { adviseKey, adviseWord } from "./synonyms.js";

export type Entries = Record<string, unknown>;

export function isTable(value: unknown): value is Entries {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

/** A value as a message shows it: short, and free of control characters. */
export function quote(value: unknown): string {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (value instanceof Date) return "a date";
  if (isTable(value)) return "a table";
  if (typeof value !== "string") return String(value);
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}...` : value);
}

/** A value of a run file, with the dotted key that names it in messages. */
export class Entry {
  constructor(
    readonly key: string,
    readonly value: unknown,
    /** The whole run file. */
    private readonly root: unknown = value,
  ) {}

  private isParameter(name: string): boolean {
    return isTable(this.root) && isTable(this.root.parameters) && Object.hasOwn(this.root.parameters, name);
  }

  fail(cause: string): never {
    throw inputError(this.key || "run file", cause);
  }

  expected(what: string): never {
    this.fail(
      this.value === undefined ? `missing. Give ${what}.` : `expected ${what}, but found ${quote(this.value)}.`,
    );
  }

  text(): string {
    return typeof this.value === "string" ? this.value : this.expected("text in quotes");
  }

  /** Words may be written in any case. */
  word(): string {
    return this.text().toLowerCase();
  }

  /** Whether this is a word, where a formula may stand too. In another case, it yields to a parameter of that name. */
  isWord(word: string): boolean {
    if (typeof this.value !== "string") return false;
    return this.value === word || (this.word() === word && !this.isParameter(this.value));
  }

  flag(): boolean {
    return typeof this.value === "boolean" ? this.value : this.expected("true or false, without quotes");
  }

  choice<Word extends string>(words: readonly Word[]): Word {
    if (typeof this.value !== "string") this.expected(`one of ${words.join(", ")}`);
    const word = words.find((known) => known === this.word());
    if (word !== undefined) return word;
    this.fail(
      `${quote(this.value)} is not known. ${adviseWord(this.key, this.value, words) ?? suggest(this.value, words)}`,
    );
  }

  formulaSource(): string | number {
    if (typeof this.value === "string") {
      if (!/\.(h5|hdf5|nc|npy|npz|txt|csv|tsv|dat|mat)$/i.test(this.value)) return this.value;
      this.fail(
        `this looks like a path. An initial field or a potential takes one as { file = ${quote(this.value)} }.`,
      );
    }
    if (typeof this.value !== "number") this.expected("a number, or a formula in quotes");
    return Number.isFinite(this.value) ? this.value : this.expected("a finite number");
  }

  number(scope: Scope): number {
    return scope.constant(this.key, this.formulaSource());
  }

  positive(scope: Scope): number {
    const value = this.number(scope);
    return value > 0 ? value : this.fail(`must be above 0, but is ${value}.`);
  }

  /** A formula such as "0.3/0.1" counts as whole if only rounding says otherwise. */
  whole(scope: Scope, least: number, most: number): number {
    const value = this.number(scope);
    const whole = Math.round(value);
    if (Math.abs(value - whole) > 1e-14 * Math.abs(whole)) this.fail(`must be a whole number, but is ${value}.`);
    if (whole < least) this.fail(`must be at least ${least}, but is ${whole}.`);
    if (whole > most) this.fail(`must be at most ${most.toExponential(0)}, but is ${whole}.`);
    return whole;
  }

  list(what: string, length?: number): Entry[] {
    if (!Array.isArray(this.value) || (length !== undefined && this.value.length !== length)) this.expected(what);
    return Array.from(this.value, (item) => new Entry(this.key, item, this.root));
  }

  /** An absent table reads as an empty one. Without `known`, any key is allowed. */
  table(known?: readonly string[], explainUnknown?: (name: string) => string | undefined): Table {
    const entries = this.value === undefined ? {} : this.value;
    if (!isTable(entries)) this.expected(known ? `a table with keys among ${known.join(", ")}` : "a table");
    const table = new Table(this.key, entries, this.root);
    const stranger = known && table.names.find((name) => !known.includes(name));
    if (known && stranger !== undefined) {
      const advice = explainUnknown?.(stranger) ?? adviseKey(this.key, stranger, known);
      // Outside any table, as `--set amp=2` puts it, a parameter's name means nothing else.
      const isParameter = this.isParameter(stranger) && (this.key === "" || advice === undefined);
      const fix = isParameter ? `Did you mean "parameters.${stranger}"?` : (advice ?? suggest(stranger, known));
      table.at(stranger).fail(`unknown key. ${fix}`);
    }
    return table;
  }
}

export class Table {
  readonly names: readonly string[];

  constructor(
    readonly key: string,
    private readonly entries: Entries,
    private readonly root: unknown,
  ) {
    this.names = Object.keys(entries).filter((name) => entries[name] !== undefined);
  }

  /** The entry, whose readers refuse it as missing if it is absent. */
  at(name: string): Entry {
    const shown = /^[^\p{C}]{1,60}$/u.test(name) ? name : quote(name);
    const value = Object.hasOwn(this.entries, name) ? this.entries[name] : undefined;
    return new Entry(this.key ? `${this.key}.${shown}` : shown, value, this.root);
  }

  optional(name: string): Entry | undefined {
    const entry = this.at(name);
    return entry.value === undefined ? undefined : entry;
  }

  /** Which of some keys that exclude each other is given, if any. */
  oneOf<Name extends string>(names: readonly Name[]): Name | undefined {
    const given = names.filter((name) => this.optional(name));
    if (given.length > 1) throw inputError(this.key, `${given.join(" and ")} exclude each other. Keep one.`);
    return given[0];
  }
}

export function withoutAbsent<Shape extends object>(shape: Shape): Shape {
  return Object.fromEntries(Object.entries(shape).filter(([, value]) => value !== undefined)) as Shape;
}

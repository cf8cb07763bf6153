// The root group's header, which holds the result's attributes. Each copy of it follows a ledger of the values that
// psigrid gave them, so that a value which another program has changed since is known, and never overwritten.
import { createHash } from "node:crypto";
import type { Attributes } from "../store.js";
import { attributeName, attributeValue, encodeAttributes, renamedAttribute } from "./attributes.js";
import { encodeHeader, MESSAGE, readMessages, readWord, SUPERBLOCK, words } from "./format.js";
import type { GrowingFile } from "./growing-file.js";

/** A digest of each value, by name. */
type Ledger = Record<string, string>;

/** After the ledger's JSON come its length and this. */
const LEDGER_SIGN = Buffer.from("\0psigrid");
const LEDGER_END_BYTES = 8 + LEDGER_SIGN.length;

/** Without these, no reader takes the file for a result. */
const VITAL = ["format_version", "psigrid_version"];

const digestOf = (value: Attributes[string] | undefined): string =>
  createHash("sha256")
    .update(`${typeof value} ${value}`)
    .digest("hex")
    .slice(0, 16);

/**
 * Appends a copy of the header in which `attributes` are set, and returns its address. The copy takes the header's place
 * in one write, when it becomes the file's root. A user's value stays where psigrid has nothing new to say, and is
 * otherwise kept as `earlier_<name>`.
 */
export function appendRootHeader(file: GrowingFile, attributes: Attributes): number {
  const all = readMessages(file.read, file.root);
  const others = all.filter(({ type }) => type !== MESSAGE.attribute).map(({ bytes }) => bytes);
  const kept = new Set(all.filter(({ type }) => type === MESSAGE.attribute).map(({ bytes }) => bytes));
  const present = new Map([...kept].map((message) => [attributeName(message), message]));
  const ledger = readLedger(file) ?? guessLedger(file, present, attributes);
  const presentDigest = (name: string): string => {
    const message = present.get(name);
    return digestOf(message && attributeValue(file.read, message));
  };
  const news = Object.entries(attributes).filter(
    ([name, value]) => (VITAL.includes(name) ? presentDigest(name) : ledger[name]) !== digestOf(value),
  );
  for (const [name, value] of news) {
    const old = present.get(name);
    if (old) kept.delete(old);
    if (old && ![ledger[name], digestOf(value)].includes(presentDigest(name))) {
      let spare = name;
      while (present.has(spare)) spare = `earlier_${spare}`;
      kept.add(renamedAttribute(old, spare));
    }
    ledger[name] = digestOf(value);
  }

  const { messages, heap } = encodeAttributes(Object.fromEntries(news), file.end);
  const json = Buffer.from(JSON.stringify(ledger));
  const lead = Buffer.concat([heap, Buffer.alloc(-json.length & 7), json, words(json.length), LEDGER_SIGN]);
  return file.append([[lead, encodeHeader([...others, ...kept, ...messages])]]) + lead.length;
}

function readLedger({ read, root }: GrowingFile): Ledger | undefined {
  // A new file, whose header is still the first.
  if (root === SUPERBLOCK.bytes) return {};
  const end = read(root - LEDGER_END_BYTES, LEDGER_END_BYTES);
  if (!LEDGER_SIGN.equals(end.subarray(-LEDGER_SIGN.length))) return undefined;
  const length = readWord(end, 0);
  return JSON.parse(read(root - LEDGER_END_BYTES - length, length).toString());
}

/** For a result from before there were ledgers. Its figures count as psigrid's, and any text in doubt as the user's. */
function guessLedger(file: GrowingFile, present: ReadonlyMap<string, Buffer>, wanted: Attributes): Ledger {
  const ledger: Ledger = {};
  for (const name of ["format_version", "title", "equation", "scheme"]) ledger[name] = digestOf(wanted[name]);
  for (const [name, message] of present) {
    const value = attributeValue(file.read, message);
    const isOurs =
      typeof value === "number"
        ? /^(threads|steps|seconds_\w+)$/.test(name)
        : /^(status=(running|completed|stopped|failed)|psigrid_version=0\.1\.0|warnings=|failure=)$/.test(
            `${name}=${value}`,
          );
    if (isOurs) ledger[name] = digestOf(value);
  }
  return ledger;
}

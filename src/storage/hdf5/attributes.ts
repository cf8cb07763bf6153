// Attribute messages (HDF5 File Format Specification, IV.A.2.m) that hold one number or one text, and the global heap
// (III.E) in which the texts lie. HDF5 itself would edit them in place, and reuse space that it frees.
import type { Attributes } from "../store.js";
import { encodeMessage, MESSAGE, MESSAGE_PREFIX, type Reader, readWord, words } from "./format.js";

type Value = Attributes[string];

const ATTRIBUTE = { nameBytes: 2, name: 8 };
const HEAP = { size: 8, objects: 16, leastBytes: 4096 };
const HEAP_OBJECT = { size: 8, data: 16 };
/** What a text's attribute holds. */
const HEAP_ID = { heap: 4, index: 12, bytes: 16 };

/** IV.A.2.d: int64, float64, and UTF-8 of any length. */
const TYPES = {
  integer: Buffer.from("100800000800000000004000", "hex"),
  float: Buffer.from("11203f000800000000004000340b0034ff030000", "hex"),
  text: Buffer.from("1921010010000000100000000100000000000800", "hex"),
};
const SCALAR_SPACE = words(1);

const paddedLength = (bytes: number): number => 8 * Math.ceil(bytes / 8);
const padded = (bytes: Buffer): Buffer => Buffer.concat([bytes], paddedLength(bytes.length));

/** The messages, and the heap of their texts, which must be written at `heapAddress`. */
export function encodeAttributes(attributes: Attributes, heapAddress: number): { messages: Buffer[]; heap: Buffer } {
  const texts: Buffer[] = [];
  const messages = Object.entries(attributes).map(([name, value]) => {
    if (typeof value === "string") {
      const id = Buffer.alloc(HEAP_ID.bytes);
      id.writeUInt32LE(Buffer.byteLength(value));
      words(heapAddress).copy(id, HEAP_ID.heap);
      id.writeUInt32LE(texts.push(Buffer.from(value)), HEAP_ID.index);
      return encodeAttribute(name, TYPES.text, id);
    }
    if (Number.isSafeInteger(value)) return encodeAttribute(name, TYPES.integer, words(value));
    return encodeAttribute(name, TYPES.float, Buffer.from(Float64Array.of(value).buffer));
  });
  return { messages, heap: encodeHeap(texts) };
}

function encodeAttribute(name: string, type: Buffer, data: Buffer): Buffer {
  const nameBytes = Buffer.from(`${name}\0`);
  const start = Buffer.from(Uint16Array.of(1, nameBytes.length, type.length, SCALAR_SPACE.length).buffer);
  return encodeMessage(MESSAGE.attribute, Buffer.concat([start, padded(nameBytes), padded(type), SCALAR_SPACE, data]));
}

/** Objects are numbered from 1. Number 0 is the free space at the end. */
function encodeHeap(texts: readonly Buffer[]): Buffer {
  const objects = Buffer.concat(texts.flatMap((text, index) => [words(index + 1, text.length), padded(text)]));
  const used = HEAP.objects + objects.length;
  const size = Math.max(HEAP.leastBytes, used + HEAP_OBJECT.data);
  return Buffer.concat([Buffer.from("GCOL\x01\0\0\0"), words(size), objects, words(0, size - used)], size);
}

/** Another program may have written any version: 1 pads the name, and 3 puts its encoding before it. */
function partsOf(message: Buffer): { version: number; start: Buffer; name: string; rest: Buffer } {
  const body = message.subarray(MESSAGE_PREFIX.bytes);
  const version = body[0];
  const from = ATTRIBUTE.name + (version === 3 ? 1 : 0);
  const length = body.readUInt16LE(ATTRIBUTE.nameBytes);
  return {
    version,
    start: body.subarray(0, from),
    name: body.toString("utf8", from, from + length - 1),
    rest: body.subarray(from + (version === 1 ? paddedLength(length) : length)),
  };
}

export function attributeName(message: Buffer): string {
  return partsOf(message).name;
}

export function renamedAttribute(message: Buffer, name: string): Buffer {
  const { version, start, rest } = partsOf(message);
  const nameBytes = Buffer.from(`${name}\0`);
  const body = Buffer.concat([start, version === 1 ? padded(nameBytes) : nameBytes, rest]);
  body.writeUInt16LE(nameBytes.length, ATTRIBUTE.nameBytes);
  return encodeMessage(MESSAGE.attribute, padded(body));
}

/** Absent unless the attribute has a form that `encodeAttributes` gives. */
export function attributeValue(read: Reader, message: Buffer): Value | undefined {
  const { version, rest } = partsOf(message);
  const dataOf = (type: Buffer): Buffer | undefined => {
    const form = Buffer.concat([padded(type), SCALAR_SPACE]);
    return version === 1 && form.equals(rest.subarray(0, form.length)) ? rest.subarray(form.length) : undefined;
  };
  const [integer, float, id] = [TYPES.integer, TYPES.float, TYPES.text].map(dataOf);
  if (id) return heapText(read, readWord(id, HEAP_ID.heap), id.readUInt32LE(HEAP_ID.index));
  return integer ? Number(integer.readBigInt64LE()) : float?.readDoubleLE();
}

function heapText(read: Reader, address: number, index: number): string | undefined {
  const start = read(address, HEAP.objects);
  if (start.toString("latin1", 0, 4) !== "GCOL") return undefined;
  const heap = read(address, readWord(start, HEAP.size));
  for (let object = HEAP.objects; object + HEAP_OBJECT.data <= heap.length; ) {
    const data = object + HEAP_OBJECT.data;
    const size = readWord(heap, object + HEAP_OBJECT.size);
    if (heap.readUInt16LE(object) === index) return heap.toString("utf8", data, data + size);
    object = data + paddedLength(size);
  }
  return undefined;
}

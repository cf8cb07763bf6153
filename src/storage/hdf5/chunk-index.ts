import { type ChunkShape, chunkOrigin } from "./chunks.js";
import { type Reader, readWord, words } from "./format.js";
import type { GrowingFile } from "./growing-file.js";

/** HDF5 File Format Specification, III.A.1. Keys and children alternate after the prefix, with a key at each end. */
const NODE = { type: 4, level: 5, entries: 6, left: 8, right: 16, keys: 24 };
const CHUNK_NODE_TYPE = 1;
const NODE_CAPACITY = 64;
/** Only a damaged tree has more levels. */
const DEEPEST = 16;

/** The last node of each level, from the leaf to the root: the only nodes that an append changes. */
export type Spine = { address: number; entries: number }[];

const keyBytesOf = ({ rank }: ChunkShape): number => 8 + 8 * (rank + 1);

/** A chunk's address, and the spine that the tree at `root` would have if it ended with that chunk. Absent if it is missing. */
export function findChunk(
  read: Reader,
  root: number,
  shape: ChunkShape,
  chunk: number,
): { address: number; spine: Spine } | undefined {
  const origin = chunkOrigin(shape, chunk);
  const entryBytes = keyBytesOf(shape) + 8;
  const spine: Spine = [];
  for (let address = root, depth = 0; address <= Number.MAX_SAFE_INTEGER && depth < DEEPEST; depth++) {
    const node = read(address, NODE.keys + NODE_CAPACITY * entryBytes);
    if (node.toString("latin1", 0, 4) !== "TREE") break;
    const keys = Array.from(
      { length: Math.min(NODE_CAPACITY, node.readUInt16LE(NODE.entries)) },
      (_, entry) => NODE.keys + entry * entryBytes,
    );
    const order = (key: number): number =>
      origin.map((offset, dimension) => readWord(node, key + 8 + 8 * dimension) - offset).find(Boolean) ?? 0;
    const entry = keys.findLastIndex((key) => order(key) <= 0);
    if (entry < 0) break;
    const isLeaf = node[NODE.level] === 0;
    // A root with one child was added later.
    if (isLeaf || entry > 0 || spine.length > 0) spine.unshift({ address, entries: entry + 1 });
    address = readWord(node, keys[entry] + entryBytes - 8);
    if (isLeaf) return order(keys[entry]) === 0 ? { address, spine } : undefined;
  }
  return undefined;
}

/**
 * A dataset's version 1 B-tree of chunks, for appending only. HDF5 would split a full node, which rewrites entries that
 * are in use. Here a full node gets a new sibling, so no entry ever moves.
 */
export class ChunkIndex {
  private readonly keyBytes: number;

  constructor(
    private readonly file: GrowingFile,
    /** Where the dataset's header holds the address of the root. */
    private readonly rootPointer: number,
    private readonly shape: ChunkShape,
    readonly spine: Spine,
  ) {
    this.keyBytes = keyBytesOf(shape);
  }

  /** Adds the chunk at `address` as number `chunk`, the last. */
  append(chunk: number, address: number): void {
    const { file, spine } = this;
    if (spine.length === 0 || spine.every(({ entries }) => entries === NODE_CAPACITY)) this.addLevel(chunk);
    let child: number | undefined = address;
    for (const [level, node] of spine.entries()) {
      if (child === undefined) {
        file.link(this.keyAddress(node), this.closingKey(chunk + 1));
      } else if (node.entries < NODE_CAPACITY) {
        file.link(this.keyAddress(node), this.entry(chunk, child, chunk + 1));
        node.entries++;
        this.linkEntries(node);
        child = undefined;
      } else {
        child = this.newNode(level, node.address, this.entry(chunk, child, chunk + 1));
        file.link(node.address + NODE.right, words(child));
        spine[level] = { address: child, entries: 1 };
      }
    }
  }

  /** Makes the tree on disk end where the spine does, after `chunks` chunks, whatever was added to it later. */
  cutBack(chunks: number): void {
    this.file.link(this.rootPointer, words(this.spine.at(-1)?.address));
    for (const node of this.spine.toReversed()) {
      this.file.link(node.address + NODE.right, words(undefined));
      this.linkEntries(node);
      this.file.link(this.keyAddress(node), this.closingKey(chunks));
    }
  }

  /** A new root: above the old one, or an empty leaf. */
  private addLevel(chunks: number): void {
    const oldRoot = this.spine.at(-1);
    const entry = oldRoot && this.entry(0, oldRoot.address, chunks);
    const address = this.newNode(this.spine.length, undefined, entry);
    this.spine.push({ address, entries: entry ? 1 : 0 });
    this.file.link(this.rootPointer, words(address));
  }

  private newNode(level: number, left: number | undefined, entry: Buffer | undefined): number {
    const node = Buffer.alloc(NODE.keys + NODE_CAPACITY * (this.keyBytes + 8) + this.keyBytes);
    node.write("TREE");
    node[NODE.type] = CHUNK_NODE_TYPE;
    node[NODE.level] = level;
    node.writeUInt16LE(entry ? 1 : 0, NODE.entries);
    words(left, undefined).copy(node, NODE.left);
    entry?.copy(node, NODE.keys);
    return this.file.append([[node]]);
  }

  private linkEntries({ address, entries }: Spine[number]): void {
    this.file.link(address + NODE.entries, Uint8Array.of(entries));
  }

  /** Of the node's closing key. */
  private keyAddress({ address, entries }: Spine[number]): number {
    return address + NODE.keys + entries * (this.keyBytes + 8);
  }

  /** A child that holds the chunks from `first` up to `end`, between its two keys. */
  private entry(first: number, child: number, end: number): Buffer {
    const opening = this.closingKey(first);
    opening.writeUInt32LE(this.shape.bytes);
    return Buffer.concat([opening, words(child), this.closingKey(end)]);
  }

  /** A key is a chunk's size, a filter mask, and the chunk's offset in each dimension. */
  private closingKey(chunk: number): Buffer {
    const key = Buffer.alloc(this.keyBytes);
    words(...chunkOrigin(this.shape, chunk)).copy(key, 8);
    return key;
  }
}

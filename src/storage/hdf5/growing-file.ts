import { closeSync, fdatasync, fdatasyncSync, fstatSync, ftruncateSync, statSync } from "node:fs";
import { promisify } from "node:util";
import type { Strip } from "../../parallel/strips.js";
import { allEnded } from "../../requests.js";
import { batchesOf } from "../blocks.js";
import { readAt, writeAt, writeBehind } from "../disk.js";
import { type AskOthers, sharesOf, type Transfer, writeOthers } from "../other-ranks.js";
import type { Block } from "../store.js";
import { type Reader, readWord, SUPERBLOCK, words } from "./format.js";
import type { Patch } from "./library.js";

/** The end of the file's used part, and the address of the root group's header. */
export interface FileExtent {
  end: number;
  root: number;
}

/**
 * Our own record, kept right after the superblock, where the root group's first header lay before it moved: the run's
 * id, the end as we last set it, and the extent after the last change by another program.
 */
const MARK = { id: SUPERBLOCK.bytes, end: 112, foreignEnd: 120, foreignRoot: 128 };
const HEAD_BYTES = 136;
/**
 * The file is always at least this much longer than its superblock says. HDF5 cuts a file to that length once it has had
 * it open for writing, so even an edit in place leaves a trace.
 */
const SEAL_BYTES = 8;
export const RUN_ID_BYTES = MARK.end - MARK.id;

/**
 * An HDF5 file that is sound between any two writes, so that a kill or a failed write cannot harm it. New bytes go past
 * the end, where nothing points. A commit then moves the end, and only then sets the small words that lead to them.
 */
export class GrowingFile {
  end: number;
  root: number;
  private readonly head: Buffer;
  private committed: FileExtent;
  private links: Patch[] = [];
  private reserved: { address: number; batches: Iterable<readonly Uint8Array[]> }[] = [];
  private transfers: Transfer[] = [];

  constructor(private readonly descriptor: number) {
    this.head = this.read(0, HEAD_BYTES);
    this.end = readWord(this.head, SUPERBLOCK.end);
    this.root = readWord(this.head, SUPERBLOCK.root);
    this.committed = { end: this.end, root: this.root };
  }

  readonly read: Reader = (address, length) => readAt(this.descriptor, address, length);

  get runId(): string {
    return this.head.toString("hex", MARK.id, MARK.end);
  }

  get bytesOnDisk(): number {
    return fstatSync(this.descriptor).size;
  }

  /** Whether another program may have written to the file since we did. True too of a closed result that had no seal. */
  get isTouched(): boolean {
    return this.end === this.bytesOnDisk || this.end !== readWord(this.head, MARK.end);
  }

  /** Whether a resume has taken the file over from another program. */
  get wasTouched(): boolean {
    return readWord(this.head, MARK.foreignEnd) > 0;
  }

  isAt(path: string): boolean {
    return statSync(path, { throwIfNoEntry: false })?.ino === fstatSync(this.descriptor).ino;
  }

  /** For a new file. Holds from the next commit, which must also move the root. */
  mark(runId: string): void {
    this.head.fill(0, MARK.id).write(runId, MARK.id, "hex");
  }

  /** Writes past the end, and returns the address of the first byte. */
  append(batches: Iterable<readonly Uint8Array[]>): number {
    const address = this.end;
    for (const batch of batches) this.end = writeAt(this.descriptor, this.end, batch);
    return address;
  }

  /**
   * Takes room past the end, and returns its address. The bytes `filling` of the block are written by `fillBehind` or, if
   * this process has them all, by the next commit. What they leave over of the room is a hole.
   */
  reserve(bytes: number, block: Block, filling: Strip): number {
    const address = this.end;
    // An odd number of float32 must not leave the words that follow astride two sectors.
    this.end += Math.ceil(bytes / 8) * 8;
    // So that the file is long enough even if it ends with the hole.
    this.writeUnseen(this.end - 1, Uint8Array.of(0));
    const { own, transfers } = sharesOf(block, filling, address);
    this.reserved.push({ address, batches: batchesOf(block, own.from, own.to) });
    this.transfers.push(...transfers);
    return address;
  }

  /** Nothing else may be done with the file meanwhile. */
  async fillBehind(path: string, askOthers?: AskOthers): Promise<void> {
    await allEnded([this.fillOwn(), writeOthers(askOthers, path, this.descriptor, this.transfers.splice(0))]);
  }

  private async fillOwn(): Promise<void> {
    for (let { address, batches } of this.reserved.splice(0)) {
      for (const batch of batches) address = await writeBehind(this.descriptor, address, batch);
    }
  }

  /** Writes at once. For bytes that no reader looks at yet. */
  writeUnseen(address: number, bytes: Uint8Array): void {
    writeAt(this.descriptor, address, [bytes]);
  }

  /** Writes during the next commit, in the order of these calls. */
  link(address: number, bytes: Uint8Array): void {
    this.links.push({ address, bytes });
  }

  /**
   * HDF5 notes a file's size, then its end, and afterwards reads nothing beyond. With `headroom`, both stay that far ahead
   * of the data (as a hole, which takes no room), so that a reader is not overtaken by the next few commits.
   */
  commit(headroom = 0): void {
    for (let { address, batches } of this.reserved.splice(0)) {
      for (const batch of batches) address = writeAt(this.descriptor, address, batch);
    }
    if (this.end !== this.committed.end || this.root !== this.committed.root) {
      const hasRoom = headroom > 0 && this.resize(this.end + 2 * headroom);
      if (!hasRoom && this.bytesOnDisk <= this.end) this.resize(this.end + SEAL_BYTES);
      this.writeHead(hasRoom ? this.end + headroom : this.end);
    }
    this.writeLinks();
  }

  /** Forgets what followed the last commit, and gives back its space and the headroom. */
  trim(): void {
    this.links = [];
    this.reserved = [];
    this.transfers = [];
    Object.assign(this, this.committed);
    this.writeHead(this.end);
    this.resize(this.end + SEAL_BYTES);
  }

  /** A commit in reverse: the links let go of what lies past `extent`, and then it is cut off. */
  cutBack(extent: FileExtent): void {
    this.writeLinks();
    // What a user added to the file, say with h5py, must stay.
    if (this.isTouched) words(this.end, this.root).copy(this.head, MARK.foreignEnd);
    const foreignEnd = readWord(this.head, MARK.foreignEnd);
    this.end = Math.max(extent.end, foreignEnd);
    this.root = foreignEnd >= extent.end ? readWord(this.head, MARK.foreignRoot) : extent.root;
    this.writeHead(this.end);
    this.sync();
    this.resize(this.end + SEAL_BYTES);
  }

  sync(): void {
    fdatasyncSync(this.descriptor);
  }

  syncBehind(): Promise<void> {
    return promisify(fdatasync)(this.descriptor);
  }

  close(): void {
    closeSync(this.descriptor);
  }

  /** One write within one sector. */
  private writeHead(statedEnd: number): void {
    words(statedEnd).copy(this.head, SUPERBLOCK.end);
    words(statedEnd).copy(this.head, MARK.end);
    words(this.root).copy(this.head, SUPERBLOCK.root);
    writeAt(this.descriptor, 0, [this.head]);
    this.committed = { end: this.end, root: this.root };
  }

  /** False near a file-size limit, where the rest is better used for data. */
  private resize(size: number): boolean {
    try {
      ftruncateSync(this.descriptor, size);
      return true;
    } catch {
      return false;
    }
  }

  private writeLinks(): void {
    for (const { address, bytes } of this.links.splice(0)) writeAt(this.descriptor, address, [bytes]);
  }
}

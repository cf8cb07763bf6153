// The few structures of the HDF5 file format that a commit touches: the version 0 superblock and the version 1 object
// header. Section numbers are those of the HDF5 File Format Specification, version 3.0.

export type Reader = (address: number, length: number) => Buffer;

/** II.A */
export const SUPERBLOCK = { version: 8, end: 40, root: 64, bytes: 96 };

/** IV.A.2 */
export const MESSAGE = {
  empty: 0x00,
  dataspace: 0x01,
  datatype: 0x03,
  layout: 0x08,
  filters: 0x0b,
  attribute: 0x0c,
  continuation: 0x10,
};
/** Of a datatype. */
export const FLOAT_CLASS = 1;
export const DATASPACE_FIRST_DIMENSION = 8;
export const LAYOUT_INDEX_ADDRESS = 3;
/** Of a dataset in one piece. Its size follows. */
export const LAYOUT_DATA_ADDRESS = 2;

export const HEADER = { version: 1, messages: 2, links: 4, size: 8, bytes: 16 };
export const MESSAGE_PREFIX = { size: 2, bytes: 8 };

export interface Message {
  type: number;
  /** The address of the body, which follows the prefix. */
  body: number;
  /** Prefix and body. */
  bytes: Buffer;
}

export function readWord(bytes: Buffer, offset: number): number {
  return Number(bytes.readBigUInt64LE(offset));
}

/** Addresses and lengths as the file holds them. An absent address is all ones. */
export function words(...values: (number | undefined)[]): Buffer {
  const bytes = Buffer.alloc(8 * values.length);
  for (const [index, value] of values.entries()) bytes.writeBigInt64LE(BigInt(value ?? -1), 8 * index);
  return bytes;
}

/** IV.A.1.a: the messages of an object, gathered from all the blocks that its header is spread over. */
export function readMessages(read: Reader, header: number): Message[] {
  const blocks = [{ address: header + HEADER.bytes, length: read(header, HEADER.bytes).readUInt32LE(HEADER.size) }];
  const messages: Message[] = [];
  for (const { address, length } of blocks) {
    const block = read(address, length);
    for (let start = 0; start < length; ) {
      const type = block.readUInt16LE(start);
      const body = start + MESSAGE_PREFIX.bytes;
      const end = body + block.readUInt16LE(start + MESSAGE_PREFIX.size);
      if (type === MESSAGE.continuation)
        blocks.push({ address: readWord(block, body), length: readWord(block, body + 8) });
      else if (type !== MESSAGE.empty) messages.push({ type, body: address + body, bytes: block.subarray(start, end) });
      start = end;
    }
  }
  return messages;
}

/** Gives the address of the body of an object's message, by its type. */
export function messageBodies(read: Reader, header: number): (type: number) => number {
  const messages = readMessages(read, header);
  return (type) => {
    const message = messages.find((candidate) => candidate.type === type);
    if (!message) throw new Error("the header of a dataset is damaged");
    return message.body;
  };
}

/** `body` has a multiple of 8 bytes. */
export function encodeMessage(type: number, body: Buffer): Buffer {
  const message = Buffer.concat([Buffer.alloc(MESSAGE_PREFIX.bytes), body]);
  message.writeUInt16LE(type);
  message.writeUInt16LE(body.length, MESSAGE_PREFIX.size);
  return message;
}

/** An object header in one block. */
export function encodeHeader(messages: readonly Buffer[]): Buffer {
  const header = Buffer.concat([Buffer.alloc(HEADER.bytes), ...messages]);
  header[0] = HEADER.version;
  // HDF5 lets the count wrap round too.
  header.writeUInt16LE(messages.length % 2 ** 16, HEADER.messages);
  header.writeUInt32LE(1, HEADER.links);
  header.writeUInt32LE(header.length - HEADER.bytes, HEADER.size);
  return header;
}

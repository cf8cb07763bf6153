import { hasAddressLimit, LIBRARY_BYTES, requireAddresses, wasmAddresses } from "./addresses.js";

// From the WebAssembly specification, "Binary Format".
const PREAMBLE_BYTES = 8;
const MEMORY_SECTION = 5;
const HAS_MAXIMUM = 1;
const PAGE_BYTES = 65536;

/** Seven bits to a byte, padded to five bytes as the format allows. */
function encodeNumber(value: number): number[] {
  return [0, 7, 14, 21, 28].map((shift) => ((value >>> shift) & 0x7f) | (shift < 28 ? 0x80 : 0));
}

/** A module that defines one memory, with a new limit on its growth. */
export function withMaximumMemory(module: Uint8Array, bytes: number): Uint8Array {
  let position = PREAMBLE_BYTES;
  function readNumber(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 0x80) {
      const byte = module[position++];
      value += (byte & 0x7f) * scale;
      if (!(byte & 0x80)) return value;
    }
  }
  while (position < module.length) {
    const section = module[position++];
    const start = position;
    const end = readNumber() + position;
    if (section === MEMORY_SECTION) {
      const [_count, _flags, initial] = [readNumber(), readNumber(), readNumber()];
      const body = [1, HAS_MAXIMUM, ...encodeNumber(initial), ...encodeNumber(Math.floor(bytes / PAGE_BYTES))];
      return Buffer.concat([module.subarray(0, start), Uint8Array.of(body.length, ...body), module.subarray(end)]);
    }
    position = end;
  }
  throw new Error("the WebAssembly module defines no memory");
}

/** The module of a library, which under `ulimit -v` must not reserve the gigabytes that it could grow to. */
export function withinAddressLimit(module: Uint8Array): Uint8Array {
  return hasAddressLimit ? withMaximumMemory(module, LIBRARY_BYTES) : module;
}

export function requireRoomForLibrary(name: string): void {
  requireAddresses(wasmAddresses(LIBRARY_BYTES), name);
}

/**
 * A library that so much as looks at `Request` or `Response` makes Node load its HTTP parser, whose memory has no maximum and
 * takes nearly all the addresses that are left. So under `ulimit -v` they are hidden while it starts.
 */
export async function withoutFetch(start: () => Promise<void>): Promise<void> {
  const hidden = (hasAddressLimit ? ["Request", "Response"] : []).flatMap((name) => {
    const property = Object.getOwnPropertyDescriptor(globalThis, name);
    return property && Reflect.deleteProperty(globalThis, name) ? [{ name, property }] : [];
  });
  try {
    await start();
  } finally {
    for (const { name, property } of hidden) Object.defineProperty(globalThis, name, property);
  }
}

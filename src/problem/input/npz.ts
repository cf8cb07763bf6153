// A zip archive of .npy files. yauzl finds them, but tests no checksum.
import zlib from "node:zlib";
import { type Entry, openPromise } from "yauzl";
import { type Chunks, inflatedChunks, storedChunks } from "./byte-stream.js";
import { readContainer } from "./container.js";
import { npyArray } from "./npy.js";
import { type ArrayRequest, type ArrayValues, refuse } from "./request.js";
import type { StoredArray } from "./stored-array.js";

const [STORED, DEFLATED] = [0, 8];

async function* checked(chunks: Chunks, { crc32, fileName }: Entry): AsyncGenerator<Uint8Array> {
  // Node has the function from 20.15 on.
  if (!zlib.crc32) return yield* chunks;
  let sum = 0;
  for await (const chunk of chunks) {
    sum = zlib.crc32(chunk, sum);
    yield chunk;
  }
  if (sum !== crc32) throw new Error(`the checksum of ${fileName} is wrong`);
}

function chunksOf(request: ArrayRequest, entry: Entry, start: number): Chunks {
  const { compressionMethod: method, compressedSize: bytes } = entry;
  if (entry.isEncrypted() || (method !== STORED && method !== DEFLATED)) {
    refuse(request, "the archive is encrypted, or packed in a way that NumPy does not use. Save it with numpy.savez.");
  }
  const range = { start, bytes };
  const chunks = method === STORED ? storedChunks(request.file, [range]) : inflatedChunks(request.file, range, "bare");
  return checked(chunks, entry);
}

async function arraysIn(request: ArrayRequest): Promise<StoredArray[]> {
  const archive = await openPromise(request.file, { autoClose: false });
  try {
    const arrays: StoredArray[] = [];
    for await (const entry of archive.eachEntry()) {
      if (!entry.fileName.endsWith(".npy") || entry.fileName.startsWith("__MACOSX/")) continue;
      const { fileDataStart } = await archive.readLocalFileHeaderPromise(entry, { minimal: true });
      const name = entry.fileName.slice(0, -".npy".length);
      arrays.push(await npyArray(request, name, () => chunksOf(request, entry, fileDataStart)));
    }
    return arrays;
  } finally {
    archive.close();
  }
}

export async function readNpz(request: ArrayRequest): Promise<ArrayValues> {
  const arrays = await arraysIn(request);
  if (arrays.length === 0) {
    refuse(request, "this is a workbook, or an archive with no NumPy array. Export the table as CSV, or unpack it.");
  }
  return readContainer(request, { arrays });
}

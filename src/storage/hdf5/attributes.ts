import type { Attributes } from "../store.js";
import { encodeHeader, type Reader, readMessages, readWord, SUPERBLOCK } from "./format.js";
import type { GrowingFile } from "./growing-file.js";
import { applyPatches, captureWrites, type Hdf5 } from "./library.js";

/**
 * Appends a copy of the root group's header in which `attributes` are set, and returns its address. HDF5 would edit the
 * header where it lies, in several writes; the copy takes its place in one, when it becomes the file's root.
 * `file` is the one at `path`, with nothing uncommitted and no headroom.
 */
export function appendRootHeader(file: GrowingFile, hdf5: Hdf5, path: string, attributes: Attributes): number {
  const patches = captureWrites(hdf5, () => {
    const root = new hdf5.File(path, "a", { libver: ["earliest", "v108"] });
    try {
      const present = Object.keys(root.attrs);
      for (const [name, value] of Object.entries(attributes)) {
        if (present.includes(name)) root.delete_attribute(name);
        if (typeof value === "string") root.create_attribute(name, value);
        else if (Number.isSafeInteger(value)) root.create_attribute(name, BigInt64Array.of(BigInt(value)), []);
        else root.create_attribute(name, Float64Array.of(value), []);
      }
    } finally {
      root.close();
    }
  });
  const readEdited: Reader = (address, length) => {
    const bytes = file.read(address, length);
    applyPatches(bytes, address, patches);
    return bytes;
  };
  const header = encodeHeader(readMessages(readEdited, file.root));
  const editedEnd = readWord(readEdited(0, SUPERBLOCK.bytes), SUPERBLOCK.end);
  // The text of the strings, which HDF5 put in new space.
  file.append([[readEdited(file.end, editedEnd - file.end)]]);
  return file.append([[header]]);
}

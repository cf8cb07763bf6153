import { messageOf, PsigridError } from "../../errors.js";
import { loadHdf5 } from "../../storage/hdf5/library.js";
import type { InputArray } from "../problem.js";
import { readStart } from "../text-file.js";
import { type ArrayRequest, type ArrayValues, labelOf, refuse } from "./request.js";

const START_BYTES = 2 ** 13;
const HDF5_SIGNATURE = "\x89HDF\r\n\x1a\n";
/** A block of the writer's own may come first: MATLAB puts 512 bytes there. */
const HDF5_OFFSETS = [0, 512, 1024, 2048, 4096];

type Reader = (request: ArrayRequest, start: Buffer) => Promise<ArrayValues>;

interface Format {
  name: string;
  /** By the start of the file, with a letter for each byte. */
  isIn(start: string): boolean;
  load(): Promise<Reader>;
}

const opensWith =
  (...signatures: string[]) =>
  (start: string): boolean =>
    signatures.some((signature) => start.startsWith(signature));

const FORMATS: readonly Format[] = [
  { name: ".npy", isIn: opensWith("\x93NUMPY"), load: async () => (await import("./npy.js")).readNpy },
  { name: "zip", isIn: opensWith("PK\x03\x04", "PK\x05\x06"), load: async () => (await import("./npz.js")).readNpz },
  {
    name: "HDF5",
    isIn: (start) =>
      HDF5_OFFSETS.some((offset) => start.startsWith(HDF5_SIGNATURE, offset)) ||
      start.startsWith("MATLAB 7.3 MAT-file"),
    async load() {
      // First, since the import below would neither ask whether the library has room nor wait for it to start.
      await loadHdf5();
      return (await import("./hdf5.js")).readHdf5;
    },
  },
  {
    name: "MATLAB",
    // The text in front is free. It ends with the version, and two letters that show the byte order.
    isIn: (start) => start.startsWith("MATLAB 5.0") || opensWith("\0\x01IM", "\x01\0MI")(start.slice(124)),
    load: async () => (await import("./matlab.js")).readMatlab,
  },
  {
    name: "netCDF",
    isIn: opensWith("CDF\x01", "CDF\x02", "CDF\x05"),
    load: async () => (await import("./netcdf.js")).readNetcdf,
  },
];

const PACKERS: Record<string, string> = {
  "\x1f\x8b": "gzip",
  BZh91AY: "bzip2",
  "\xfd7zXZ": "xz",
  "(\xb5/\xfd": "zstd",
};

/** The content tells the format, whatever the file is called. */
async function readValues(request: ArrayRequest): Promise<ArrayValues> {
  const start = readStart(labelOf(request), request.file, START_BYTES);
  const letters = start.toString("latin1");
  const format = FORMATS.find(({ isIn }) => isIn(letters));
  if (!format) {
    const packer = Object.entries(PACKERS).find(([signature]) => letters.startsWith(signature))?.[1];
    if (packer) refuse(request, `this file is compressed with ${packer}. Unpack it first.`);
    return (await import("./text-array.js")).readTextArray(request);
  }
  const read = await format.load();
  try {
    return await read(request, start);
  } catch (error) {
    if (error instanceof PsigridError) throw error;
    // The last line of HDF5's trace is the first cause.
    const cause = [...messageOf(error).matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? messageOf(error).split(/\n|\. /)[0];
    refuse(request, `the ${format.name} file cannot be read (${cause}). It may be damaged, or still being written.`);
  }
}

export async function readInputArray(request: ArrayRequest): Promise<InputArray> {
  return {
    kind: "array",
    key: request.key,
    text: request.file,
    ...(await readValues(request)),
    ...(request.resample && { isResampled: true }),
  };
}

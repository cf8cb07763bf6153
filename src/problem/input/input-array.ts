import { loadHdf5 } from "../../storage/hdf5/library.js";
import type { InputArray } from "../problem.js";
import { readStart } from "../text-file.js";
import { NPY_SIGNATURE, readNpy } from "./npy.js";
import { type ArrayRequest, type ArrayValues, labelOf, refuse } from "./request.js";
import { readTextArray } from "./text-array.js";

const START_BYTES = 2 ** 16;
const HDF5_SIGNATURE = "\x89HDF\r\n\x1a\n";
/** A block of the writer's own may come first: MATLAB puts 512 bytes there. */
const HDF5_OFFSETS = [0, 512, 1024, 2048, 4096];

const OTHER_FORMATS: readonly (readonly [signature: string, cause: string])[] = [
  ["PK\x03\x04", "this is an archive (.npz) or a workbook. Save the one array with numpy.save, or export it as CSV."],
  ["\x1f\x8b", "this file is compressed with gzip. Unpack it first."],
  ["MATLAB 5.0", "this MAT-file is in the old format. Save it with -v7.3, or with writematrix."],
  ["CDF\x01", "this is a classic netCDF file. Save it as netCDF-4, which is HDF5."],
];

/** The content tells the format, whatever the file is called. */
async function readValues(request: ArrayRequest): Promise<ArrayValues> {
  const start = readStart(labelOf(request), request.file, START_BYTES);
  const has = (signature: string, offset = 0): boolean =>
    start.toString("latin1", offset, offset + signature.length) === signature;
  if (HDF5_OFFSETS.some((offset) => has(HDF5_SIGNATURE, offset))) {
    // First, since the import below would neither ask whether the library has room nor wait for it to start.
    await loadHdf5();
    const { readHdf5 } = await import("./hdf5.js");
    return readHdf5(request);
  }
  for (const [signature, cause] of OTHER_FORMATS) if (has(signature)) refuse(request, cause);
  if (request.dataset !== undefined) refuse(request, "this is no HDF5 file, so it has no datasets. Remove dataset.");
  return has(NPY_SIGNATURE) ? readNpy(request, start) : readTextArray(request);
}

export async function readInputArray(request: ArrayRequest): Promise<InputArray> {
  return { kind: "array", key: request.key, text: request.file, ...(await readValues(request)) };
}

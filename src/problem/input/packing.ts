// netCDF's conventions for values: what marks a missing one, and how small integers stand for real numbers.
import type { Source } from "./gather.js";
import { type ArrayRequest, refuse, warn } from "./request.js";
import type { Selection, StoredArray, StoredValues } from "./stored-array.js";

/** What netCDF leaves where nothing was written, unless _FillValue names another value. */
const DEFAULT_FILLS: Record<string, number> = {
  f8: 9.969209968386869e36,
  f4: 9.969209968386869e36,
  i8: Number(-9223372036854775806n),
  u8: Number(18446744073709551614n),
  i4: -2147483647,
  u4: 4294967295,
  i2: -32767,
  u2: 65535,
};

function numbersOf(array: StoredArray, name: string): number[] {
  const values = (array.attribute?.(name) ?? []).flat();
  // Some writers give a number as text.
  return values.filter((value) => value !== "").map(Number);
}

function scalingOf(request: ArrayRequest, array: StoredArray, { format }: StoredValues): [number, number] {
  const [scale, offset] = (["scale_factor", "add_offset"] as const).map((name) => {
    const values = numbersOf(array, name);
    const isNumber = values.length <= 1 && values.every(Number.isFinite);
    return values.length === 0 ? undefined : isNumber ? values[0] : Number.NaN;
  });
  const scaling: [number, number] = [scale ?? 1, offset ?? 0];
  if (scaling[0] === 1 && scaling[1] === 0) return scaling;
  // In plain HDF5 the name may mean anything, such as a cosmologist's a(t).
  if (format.kind === "f" && !array.isNetcdf) {
    warn(
      request,
      `${array.name} is no netCDF variable and holds floats, so its scale_factor and add_offset are not applied.`,
    );
    return [1, 0];
  }
  if (scaling.some(Number.isNaN)) refuse(request, `the scale_factor or add_offset of ${array.name} is not one number.`);
  return scaling;
}

/** The values that an array stands for. Those that are missing become NaN. */
export function unpacked(request: ArrayRequest, array: StoredArray, only?: Selection): Source {
  const stored = array.values(only);
  if (!array.attribute) return stored;
  const { kind, bytes } = stored.format;
  const [scale, offset] = scalingOf(request, array, stored);
  // Classic netCDF has no unsigned types.
  const wrap = kind === "i" && /^true$/i.test(String(array.attribute("_Unsigned"))) ? 2 ** (8 * bytes) : 0;
  const asStored = (value: number): number =>
    kind === "f" && bytes === 4 ? Math.fround(value) : value < 0 ? value + wrap : value;

  const declared = numbersOf(array, "_FillValue");
  const unwritten = array.isNetcdf && declared.length === 0 && !wrap ? DEFAULT_FILLS[kind + bytes] : undefined;
  // Data that is packed into 16 bits may well reach their default.
  let doubtful = bytes === 2 ? unwritten : undefined;
  const marks = [...declared, ...numbersOf(array, "missing_value"), ...(bytes > 2 && unwritten ? [unwritten] : [])]
    .filter((value) => !Number.isNaN(value))
    .map(asStored);
  const limits = (name: string): number[] => (array.isNetcdf ? numbersOf(array, name).map(asStored) : []);
  const [least = limits("valid_min")[0] ?? -Infinity, most = limits("valid_max")[0] ?? Infinity] =
    limits("valid_range");
  const isInvalid = (value: number): boolean => value < least || value > most;
  // Adding 0 would lose the sign of -0.
  const toValue = (packed: number): number => (offset === 0 ? packed * scale : packed * scale + offset);

  function unpack(piece: Float64Array): Float64Array {
    for (let index = 0; index < piece.length; index++) {
      const packed = piece[index] < 0 ? piece[index] + wrap : piece[index];
      const value = toValue(packed);
      // Writers disagree on whether the valid range is that of the packed values.
      piece[index] = marks.includes(packed) || (isInvalid(packed) && isInvalid(value)) ? Number.NaN : value;
      if (packed !== doubtful) continue;
      warn(
        request,
        `${array.name} holds ${packed}, which netCDF also puts where nothing was written. It is taken as data.`,
      );
      doubtful = undefined;
    }
    return piece;
  }

  /** A complex value is missing only if both its parts say so. */
  function unpackPairs(piece: Float64Array): Float64Array {
    for (let index = 0; index < piece.length; index += 2) {
      const isMissing = marks.includes(piece[index]) && marks.includes(piece[index + 1]);
      piece[index] = isMissing ? Number.NaN : toValue(piece[index]);
      piece[index + 1] *= scale;
    }
    return piece;
  }

  const mayBeMissing = marks.length > 0 || least > -Infinity || most < Infinity;
  if (!mayBeMissing && scale === 1 && offset === 0 && !wrap && doubtful === undefined) return stored;
  return {
    complex: stored.complex,
    meaningOfNaN: mayBeMissing ? "missing (a fill value, NaN, or outside the valid range)" : undefined,
    async *pieces() {
      for await (const piece of stored.pieces()) yield stored.complex ? unpackPairs(piece) : unpack(piece);
    },
  };
}

/** How one real number is stored, with NumPy's letters: float, signed or unsigned integer. */
export interface NumberFormat {
  kind: "f" | "i" | "u";
  bytes: number;
  littleEndian: boolean;
}

export type NumberReader = (view: DataView, offset: number) => number;

export const SUPPORTED_TYPES = "Save it as float64, float32, complex128, complex64 or integers.";

/** Nothing for a format that is not supported, such as half or extended precision. */
export function numberReader({ kind, bytes, littleEndian }: NumberFormat): NumberReader | undefined {
  const readers: Record<string, NumberReader> = {
    f8: (view, offset) => view.getFloat64(offset, littleEndian),
    f4: (view, offset) => view.getFloat32(offset, littleEndian),
    i8: (view, offset) => Number(view.getBigInt64(offset, littleEndian)),
    i4: (view, offset) => view.getInt32(offset, littleEndian),
    i2: (view, offset) => view.getInt16(offset, littleEndian),
    i1: (view, offset) => view.getInt8(offset),
    u8: (view, offset) => Number(view.getBigUint64(offset, littleEndian)),
    u4: (view, offset) => view.getUint32(offset, littleEndian),
    u2: (view, offset) => view.getUint16(offset, littleEndian),
    u1: (view, offset) => view.getUint8(offset),
  };
  return readers[`${kind}${bytes}`];
}

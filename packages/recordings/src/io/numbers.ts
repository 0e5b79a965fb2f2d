export interface NumberType {
  readonly size: number;
  readonly read: (view: DataView, offset: number, littleEndian: boolean) => number;
}

/** IEEE 754 half precision: a sign, 5 bits of exponent and 10 of fraction. */
function fromHalf(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 0x1f;
  const fraction = (bits & 0x3ff) / 1024;
  if (exponent === 0x1f) return fraction === 0 ? sign * Infinity : NaN;
  return exponent === 0 ? sign * fraction * 2 ** -14 : sign * (1 + fraction) * 2 ** (exponent - 15);
}

export const NUMBER_TYPES = {
  int8: { size: 1, read: (view, at) => view.getInt8(at) },
  uint8: { size: 1, read: (view, at) => view.getUint8(at) },
  int16: { size: 2, read: (view, at, little) => view.getInt16(at, little) },
  uint16: { size: 2, read: (view, at, little) => view.getUint16(at, little) },
  int32: { size: 4, read: (view, at, little) => view.getInt32(at, little) },
  uint32: { size: 4, read: (view, at, little) => view.getUint32(at, little) },
  int64: { size: 8, read: (view, at, little) => Number(view.getBigInt64(at, little)) },
  uint64: { size: 8, read: (view, at, little) => Number(view.getBigUint64(at, little)) },
  float16: { size: 2, read: (view, at, little) => fromHalf(view.getUint16(at, little)) },
  float32: { size: 4, read: (view, at, little) => view.getFloat32(at, little) },
  float64: { size: 8, read: (view, at, little) => view.getFloat64(at, little) },
} as const satisfies Record<string, NumberType>;

/** The type of that name, where the name comes from a file. */
export function numberType(name: string): NumberType | undefined {
  return Object.hasOwn(NUMBER_TYPES, name) ? NUMBER_TYPES[name as keyof typeof NUMBER_TYPES] : undefined;
}

/** Numbers left in the bytes that they came in, so that nothing is held twice. */
export interface StoredNumbers {
  readonly length: number;
  readonly at: (index: number) => number;
}

export function storedNumbers(view: DataView, type: NumberType, littleEndian: boolean): StoredNumbers {
  const { size, read } = type;
  return {
    length: Math.floor(view.byteLength / size),
    at: (index) => read(view, index * size, littleEndian),
  };
}

/** Like `Number`, except that missing or blank text is NaN and not 0. */
export function parseNumber(text: string | undefined): number {
  return text?.trim() ? Number(text) : NaN;
}

export function product(sizes: readonly number[]): number {
  return sizes.includes(0) ? 0 : sizes.reduce((total, size) => total * size, 1);
}

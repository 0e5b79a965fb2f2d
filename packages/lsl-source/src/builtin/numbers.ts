import type { SampleFormat } from '../description';

export const VALUE_BYTES: Record<SampleFormat, number> = {
  float32: 4,
  double64: 8,
  int8: 1,
  int16: 2,
  int32: 4,
  int64: 8,
  string: 0,
};

/** Numbers as they travel: unaligned, in the byte order that the outlet announced. */
interface Wire {
  readonly view: DataView;
  readonly format: SampleFormat;
  readonly littleEndian: boolean;
}

// Each format has a loop of its own, so that the compiler can inline the accessor.

/** Reads `count` numbers at byte `offset` into `values`, from index `first`. */
export function readNumbers(
  { view, format, littleEndian }: Wire,
  offset: number,
  values: Float64Array | BigInt64Array,
  first: number,
  count: number,
): void {
  if (values instanceof BigInt64Array) {
    for (let i = 0; i < count; i++) values[first + i] = view.getBigInt64(offset + 8 * i, littleEndian);
  } else if (format === 'float32') {
    for (let i = 0; i < count; i++) values[first + i] = view.getFloat32(offset + 4 * i, littleEndian);
  } else if (format === 'double64') {
    for (let i = 0; i < count; i++) values[first + i] = view.getFloat64(offset + 8 * i, littleEndian);
  } else if (format === 'int32') {
    for (let i = 0; i < count; i++) values[first + i] = view.getInt32(offset + 4 * i, littleEndian);
  } else if (format === 'int16') {
    for (let i = 0; i < count; i++) values[first + i] = view.getInt16(offset + 2 * i, littleEndian);
  } else {
    for (let i = 0; i < count; i++) values[first + i] = view.getInt8(offset + i);
  }
}

/** Writes `count` of `values`, from index `first`, at byte `offset`. */
export function writeNumbers(
  { view, format, littleEndian }: Wire,
  offset: number,
  values: Float64Array | BigInt64Array,
  first: number,
  count: number,
): void {
  if (values instanceof BigInt64Array) {
    for (let i = 0; i < count; i++) view.setBigInt64(offset + 8 * i, values[first + i], littleEndian);
  } else if (format === 'float32') {
    for (let i = 0; i < count; i++) view.setFloat32(offset + 4 * i, values[first + i], littleEndian);
  } else if (format === 'double64') {
    for (let i = 0; i < count; i++) view.setFloat64(offset + 8 * i, values[first + i], littleEndian);
  } else if (format === 'int32') {
    for (let i = 0; i < count; i++) view.setInt32(offset + 4 * i, values[first + i], littleEndian);
  } else if (format === 'int16') {
    for (let i = 0; i < count; i++) view.setInt16(offset + 2 * i, values[first + i], littleEndian);
  } else {
    for (let i = 0; i < count; i++) view.setInt8(offset + i, values[first + i]);
  }
}

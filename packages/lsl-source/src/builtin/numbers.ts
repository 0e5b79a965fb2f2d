import { endianness } from 'node:os';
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

type NumberFormat = Exclude<SampleFormat, 'string'>;

// Numbers travel unaligned, between timestamps. Moving them together and letting a typed array convert them all
// at once is several times faster than reading them one by one.

const ARRAYS = {
  float32: Float32Array,
  double64: Float64Array,
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
};

const HOST_IS_LITTLE_ENDIAN = endianness() === 'LE';

/** The numbers that fill `bytes`, which start at a multiple of 8 and are spoiled. */
export function readNumbers(
  bytes: Buffer,
  format: NumberFormat,
  littleEndian: boolean,
): Float64Array | BigInt64Array {
  convertByteOrder(bytes, format, littleEndian);
  const [buffer, count] = [bytes.buffer as ArrayBuffer, bytes.length / VALUE_BYTES[format]];
  if (format === 'int64') return new BigInt64Array(buffer, bytes.byteOffset, count).slice();
  return new Float64Array(new ARRAYS[format](buffer, bytes.byteOffset, count));
}

/** Fills `bytes`, which start at a multiple of 8. */
export function writeNumbers(
  bytes: Buffer,
  format: NumberFormat,
  littleEndian: boolean,
  values: Float64Array | BigInt64Array,
): void {
  const buffer = bytes.buffer as ArrayBuffer;
  if (format === 'int64')
    new BigInt64Array(buffer, bytes.byteOffset, values.length).set(values as BigInt64Array);
  else new ARRAYS[format](buffer, bytes.byteOffset, values.length).set(values as Float64Array);
  convertByteOrder(bytes, format, littleEndian);
}

function convertByteOrder(bytes: Buffer, format: NumberFormat, littleEndian: boolean): void {
  if (littleEndian === HOST_IS_LITTLE_ENDIAN) return;
  if (VALUE_BYTES[format] === 2) bytes.swap16();
  if (VALUE_BYTES[format] === 4) bytes.swap32();
  if (VALUE_BYTES[format] === 8) bytes.swap64();
}

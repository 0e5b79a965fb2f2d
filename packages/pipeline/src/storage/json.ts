import { BsmError } from '@bsm/core';

/** How an array of numbers is stored: its little-endian bytes in base64, and their 32-bit FNV-1a hash. */
interface StoredArray {
  readonly float64: string;
  readonly hash: number;
}

const BYTES_PER_VALUE = 8;
/** `String.fromCharCode` takes its bytes as arguments, of which there can be only so many. */
const BYTES_PER_CALL = 8192;

/** JSON in which every Float64Array comes back bit for bit. */
export function stringify(value: unknown): string {
  return `${JSON.stringify(value, (_, item: unknown) => (item instanceof Float64Array ? store(item) : item))}\n`;
}

export function parse(text: string): unknown {
  return JSON.parse(text, (_, item: unknown) => (isStoredArray(item) ? restore(item) : item));
}

function isStoredArray(item: unknown): item is StoredArray {
  return typeof item === 'object' && item !== null && 'float64' in item && typeof item.float64 === 'string';
}

function store(values: Float64Array): StoredArray {
  const bytes = new Uint8Array(values.length * BYTES_PER_VALUE);
  const view = new DataView(bytes.buffer);
  values.forEach((value, index) => view.setFloat64(index * BYTES_PER_VALUE, value, true));
  let binary = '';
  for (let start = 0; start < bytes.length; start += BYTES_PER_CALL) {
    binary += String.fromCharCode(...bytes.subarray(start, start + BYTES_PER_CALL));
  }
  return { float64: btoa(binary), hash: hashOf(bytes) };
}

function restore({ float64, hash }: StoredArray): Float64Array {
  const binary = atob(float64);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  if (hashOf(bytes) !== hash) throw new BsmError('damaged-file', 'some of its numbers have been altered');
  const view = new DataView(bytes.buffer);
  const values = new Float64Array(bytes.length / BYTES_PER_VALUE);
  for (let index = 0; index < values.length; index++)
    values[index] = view.getFloat64(index * BYTES_PER_VALUE, true);
  return values;
}

function hashOf(bytes: Uint8Array): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < bytes.length; index++) hash = Math.imul(hash ^ bytes[index], 0x01000193);
  return hash >>> 0;
}

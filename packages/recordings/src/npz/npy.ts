import { BsmError } from '@bsm/core';
import { damaged, quote } from '../faults';
import { numberType, product, type StoredNumbers, storedNumbers } from '../io/numbers';
import { viewOf } from '../io/source';
import { decodeField } from '../io/text';
import { checkLimit } from '../limits';

export interface NpyArray {
  /** How messages call it. */
  readonly name: string;
  readonly shape: readonly number[];
  /** The first index runs fastest. */
  readonly fortranOrder: boolean;
  /** Such as `<f4`: byte order, kind and size. */
  readonly dtype: string;
  readonly data: Uint8Array;
}

/** After the magic string and version come the header's length and the header, a Python dictionary. */
export function parseNpy(name: string, bytes: Uint8Array): NpyArray {
  if (bytes.length < 12 || decodeField(bytes.subarray(1, 6)) !== 'NUMPY')
    throw damaged(name, 'it is no array');
  const view = viewOf(bytes);
  const [start, length] = bytes[6] === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  checkLimit(name, 'header', length);
  const header = decodeField(bytes.subarray(start, start + length));
  const sizes = /'shape': ?\(([\dL, ]{0,400})\)/.exec(header)?.[1];
  if (sizes === undefined) throw damaged(name, 'it has no shape');
  return {
    name,
    shape: (sizes.match(/\d+/g) ?? []).map(Number),
    fortranOrder: /'fortran_order': ?True/.test(header),
    dtype: /'descr': ?'([^']{1,20})'/.exec(header)?.[1] ?? 'structured',
    data: bytes.subarray(start + length),
  };
}

function checkLength({ name, shape, data }: NpyArray, itemSize: number): void {
  if (product(shape) * itemSize !== data.length) throw damaged(name, 'it is not of the size it claims');
}

function wrongType({ name, dtype }: NpyArray, conversion: string): BsmError {
  const held = dtype.endsWith('O') ? 'Python objects' : `values of the type ${quote(dtype)}`;
  return new BsmError('unsupported-format', `${name} holds ${held}; save it with .astype(${conversion}).`);
}

const KINDS: Readonly<Record<string, string>> = { b: 'uint', u: 'uint', i: 'int', f: 'float' };

export function numbersOf(array: NpyArray): StoredNumbers {
  const [, order, kind = '', size] = /^([<>|=])([buif])(\d+)$/.exec(array.dtype) ?? [];
  const type = numberType(`${KINDS[kind]}${8 * Number(size)}`);
  if (!type) throw wrongType(array, 'float');
  checkLength(array, type.size);
  return storedNumbers(viewOf(array.data), type, order !== '>');
}

/** `U` is UTF-32 and `S` bytes, both padded with zeros to one width. */
export function stringsOf(array: NpyArray): string[] {
  const [, order, kind, size] = /^([<>|=])([US])(\d+)$/.exec(array.dtype) ?? [];
  if (!kind) throw wrongType(array, 'str');
  const width = Number(size) * (kind === 'U' ? 4 : 1);
  checkLimit(array.name, 'header', array.data.length);
  checkLength(array, width);
  return Array.from({ length: product(array.shape) }, (_, index) => {
    const item = array.data.subarray(index * width, (index + 1) * width);
    const text = kind === 'S' ? decodeField(item) : decodeUtf32(viewOf(item), order !== '>');
    return text.split('\0', 1)[0];
  });
}

function decodeUtf32(view: DataView, littleEndian: boolean): string {
  let text = '';
  for (let offset = 0; offset < view.byteLength; offset += 4) {
    const codePoint = view.getUint32(offset, littleEndian);
    text += codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : '\ufffd';
  }
  return text;
}

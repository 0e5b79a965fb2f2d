import { BsmError } from '@bsm/core';
import { damaged } from '../faults';
import { inflate } from '../io/inflate';
import { NUMBER_TYPES, type NumberType, product, type StoredNumbers, storedNumbers } from '../io/numbers';
import { readRange, type Source, viewOf } from '../io/source';
import { decodeField } from '../io/text';
import { checkLimit } from '../limits';

export interface MatNumbers {
  readonly kind: 'numbers';
  readonly rows: number;
  readonly columns: number;
  /** Column by column. */
  readonly values: StoredNumbers;
}

export type MatStruct = ReadonlyMap<string, MatValue>;

export type MatValue =
  | MatNumbers
  | { readonly kind: 'text'; readonly lines: readonly string[] }
  | { readonly kind: 'cells'; readonly cells: readonly MatValue[] }
  | { readonly kind: 'structs'; readonly structs: readonly MatStruct[] }
  | { readonly kind: 'other' };

const HEADER_BYTES = 128;
const TAG_BYTES = 8;
const MOST_DEPTH = 32;

const ELEMENT = { matrix: 14, compressed: 15, utf8: 16 };
const CLASS = { cell: 1, struct: 2, char: 4, firstNumeric: 6, lastNumeric: 15 };
const COMPLEX_FLAG = 0x800;

/** By element type. MATLAB stores an array in the narrowest type that holds its values, whatever its class. */
const STORED_TYPES: Readonly<Record<number, NumberType | undefined>> = {
  1: NUMBER_TYPES.int8,
  2: NUMBER_TYPES.uint8,
  3: NUMBER_TYPES.int16,
  4: NUMBER_TYPES.uint16,
  5: NUMBER_TYPES.int32,
  6: NUMBER_TYPES.uint32,
  7: NUMBER_TYPES.float32,
  9: NUMBER_TYPES.float64,
  12: NUMBER_TYPES.int64,
  13: NUMBER_TYPES.uint64,
  17: NUMBER_TYPES.uint16,
};

interface Element {
  readonly type: number;
  readonly bytes: Uint8Array;
}

type Elements = Generator<Element, undefined>;

class Parser {
  private arrayCount = 0;
  private unpackedBytes = 0;

  constructor(
    private readonly fileName: string,
    private readonly littleEndian: boolean,
  ) {}

  async variables(bytes: Uint8Array): Promise<MatStruct> {
    const variables = new Map<string, MatValue>();
    for (const stored of this.elements(bytes)) {
      const element = stored.type === ELEMENT.compressed ? await this.unpack(stored.bytes) : stored;
      const { name, value } = this.array(element, 0);
      variables.set(name, value);
    }
    return variables;
  }

  private *elements(bytes: Uint8Array): Elements {
    const view = viewOf(bytes);
    for (let offset = 0; offset + TAG_BYTES <= bytes.length;) {
      const tag = view.getUint32(offset, this.littleEndian);
      // Up to four bytes of data share the tag's space, with their length in its upper half.
      const small = tag >>> 16 !== 0;
      const type = tag & 0xffff;
      const length = small ? tag >>> 16 : view.getUint32(offset + 4, this.littleEndian);
      const start = offset + (small ? 4 : TAG_BYTES);
      if (start + length > bytes.length) throw damaged(this.fileName, 'it ends within an array');
      yield { type, bytes: bytes.subarray(start, start + length) };
      const end = start + length;
      offset = type === ELEMENT.compressed ? end : offset + Math.ceil((end - offset) / 8) * 8;
    }
    return undefined;
  }

  private next(elements: Elements): Element {
    const element = elements.next().value;
    if (element) return element;
    throw damaged(this.fileName, 'an array lacks a part');
  }

  private async unpack(packed: Uint8Array): Promise<Element> {
    const bytes = await inflate(this.fileName, packed, 'deflate', (length, [start]) => {
      const claimed = start.length < TAG_BYTES ? 0 : viewOf(start).getUint32(4, this.littleEndian);
      checkLimit(this.fileName, 'unpacked', this.unpackedBytes + claimed);
      if (length > claimed + 2 * TAG_BYTES) throw damaged(this.fileName, 'an array is longer than it claims');
    });
    this.unpackedBytes += bytes.length;
    return this.next(this.elements(bytes));
  }

  private numbers({ type, bytes }: Element): StoredNumbers {
    const stored = STORED_TYPES[type];
    if (stored) return storedNumbers(viewOf(bytes), stored, this.littleEndian);
    throw damaged(this.fileName, `it has numbers of the unknown type ${type}`);
  }

  /** The few numbers in a part of an array's header. */
  private sizes(element: Element): number[] {
    const { length, at } = this.numbers(element);
    const sizes = Array.from({ length: Math.min(length, MOST_DEPTH) }, (_, index) => at(index));
    if (sizes.length > 0 && sizes.every((size) => Number.isInteger(size) && size >= 0)) return sizes;
    throw damaged(this.fileName, 'an array has an impossible size');
  }

  private count(arrays: number): void {
    this.arrayCount += arrays;
    checkLimit(this.fileName, 'arrays', this.arrayCount);
  }

  private array({ type, bytes }: Element, depth: number): { name: string; value: MatValue } {
    if (type !== ELEMENT.matrix) throw damaged(this.fileName, 'something else stands where an array should');
    if (depth > MOST_DEPTH) throw damaged(this.fileName, `its arrays are nested over ${MOST_DEPTH} deep`);
    this.count(1);
    const parts = this.elements(bytes);
    const flags = bytes.length === 0 ? 0 : this.sizes(this.next(parts))[0];
    const arrayClass = flags & 0xff;
    const numeric =
      arrayClass >= CLASS.firstNumeric && arrayClass <= CLASS.lastNumeric && !(flags & COMPLEX_FLAG);
    if (!numeric && ![CLASS.cell, CLASS.struct, CLASS.char].includes(arrayClass)) {
      return { name: '', value: { kind: 'other' } };
    }

    const [rows, ...otherSizes] = this.sizes(this.next(parts));
    const columns = product(otherSizes);
    const name = decodeField(this.next(parts).bytes.subarray(0, 64));
    if (numeric) return { name, value: this.matrix(parts, rows, columns) };
    if (arrayClass === CLASS.char) return { name, value: this.text(parts, rows) };
    const length = product([rows, columns]);
    checkLimit(this.fileName, 'arrays', length);
    const child = (): MatValue => this.array(this.next(parts), depth + 1).value;
    if (arrayClass === CLASS.cell)
      return { name, value: { kind: 'cells', cells: Array.from({ length }, child) } };
    this.count(length);
    const fields = this.fieldNames(parts);
    const structs = Array.from({ length }, () => new Map(fields.map((field) => [field, child()])));
    return { name, value: { kind: 'structs', structs } };
  }

  private matrix(parts: Elements, rows: number, columns: number): MatValue {
    const values = this.numbers(this.next(parts));
    if (values.length !== rows * columns)
      throw damaged(this.fileName, 'an array is not of the size it claims');
    return { kind: 'numbers', rows, columns, values };
  }

  /** Each row is a line, padded with spaces and stored column by column. Long text is of no use to us. */
  private text(parts: Elements, rows: number): MatValue {
    const element = this.next(parts);
    if (element.bytes.length > 2 ** 16 || rows > element.bytes.length) return { kind: 'other' };
    const characters =
      element.type === ELEMENT.utf8 ? [...decodeField(element.bytes)] : this.characters(element);
    const lines = Array.from({ length: rows }, () => '');
    if (rows > 0) characters.forEach((character, index) => (lines[index % rows] += character));
    return { kind: 'text', lines: lines.map((line) => line.trim()) };
  }

  private characters(element: Element): string[] {
    const { length, at } = this.numbers(element);
    return Array.from({ length }, (_, index) => String.fromCharCode(at(index)));
  }

  private fieldNames(parts: Elements): string[] {
    const [width] = this.sizes(this.next(parts));
    const { bytes } = this.next(parts);
    checkLimit(this.fileName, 'header', bytes.length);
    const length = width === 0 ? 0 : Math.floor(bytes.length / width);
    checkLimit(this.fileName, 'arrays', length);
    return Array.from(
      { length },
      (_, field) => decodeField(bytes.subarray(field * width, (field + 1) * width)).split('\0', 1)[0],
    );
  }
}

/** The variables in a MAT file of level 5, which MATLAB writes with `-v6` and `-v7`. */
export async function parseMat(source: Source): Promise<MatStruct> {
  const header = await readRange(source, 0, HEADER_BYTES);
  const order = decodeField(header.subarray(126));
  if (order !== 'IM' && order !== 'MI') throw damaged(source.name, 'its header is incomplete');
  if (viewOf(header).getUint16(124, order === 'IM') !== 0x100) {
    throw new BsmError(
      'unsupported-format',
      `${source.name} is a MAT file of version 7.3; save it again in MATLAB with the option -v7.`,
    );
  }
  checkLimit(source.name, 'unpacked', source.size);
  return new Parser(source.name, order === 'IM').variables(
    await readRange(source, HEADER_BYTES, source.size),
  );
}

import { checkChannelCount, checkCount, damaged } from '../faults';
import { NUMBER_TYPES, type NumberType, parseNumber } from '../io/numbers';
import { readRange, type Source } from '../io/source';
import { decodeField } from '../io/text';
import { checkLimit } from '../limits';
import { normalUnit } from '../signal';

export interface EdfSignal {
  readonly label: string;
  readonly unit: string;
  /** Samples in each record. */
  readonly length: number;
  /** Its first byte within a record. */
  readonly offset: number;
  /** value = stored * gain + intercept; not finite where the header's ranges are unusable. */
  readonly gain: number;
  readonly intercept: number;
}

export interface EdfHeader {
  readonly format: string;
  readonly isBdf: boolean;
  /** Each record says when it starts. */
  readonly discontinuous: boolean;
  readonly type: NumberType;
  readonly length: number;
  /** -1 while a file is being recorded. */
  readonly recordCount: number;
  readonly recordSeconds: number;
  readonly recordBytes: number;
  readonly signals: readonly EdfSignal[];
}

/** Of the fixed part of the header, and of what each signal adds. */
const PART_BYTES = 256;

/** Always little-endian. */
const INT24: NumberType = {
  size: 3,
  read: (view, at) => (view.getInt8(at + 2) << 16) | view.getUint16(at, true),
};

function textAt(bytes: Uint8Array, start: number, length: number): string {
  return decodeField(bytes.subarray(start, start + length))
    .replaceAll('\0', ' ')
    .trim();
}

/** Some exporters write a decimal comma. */
function numberOf(text: string): number {
  return parseNumber(text.replace(',', '.'));
}

/** The header lists one field for all signals, then the next. */
function parseSignals(fileName: string, bytes: Uint8Array, count: number, sampleBytes: number): EdfSignal[] {
  let recordBytes = 0;
  return Array.from({ length: count }, (_, signal) => {
    const field = (start: number, width: number): string =>
      textAt(bytes, start * count + signal * width, width);
    const [physicalMin, physicalMax, digitalMin, digitalMax] = [104, 112, 120, 128].map((at) =>
      numberOf(field(at, 8)),
    );
    const gain = (physicalMax - physicalMin) / (digitalMax - digitalMin);
    const length = checkCount(fileName, 'number of samples in a record', numberOf(field(216, 8)));
    const offset = recordBytes;
    recordBytes += length * sampleBytes;
    const described = { label: field(0, 16), unit: normalUnit(field(96, 8)) };
    return { ...described, length, offset, gain, intercept: physicalMin - digitalMin * gain };
  });
}

export async function readHeader(source: Source): Promise<EdfHeader> {
  const { name } = source;
  const fixed = await readRange(source, 0, PART_BYTES);
  const count = checkChannelCount(name, numberOf(textAt(fixed, 252, 4)));
  const length = PART_BYTES * (count + 1);
  if (length > source.size) throw damaged(name, 'it ends within its header');
  if (numberOf(textAt(fixed, 184, 8)) !== length)
    throw damaged(name, 'its header is not of the length it claims');

  const isBdf = fixed[0] === 0xff;
  const type = isBdf ? INT24 : NUMBER_TYPES.int16;
  const signals = parseSignals(
    name,
    await readRange(source, PART_BYTES, length - PART_BYTES),
    count,
    type.size,
  );
  const recordBytes = signals.reduce((bytes, signal) => bytes + signal.length * type.size, 0);
  checkLimit(name, 'block', checkCount(name, 'record length', recordBytes, 1));
  const plus = /^[EB]DF\+[CD]/.exec(textAt(fixed, 192, 44))?.[0];
  return {
    format: `${isBdf ? 'BDF' : 'EDF'}${plus ? '+' : ''}`,
    isBdf,
    discontinuous: plus?.endsWith('D') ?? false,
    type,
    length,
    recordCount: checkCount(name, 'number of records', numberOf(textAt(fixed, 236, 8)), -1),
    recordSeconds: numberOf(textAt(fixed, 244, 8)),
    recordBytes,
    signals,
  };
}

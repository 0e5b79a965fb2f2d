import { BsmError, type SignalInfo } from '@bsm/core';
import { checkChannelCount, checkCount, checkRate, damaged, quote } from '../faults';
import { type NumberType, numberType, parseNumber } from '../io/numbers';
import { readRange, type Source } from '../io/source';
import { decodeField } from '../io/text';
import { checkLimit } from '../limits';
import { distinctNames } from '../signal';
import { SPELLER_STATES } from '../triggers';
import { Parameters } from './parameters';

/** A state's place in the bits that follow each sample. */
export interface State {
  readonly name: string;
  readonly firstBit: number;
  readonly bits: number;
}

export interface Bci2000Header {
  readonly length: number;
  readonly info: SignalInfo;
  readonly type: NumberType;
  /** µV = (stored - offset) * gain */
  readonly offsets: readonly number[];
  readonly gains: readonly number[];
  readonly stateBytes: number;
  /** Only those of a speller. */
  readonly states: readonly State[];
  readonly parameters: Parameters;
}

const HERTZ = new Map(Object.entries({ '': 1, Hz: 1, kHz: 1e3 }));
const MICROVOLTS = new Map(Object.entries({ '': 1, nV: 1e-3, muV: 1, uV: 1, µV: 1, mV: 1e3, V: 1e6 }));

/** A number that may carry a unit, such as `0.1muV`. */
function quantity(text: string, units: ReadonlyMap<string, number>): number {
  const [, number, unit = ''] = /^([-+.\deE]+)(.*)$/.exec(text) ?? [];
  return parseNumber(number) * (units.get(unit) ?? NaN);
}

function perChannel(fileName: string, parameters: Parameters, name: string, count: number): number[] {
  const values = parameters.list(name).map((text) => quantity(text, MICROVOLTS));
  if (values.length >= count && values.slice(0, count).every(Number.isFinite)) return values;
  throw damaged(fileName, `${name} lacks a number for each of its ${count} channels`);
}

/** Each line is `Name bits value byte bit`. */
function spellerStates(fileName: string, lines: readonly string[], stateBytes: number): State[] {
  const definitions = lines.map((line) => line.trim().split(/\s+/));
  return SPELLER_STATES.flatMap((name) => {
    const definition = definitions.find((words) => words[0] === name);
    if (!definition) return [];
    const [bits, , byte, bit] = [1, 2, 3, 4].map((word) =>
      checkCount(fileName, `definition of ${name}`, parseNumber(definition[word])),
    );
    const firstBit = 8 * byte + bit;
    if (bits > 32 || firstBit + bits > 8 * stateBytes)
      throw damaged(fileName, `${name} lies outside its states`);
    return [{ name, firstBit, bits }];
  });
}

export async function readHeader(source: Source): Promise<Bci2000Header> {
  const { name } = source;
  const [firstLine] = decodeField(await readRange(source, 0, 256)).split('\n');
  const field = (key: string): string | undefined =>
    new RegExp(`${key}=\\s*(\\S+)`, 'i').exec(firstLine)?.[1];

  const length = checkCount(name, 'header length', parseNumber(field('HeaderLen')), 1);
  checkLimit(name, 'header', length);
  if (length > source.size) throw damaged(name, 'it ends within its header');
  const count = checkChannelCount(name, parseNumber(field('SourceCh')));
  const stateBytes = checkCount(name, 'state length', parseNumber(field('StatevectorLen(?:gth)?')));
  checkLimit(name, 'block', stateBytes);
  const format = field('DataFormat') ?? 'int16';
  const type = numberType(format);
  if (!type) {
    throw new BsmError(
      'unsupported-format',
      `${name} stores its samples as ${quote(format)}; record or export them as int16, int32 or float32.`,
    );
  }

  const lines = decodeField(await readRange(source, 0, length)).split(/[\r\n]+/);
  const firstParameter = lines.findIndex((line) => /^\[ ?Parameter Definition/i.test(line));
  if (firstParameter < 0) throw damaged(name, 'its header has no parameters');
  const parameters = new Parameters(lines.slice(firstParameter + 1));
  const labels = parameters.list('ChannelNames');
  const channels = distinctNames(Array.from({ length: count }, (_, channel) => labels[channel]));
  const rate = checkRate(name, quantity(parameters.text('SamplingRate') ?? '', HERTZ));

  return {
    length,
    info: { rate, channels, units: channels.map(() => 'µV') },
    type,
    offsets: perChannel(name, parameters, 'SourceChOffset', count),
    gains: perChannel(name, parameters, 'SourceChGain', count),
    stateBytes,
    states: spellerStates(name, lines.slice(1, firstParameter), stateBytes),
    parameters,
  };
}

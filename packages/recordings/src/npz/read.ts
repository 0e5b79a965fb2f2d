import { BsmError, type Epoch, type EpochedRecording, type EpochInfo, type StoredStimulus } from '@bsm/core';
import { checkChannelCount, checkRate, quote } from '../faults';
import { product } from '../io/numbers';
import type { Source } from '../io/source';
import { checkLimit } from '../limits';
import type { ReadOptions } from '../options';
import { distinctNames } from '../signal';
import { type NpyArray, numbersOf, parseNpy, stringsOf } from './npy';
import { unzip, zipEntries } from './zip';

const ARRAY_NAMES = ['epochs', 'codes', 'trials', 'labels', 'times', 'rate', 'start', 'channels'] as const;
type Arrays = { [Name in (typeof ARRAY_NAMES)[number]]?: NpyArray };

async function readArrays(source: Source, { onNotice }: ReadOptions): Promise<Arrays & { epochs: NpyArray }> {
  const entries = await zipEntries(source);
  const arrays: Arrays = {};
  const others: string[] = [];
  let unpackedBytes = 0;
  for (const entry of entries) {
    const stem = entry.name.replace(/\.npy$/, '');
    const name = ARRAY_NAMES.find((known) => known === stem.toLowerCase());
    if (!name || arrays[name]) {
      others.push(quote(stem));
      continue;
    }
    checkLimit(source.name, 'unpacked', (unpackedBytes += entry.size));
    arrays[name] = parseNpy(`The array "${name}" in ${source.name}`, await unzip(source, entry));
  }

  const listed = others.slice(0, 10).join(', ');
  if (!arrays.epochs) {
    throw new BsmError(
      'unsupported-format',
      `${source.name} has no array "epochs"${listed && ` (it has ${listed})`}; save it with numpy.savez(file, epochs=..., codes=..., trials=..., rate=...), or a spreadsheet as CSV.`,
    );
  }
  if (listed) {
    const message = `${source.name} has arrays that were not read: ${listed} (those read are ${ARRAY_NAMES.join(', ')}).`;
    onNotice?.({ code: 'skipped-content', message });
  }
  return { ...arrays, epochs: arrays.epochs };
}

/** A row or a column will do for a list. */
function checkList(array: NpyArray, length: number, wanted: string): NpyArray {
  if (product(array.shape) === length && Math.max(1, ...array.shape) === Math.max(1, length)) return array;
  throw new BsmError(
    'invalid-data',
    `${array.name} has the shape (${array.shape.join(', ')}); save ${wanted}.`,
  );
}

function listOf(
  array: NpyArray,
  length: number,
  wanted: string,
  accepts: (value: number) => boolean,
): number[] {
  const numbers = numbersOf(checkList(array, length, wanted));
  const values = Array.from({ length }, (_, index) => numbers.at(index));
  const wrong = values.find((value) => !accepts(value));
  if (wrong === undefined) return values;
  throw new BsmError('invalid-data', `${array.name} holds ${wrong}; save ${wanted}.`);
}

function stimuliOf(arrays: Arrays, count: number): StoredStimulus[] {
  const column = (
    array: NpyArray | undefined,
    what: string,
    accepts: (value: number) => boolean,
  ): number[] | undefined =>
    array && listOf(array, count, `${what} for each of the ${count} epochs`, accepts);
  const codes = column(arrays.codes, 'a whole number', Number.isSafeInteger);
  const trials = column(arrays.trials, 'a whole number', Number.isSafeInteger);
  const labels = column(arrays.labels, '1 (target) or 0', (label) => label === 0 || label === 1);
  const times = column(arrays.times, 'the onset in seconds', Number.isFinite);
  return Array.from({ length: count }, (_, index) => ({
    ...(codes && { code: codes[index] }),
    ...(trials && { trial: trials[index] }),
    ...(labels && { target: labels[index] === 1 }),
    ...(times && { time: times[index] }),
  }));
}

function infoOf(
  fileName: string,
  arrays: Arrays,
  width: number,
  length: number,
  options: ReadOptions,
): EpochInfo {
  const scalar = (array?: NpyArray): number | undefined =>
    array && listOf(array, 1, 'one number', Number.isFinite)[0];
  const rate = scalar(arrays.rate) ?? options.rate;
  if (rate === undefined) {
    throw new BsmError('invalid-data', `${fileName} has no array "rate"; add it, or give the rate (--rate).`);
  }
  const names = arrays.channels
    ? stringsOf(
        checkList(
          arrays.channels,
          width,
          `a name for each of the ${width} channels, the second axis of "epochs"`,
        ),
      )
    : Array.from({ length: width }, () => '');
  const channels = distinctNames(names);
  const start = scalar(arrays.start) ?? 0;
  return { rate: checkRate(fileName, rate), channels, units: channels.map(() => ''), length, start };
}

type ValueAt = (epoch: number, channel: number, sample: number) => number;

function hasValues(valueAt: ValueAt, channel: number, count: number, length: number): boolean {
  for (let epoch = 0; epoch < count; epoch++) {
    for (let sample = 0; sample < length; sample++) {
      if (Number.isFinite(valueAt(epoch, channel, sample))) return true;
    }
  }
  return false;
}

/** Only the `measured` channels are read; the others stay flat. */
function epochAt(
  valueAt: ValueAt,
  measured: readonly number[],
  index: number,
  info: EpochInfo,
): Omit<Epoch, 'event'> {
  const data = new Float64Array(info.channels.length * info.length);
  let finite = true;
  for (const channel of measured) {
    for (let sample = 0; sample < info.length; sample++) {
      const value = valueAt(index, channel, sample);
      if (Number.isFinite(value)) data[channel * info.length + sample] = value;
      else finite = false;
    }
  }
  return { info, data, artefacts: finite ? [] : ['non-finite'] };
}

/** Epochs saved from Python with `numpy.savez` or `numpy.savez_compressed`. */
export async function readNpz(source: Source, options: ReadOptions): Promise<EpochedRecording> {
  const arrays = await readArrays(source, options);
  const { name, shape, fortranOrder } = arrays.epochs;
  if (shape.length !== 3 || shape.includes(0)) {
    throw new BsmError(
      'invalid-data',
      `${name} has the shape (${shape.join(', ')}); save it as flashes x channels x samples.`,
    );
  }
  const [count, width, length] = shape;
  const values = numbersOf(arrays.epochs);
  checkLimit(source.name, 'epochs', count);
  checkLimit(source.name, 'unpacked', values.length * Float64Array.BYTES_PER_ELEMENT);
  const info = infoOf(source.name, arrays, checkChannelCount(source.name, width), length, options);
  const strides = fortranOrder ? [1, count, count * width] : [width * length, length, 1];
  const valueAt: ValueAt = (epoch, channel, sample) =>
    values.at(epoch * strides[0] + channel * strides[1] + sample * strides[2]);

  // Python users fill a bad electrode with NaN, which must not spoil every epoch.
  const measured = [...info.channels.keys()].filter((channel) => hasValues(valueAt, channel, count, length));
  if (measured.length === 0)
    throw new BsmError('invalid-data', `${name} holds only NaN or infinity; check how it was exported.`);
  const empty = info.channels.filter((_, channel) => !measured.includes(channel));
  if (empty.length > 0) {
    const message = `In ${source.name}, no value of ${empty.join(', ')} is a number, which is read as a flat channel.`;
    options.onNotice?.({ code: 'non-finite', message, channels: empty });
  }
  const epochs = stimuliOf(arrays, count).map((event, index) => ({
    ...epochAt(valueAt, measured, index, info),
    event,
  }));

  const damagedCount = epochs.filter(({ artefacts }) => artefacts.length > 0).length;
  if (damagedCount > 0) {
    const message = `${damagedCount} of the ${count} epochs in ${source.name} hold NaN or infinity and are marked as damaged.`;
    options.onNotice?.({ code: 'non-finite', message });
  }
  return { kind: 'epoched', format: 'NumPy', info, epochs, setup: { codeOrder: 'rows-first' } };
}

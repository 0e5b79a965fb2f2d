import { BsmError, type SignalInfo } from '@bsm/core';
import { checkChannelCount, checkRate, damaged, quote } from '../faults';
import { NUMBER_TYPES, type NumberType, parseNumber } from '../io/numbers';
import type { Source } from '../io/source';
import { distinctNames, normalUnit } from '../signal';
import { describeChannels } from '../triggers';
import { fieldsOf, readSections } from './sections';

export interface BrainVisionHeader {
  readonly info: SignalInfo;
  readonly dataFile: string;
  readonly markerFile: string | undefined;
  readonly type: NumberType;
  readonly littleEndian: boolean;
  /** One whole channel follows another. */
  readonly vectorized: boolean;
  readonly gains: readonly number[];
  /** NaN where the header does not say. */
  readonly sampleCount: number;
}

const BINARY_FORMATS = new Map<string, NumberType>([
  ['INT_16', NUMBER_TYPES.int16],
  ['UINT_16', NUMBER_TYPES.uint16],
  ['INT_32', NUMBER_TYPES.int32],
  ['IEEE_FLOAT_32', NUMBER_TYPES.float32],
]);

export async function readHeader(source: Source): Promise<BrainVisionHeader> {
  const { name } = source;
  const sections = await readSections(source, 'header');
  const common = (key: string): string | undefined => sections.get('common infos')?.get(key);
  const binary = (key: string): string | undefined => sections.get('binary infos')?.get(key)?.toUpperCase();
  const unsupported = (kind: string): BsmError =>
    new BsmError(
      'unsupported-format',
      `${name} describes ${quote(kind)} data; export the time domain in a binary format.`,
    );

  const dataFile = common('datafile');
  if (!dataFile) throw damaged(name, 'it names no data file');
  const [dataFormat = 'BINARY', dataType = 'TIMEDOMAIN'] = [common('dataformat'), common('datatype')];
  if (dataFormat.toUpperCase() !== 'BINARY') throw unsupported(dataFormat);
  if (dataType.toUpperCase() !== 'TIMEDOMAIN') throw unsupported(dataType);
  const binaryFormat = binary('binaryformat') ?? 'INT_16';
  const type = BINARY_FORMATS.get(binaryFormat);
  if (!type) throw unsupported(binaryFormat);

  // ChN=name,reference,resolution,unit
  const length = checkChannelCount(name, parseNumber(common('numberofchannels')));
  const channels = Array.from({ length }, (_, index) => {
    const entry = sections.get('channel infos')?.get(`ch${index + 1}`);
    const [label, , resolution, unit] = fieldsOf(entry ?? '');
    const gain = resolution ? Number(resolution) : 1;
    if (entry === undefined || !Number.isFinite(gain))
      throw damaged(name, `channel ${index + 1} is not described`);
    return { label, gain, unit: normalUnit(unit || 'µV') };
  });
  const rate = checkRate(name, 1e6 / parseNumber(common('samplinginterval')));

  return {
    info: describeChannels(
      rate,
      distinctNames(channels.map(({ label }) => label)),
      channels.map(({ unit }) => unit),
    ),
    dataFile,
    markerFile: common('markerfile') || undefined,
    type,
    littleEndian: binary('usebigendianorder') !== 'YES',
    vectorized: common('dataorientation')?.toUpperCase() === 'VECTORIZED',
    gains: channels.map(({ gain }) => gain),
    sampleCount: parseNumber(common('datapoints')),
  };
}

import type { Hertz } from '@bsm/core';

/** In the order of liblsl's enumeration, which starts at 1. */
export const SAMPLE_FORMATS = ['float32', 'double64', 'string', 'int32', 'int16', 'int8', 'int64'] as const;

export type SampleFormat = (typeof SAMPLE_FORMATS)[number];

/** What a stream says of itself. */
export interface StreamDescription {
  readonly name: string;
  /** Such as `EEG` or `Markers`. */
  readonly type: string;
  readonly format: SampleFormat;
  /** The nominal rate; 0 for a stream of irregular events. */
  readonly rate: Hertz;
  readonly channelCount: number;
  /** One label for each channel; `Ch1`, `Ch2`... where the sender gives none. */
  readonly channels: readonly string[];
  /** One for each channel; empty where unknown. */
  readonly units: readonly string[];
  /** One for each channel; empty where unknown. */
  readonly channelTypes: readonly string[];
  /** Names the device or program, and outlives a restart. May be empty. */
  readonly sourceId: string;
  /** Differs each time the sender starts. */
  readonly uid: string;
  readonly hostname: string;
}

/** What an outlet decides about its stream. The back end adds the rest. */
export type StreamDeclaration = Omit<StreamDescription, 'uid' | 'hostname'>;

/** [sample][channel], flat: text for `string`, big integers for `int64`, and numbers for the other formats. */
export type SampleValues = Float64Array | BigInt64Array | readonly string[];

export interface Samples {
  readonly values: SampleValues;
  /** One for each sample, on the sender's clock. */
  readonly timestamps: Float64Array;
}

/** For messages, such as `"Amp" (EEG, 8 channels at 250 Hz, on lab-pc, source id 17)`. */
export function summarise(stream: StreamDescription): string {
  const channels = stream.channelCount === 1 ? '1 channel' : `${stream.channelCount} channels`;
  const facts = [
    stream.type || 'no type',
    stream.rate > 0 ? `${channels} at ${stream.rate} Hz` : `${channels} of events`,
    `on ${stream.hostname}`,
    ...(stream.sourceId ? [`source id ${stream.sourceId}`] : []),
  ];
  return `"${stream.name}" (${facts.join(', ')})`;
}

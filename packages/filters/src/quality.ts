import type { Hertz } from '@bsm/core';

export type ChannelStatus = 'good' | 'flat' | 'clipped' | 'mains' | 'noisy';

export interface ChannelQuality {
  readonly name: string;
  readonly status: ChannelStatus;
  /** Root mean square in the channel's own unit, without its offset and slow drift. */
  readonly rms: number;
  /** The share of that power which is mains hum, from 0 to 1. */
  readonly mainsShare: number;
  /** The share of samples that are stuck at the least or the greatest value. */
  readonly clippedShare: number;
}

/** Hum is a fault once it has more power than everything else together. */
const MAINS_LIMIT = 0.5;
const CLIPPED_LIMIT = 0.05;
/** Scalp EEG stays below this RMS, in microvolts, even through a blink. */
const NOISE_LIMIT_MICROVOLTS = 100;
/** Where units say nothing, a channel can still be compared with the median one. */
const NOISE_LIMIT_RATIO = 5;
const FLAT_LIMIT_MICROVOLTS = 0.1;
const MAINS_FREQUENCIES = [50, 60];
/** Drift and hum are fitted in pieces this long, in seconds: short enough for hum that is 0.2 Hz off. */
const PIECE = 0.5;

const MICROVOLTS_PER_UNIT: readonly (readonly [RegExp, number])[] = [
  [/^([uµμ]v|micro ?volts?)$/i, 1],
  [/^(mv|milli ?volts?)$/i, 1e3],
  [/^(v|volts?)$/i, 1e6],
];

interface Channel {
  readonly name: string;
  readonly unit: string;
  readonly values: Float64Array;
}

interface Measures extends Omit<ChannelQuality, 'name' | 'status'> {
  readonly constant: boolean;
  readonly complete: boolean;
  /** The RMS without hum. */
  readonly noise: number;
}

/** Judges the channels of one window of raw signal. */
export function assessChannels(channels: readonly Channel[], rate: Hertz): ChannelQuality[] {
  const measures = channels.map(({ values }) => measure(values, rate));
  const live = measures.filter(({ constant }) => !constant).map(({ noise }) => noise);
  const typicalNoise = Float64Array.from(live).sort()[(live.length - 1) >> 1];
  return channels.map(({ name, unit }, index) => {
    const { rms, mainsShare, clippedShare } = measures[index];
    return { name, status: judge(measures[index], typicalNoise, unit), rms, mainsShare, clippedShare };
  });
}

function judge(channel: Measures, typicalNoise: number, unit: string): ChannelStatus {
  const microvolts = microvoltsPerUnit(unit, typicalNoise);
  if (channel.constant || channel.rms * microvolts < FLAT_LIMIT_MICROVOLTS) return 'flat';
  if (channel.clippedShare > CLIPPED_LIMIT) return 'clipped';
  if (channel.mainsShare > MAINS_LIMIT) return 'mains';
  const loud =
    channel.noise * microvolts > NOISE_LIMIT_MICROVOLTS || channel.noise > NOISE_LIMIT_RATIO * typicalNoise;
  return loud || !channel.complete ? 'noisy' : 'good';
}

/** NaN, which fails every comparison, if the unit is unknown or the signal's size shows it to be misdeclared. */
function microvoltsPerUnit(unit: string, typicalNoise: number): number {
  const scale = MICROVOLTS_PER_UNIT.find(([pattern]) => pattern.test(unit.trim()))?.[1] ?? NaN;
  const typical = typicalNoise * scale;
  return typical > 1e-3 && typical < 1e5 ? scale : NaN;
}

function measure(all: Float64Array, rate: Hertz): Measures {
  const values = all.filter(Number.isFinite);
  const complete = values.length === all.length;
  if (values.every((value) => value === values[0])) {
    return { constant: true, complete, rms: 0, noise: 0, mainsShare: 0, clippedShare: 0 };
  }
  const pieceCount = Math.max(1, Math.floor(values.length / (PIECE * rate)));
  const edge = (piece: number): number => Math.round((piece * values.length) / pieceCount);
  const pieces = Array.from({ length: pieceCount }, (_, piece) =>
    detrend(values.subarray(edge(piece), edge(piece + 1))),
  );
  const total = (energy: (piece: Float64Array) => number): number =>
    pieces.reduce((sum, piece) => sum + energy(piece), 0);

  const energy = total((piece) => piece.reduce((sum, value) => sum + value * value, 0));
  const hums = MAINS_FREQUENCIES.filter((frequency) => frequency < rate / 2).map((frequency) =>
    total((piece) => toneEnergy(piece, frequency / rate)),
  );
  const mainsShare = energy > 0 ? Math.min(1, Math.max(0, ...hums) / energy) : 0;
  const rms = Math.sqrt(energy / values.length);
  return {
    constant: false,
    complete,
    rms,
    noise: rms * Math.sqrt(1 - mainsShare),
    mainsShare,
    clippedShare: clippedShare(values),
  };
}

/** The values less their least-squares line. */
function detrend(values: Float64Array): Float64Array {
  const middle = (values.length - 1) / 2;
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const moment = values.reduce((sum, value, index) => sum + (index - middle) * (value - mean), 0);
  const slope = values.length > 1 ? (12 * moment) / (values.length ** 3 - values.length) : 0;
  return values.map((value, index) => value - mean - slope * (index - middle));
}

/** The sum of squares of the sinusoid at `cycles` per sample, by Goertzel's recurrence. */
function toneEnergy(values: Float64Array, cycles: number): number {
  const feedback = 2 * Math.cos(2 * Math.PI * cycles);
  let latest = 0;
  let earlier = 0;
  for (const value of values) {
    const next = value + feedback * latest - earlier;
    earlier = latest;
    latest = next;
  }
  return (2 * (latest ** 2 + earlier ** 2 - feedback * latest * earlier)) / values.length;
}

/** Counts an extreme only where it repeats the sample before, since every signal has its two extremes. */
function clippedShare(values: Float64Array): number {
  const least = values.reduce((a, b) => Math.min(a, b));
  const greatest = values.reduce((a, b) => Math.max(a, b));
  const stuck = values.filter(
    (value, index) => (value === least || value === greatest) && value === values[index - 1],
  );
  return stuck.length / values.length;
}

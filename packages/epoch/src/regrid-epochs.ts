import {
  BsmError,
  channelIndices,
  type Epoch,
  type EpochInfo,
  type Hertz,
  requireInteger,
  requirePositive,
  type Seconds,
} from '@bsm/core';
import { FUTURE_TAPS, interpolationWeights, nearestPhase, normalise, PAST_TAPS, sinc } from './interpolation';

export interface EpochGrid {
  readonly rate: Hertz;
  readonly length: number;
  /** Time of the first sample after the event. Default 0. */
  readonly start?: Seconds;
  /** Matched by name, as `pickChannels` does. Default: all. */
  readonly channels?: readonly string[];
}

/** The weights of the stored samples from `first` on. */
interface Stencil {
  readonly first: number;
  readonly weights: Float64Array;
}

/** The low-pass before a lower rate: its reach in new periods, and its cut-off as a share of the new rate. */
const LOWPASS_REACH = 6;
const LOWPASS_CUTOFF = 0.39;

/**
 * Brings epochs that were stored already cut to another time grid or choice of channels. The grid may reach at
 * most one stored period past either end; the end value is repeated there.
 *
 * @example
 * regridEpochs(epochs, { rate: 32, length: 25, channels: ['Cz', 'Pz'] });
 */
export function regridEpochs<Event>(epochs: readonly Epoch<Event>[], grid: EpochGrid): Epoch<Event>[] {
  requirePositive('The rate', grid.rate);
  requireInteger('The epoch length', grid.length);
  let current: { stored: EpochInfo; regrid: (epoch: Epoch<Event>) => Epoch<Event> } | undefined;
  return epochs.map((epoch) => {
    if (current?.stored !== epoch.info) current = { stored: epoch.info, regrid: regridder(epoch.info, grid) };
    return current.regrid(epoch);
  });
}

function regridder(stored: EpochInfo, grid: EpochGrid): <Event>(epoch: Epoch<Event>) => Epoch<Event> {
  const { rate, length, start = 0, channels = stored.channels } = grid;
  const indices = grid.channels ? channelIndices(stored.channels, channels) : [...channels.keys()];
  const pick = (values: readonly string[]): string[] => indices.map((index) => values[index] ?? '');
  const info: EpochInfo = {
    rate,
    length,
    start,
    channels: [...channels],
    units: pick(stored.units),
    ...(stored.types && { types: pick(stored.types) }),
  };
  const stencils = stencilsFor(stored, info);
  const isSame = (index: number, position: number): boolean => index === position;
  const keepsTimes = stencils.every(({ first, weights }, point) => weights.length === 1 && first === point);
  if (
    keepsTimes &&
    length === stored.length &&
    indices.length === stored.channels.length &&
    indices.every(isSame)
  ) {
    return (epoch) => ({ ...epoch, info });
  }

  return (epoch) => {
    const data = new Float64Array(indices.length * length);
    indices.forEach((index, channel) => {
      for (let point = 0; point < length; point++) {
        const { first, weights } = stencils[point];
        const origin = index * stored.length + first;
        let sum = 0;
        for (let tap = 0; tap < weights.length; tap++) sum += weights[tap] * epoch.data[origin + tap];
        data[channel * length + point] = sum;
      }
    });
    return { ...epoch, info, data };
  };
}

function stencilsFor(stored: EpochInfo, wanted: EpochInfo): Stencil[] {
  const step = stored.rate / wanted.rate;
  const origin = (wanted.start - stored.start) * stored.rate;
  const slack = 1 + 1e-6;
  if (!(origin >= -slack && origin + (wanted.length - 1) * step <= stored.length - 1 + slack)) {
    throw new BsmError(
      'preparation-mismatch',
      `The epochs cover ${coverage(stored)}, but ${coverage(wanted)} is needed; use longer epochs, or a shorter duration.`,
    );
  }
  // A rate stored in single precision is not a lower one.
  const lowersRate = step > 1.001;
  return Array.from({ length: wanted.length }, (_, point) => {
    const position = Math.min(Math.max(nearestPhase(origin + point * step), 0), stored.length - 1);
    return lowersRate
      ? lowpassStencil(position, step, stored.length)
      : interpolationStencil(position, stored.length);
  });
}

function coverage({ start, length, rate }: EpochInfo): string {
  return `${start.toFixed(3)} to ${(start + (length - 1) / rate).toFixed(3)} s`;
}

function interpolationStencil(position: number, count: number): Stencil {
  const whole = Math.floor(position);
  if (whole === position) return { first: whole, weights: Float64Array.of(1) };
  const past = Math.min(PAST_TAPS, whole + 1);
  const future = Math.min(FUTURE_TAPS, count - 1 - whole);
  return { first: whole + 1 - past, weights: interpolationWeights(position - whole, past, future) };
}

/** A sinc under a tapered cosine window. Beyond its ends the epoch is mirrored. */
function lowpassStencil(position: number, step: number, count: number): Stencil {
  const reach = LOWPASS_REACH * step;
  const first = Math.max(0, Math.ceil(position - reach));
  const weights = new Float64Array(Math.min(count - 1, Math.floor(position + reach)) - first + 1);
  for (let sample = Math.ceil(position - reach); sample <= position + reach; sample++) {
    const distance = (sample - position) / step;
    const taper = Math.abs(Math.cos((Math.PI * distance) / (2 * LOWPASS_REACH))) ** 1.5;
    const mirrored = count - 1 - Math.abs(count - 1 - Math.abs(sample));
    weights[Math.max(mirrored - first, 0)] += sinc(2 * LOWPASS_CUTOFF * distance) * taper;
  }
  return { first, weights: normalise(weights) };
}

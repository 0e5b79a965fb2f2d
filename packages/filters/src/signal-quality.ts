import { BsmError, isBreak, requirePositive, type Seconds, type SignalChunk } from '@bsm/core';
import type { OperatorFunction } from 'rxjs';
import { channelValues } from './channel-values';
import { assessChannels, type ChannelQuality } from './quality';
import { stageOperator } from './stage';

export interface SignalQualityOptions {
  /** The signal that each report covers. Default 1, at most 60. */
  readonly window?: Seconds;
}

export interface SignalQuality {
  /** Of the window's last sample. */
  readonly time: Seconds;
  readonly channels: readonly ChannelQuality[];
}

const LONGEST_WINDOW = 60;
const LEAST_SAMPLES = 8;

/**
 * Reports after each window of unbroken signal whether each channel is good, flat, clipped, full of mains hum
 * or too noisy. Give it the raw signal, in any unit: a filter would hide the clipping and the hum.
 *
 * @example
 * signal$.pipe(signalQuality()).subscribe(({ channels }) => console.table(channels));
 */
export function signalQuality({ window = 1 }: SignalQualityOptions = {}): OperatorFunction<
  SignalChunk,
  SignalQuality
> {
  if (requirePositive('The window', window) > LONGEST_WINDOW) {
    throw new BsmError(
      'invalid-option',
      `The window must be at most ${LONGEST_WINDOW} seconds, not ${window}.`,
    );
  }
  return stageOperator((info, emit) => {
    const width = info.channels.length;
    const length = Math.max(LEAST_SAMPLES, Math.round(window * info.rate));
    const held = { info, samples: new Float64Array(length * width), timestamps: new Float64Array(length) };
    let count = 0;

    function report(): void {
      const channels = info.channels.map((name, channel) => ({
        name,
        unit: info.units[channel] ?? '',
        values: channelValues(held, channel),
      }));
      emit({ time: held.timestamps[length - 1], channels: assessChannels(channels, info.rate) });
    }

    function push({ samples, timestamps }: SignalChunk): void {
      timestamps.forEach((time, sample) => {
        if (count > 0 && isBreak(held.timestamps[count - 1], time, info.rate)) count = 0;
        held.samples.set(samples.subarray(sample * width, (sample + 1) * width), count * width);
        held.timestamps[count] = time;
        count = (count + 1) % length;
        if (count === 0) report();
      });
    }

    return { push };
  });
}

import { BsmError, channelIndices, type SignalChunk } from '@bsm/core';
import type { MonoTypeOperatorFunction } from 'rxjs';
import { stageOperator } from './stage';

export interface RereferenceOptions {
  /** Every channel, or the named ones. */
  readonly to: 'average' | readonly string[];
}

/**
 * Subtracts the mean of the reference channels from every channel. Leave out whatever is not EEG first.
 *
 * @example
 * signal$.pipe(keepEeg(), rereference({ to: ['M1', 'M2'] }));
 */
export function rereference({ to }: RereferenceOptions): MonoTypeOperatorFunction<SignalChunk> {
  if (to !== 'average' && !(Array.isArray(to) && to.length > 0)) {
    throw new BsmError(
      'invalid-option',
      `The reference must be 'average' or a list of one or more channel names.`,
    );
  }
  return stageOperator(({ channels }, emit) => {
    const references = to === 'average' ? [...channels.keys()] : channelIndices(channels, to);
    return {
      push: (chunk) => emit({ ...chunk, samples: subtractMean(chunk.samples, channels.length, references) }),
    };
  });
}

function subtractMean(samples: Float64Array, width: number, references: readonly number[]): Float64Array {
  const output = new Float64Array(samples.length);
  for (let row = 0; row < samples.length; row += width) {
    let total = 0;
    for (const channel of references) total += samples[row + channel];
    const mean = total / references.length;
    for (let at = row; at < row + width; at++) output[at] = samples[at] - mean;
  }
  return output;
}

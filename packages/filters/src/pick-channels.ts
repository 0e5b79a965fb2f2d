import { BsmError, channelIndices, type SignalChunk } from '@bsm/core';
import type { MonoTypeOperatorFunction } from 'rxjs';
import { channelSelector } from './selection';
import { stageOperator } from './stage';

/**
 * Keeps the named channels, in that order and with that spelling. Letter case, an `EEG ` prefix and the older
 * 10-20 names (T3 for T7) make no difference. A missing channel is an error.
 *
 * @example
 * signal$.pipe(pickChannels(['Fz', 'Cz', 'Pz']));
 */
export function pickChannels(names: readonly string[]): MonoTypeOperatorFunction<SignalChunk> {
  if (names.length === 0) throw new BsmError('invalid-option', 'No channel was chosen; name at least one.');
  return stageOperator((info, emit) => {
    const select = channelSelector(info, channelIndices(info.channels, names), names);
    return { push: (chunk) => emit(select(chunk)) };
  });
}

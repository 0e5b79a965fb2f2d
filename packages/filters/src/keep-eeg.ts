import {
  BsmError,
  concatChunks,
  type NoticeOptions,
  requirePositive,
  type Seconds,
  type SignalChunk,
  sliceChunk,
} from '@bsm/core';
import type { MonoTypeOperatorFunction } from 'rxjs';
import { channelValues } from './channel-values';
import { behavesAs, describedAs } from './not-eeg';
import { channelSelector } from './selection';
import { stageOperator } from './stage';

export interface KeepEegOptions extends NoticeOptions {
  /** How much signal is held back at the start, to judge the channels by. Default 1. */
  readonly window?: Seconds;
}

/**
 * Leaves out trigger, counter, motion, other auxiliary and flat channels, each with a notice. They are known by
 * name, declared type and unit, or by how they behave at the start. Put it before any filter.
 *
 * @example
 * signal$.pipe(keepEeg({ onNotice: ({ message }) => console.warn(message) }));
 */
export function keepEeg({
  window = 1,
  onNotice,
}: KeepEegOptions = {}): MonoTypeOperatorFunction<SignalChunk> {
  requirePositive('The window', window);
  return stageOperator((info, emit) => {
    const wanted = Math.ceil(window * info.rate);
    const held: SignalChunk[] = [];
    let heldSamples = 0;
    let select: ((chunk: SignalChunk) => SignalChunk) | undefined;

    function release(): void {
      if (held.length === 0) return;
      const start = concatChunks(held.map((chunk) => sliceChunk(chunk, 0, wanted)));
      select = channelSelector(info, eegChannels(sliceChunk(start, 0, wanted), { onNotice }));
      for (const chunk of held.splice(0)) emit(select(chunk));
    }

    function push(chunk: SignalChunk): void {
      if (select) return emit(select(chunk));
      held.push(chunk);
      heldSamples += chunk.timestamps.length;
      if (heldSamples >= wanted) release();
    }

    return { push, flush: release };
  });
}

function eegChannels(start: SignalChunk, { onNotice }: NoticeOptions): number[] {
  const { channels } = start.info;
  const described = channels.map((_, channel) => describedAs(start.info, channel));
  if (!described.includes(undefined)) {
    throw new BsmError(
      'channel-mismatch',
      `None of the channels (${channels.join(', ')}) is EEG; choose another stream, or pick channels by name.`,
    );
  }
  let reasons = described.map((reason, channel) => reason ?? behavesAs(channelValues(start, channel)));
  if (!reasons.includes(undefined)) {
    // Some amplifiers send zeros while they start.
    reasons = described;
    onNotice?.({
      code: 'assumption',
      message: 'No channel carries a signal at the start, so EEG channels were chosen by name alone.',
      time: start.timestamps[0],
    });
  }
  reasons.forEach((reason, channel) => {
    if (reason === undefined) return;
    const name = channels[channel];
    onNotice?.({
      code: 'channel-left-out',
      message: `Channel ${name} was left out: it is ${reason}.`,
      channels: [name],
    });
  });
  return [...channels.keys()].filter((channel) => reasons[channel] === undefined);
}

import { findChannel, type Marker, type SignalChunk, type SpellerEvent } from '@bsm/core';
import { pickChannels, shiftTime } from '@bsm/filters';
import { type InletOptions, lslMarkers, lslSignal } from '@bsm/lsl-source';
import { channelMarkers, spellerEvents, type SpellerEventsOptions } from '@bsm/speller-decoder';
import {
  concatMap,
  connect,
  identity,
  merge,
  type MonoTypeOperatorFunction,
  type Observable,
  type OperatorFunction,
  share,
  startWith,
  take,
} from 'rxjs';
import { delayOf, type InputFlags } from '../options/input';
import { type LslFlags, lslOptions } from '../options/lsl';
import { onNotice } from '../output/notices';
import { tellStatus, watchQuality } from './status';

export interface LiveInputFlags extends InputFlags, LslFlags {
  readonly trigger?: string[];
  readonly markerChannel?: string;
  readonly eegClock?: 'lsl' | 'unix';
  readonly markerClock?: 'lsl' | 'unix';
  readonly timeout?: number;
  readonly untilClosed?: boolean;
}

/** OpenViBE calls its EEG `signal`. */
const EEG_TYPES = ['EEG', 'signal'];
export const DECISIONS_TYPE = 'Decisions';

/** The EEG and the speller's events that the flags choose among the streams on the network. */
export function liveInputs(
  flags: LiveInputFlags,
  dialect: SpellerEventsOptions,
): { signal$: Observable<SignalChunk>; events$: Observable<SpellerEvent> } {
  const { eeg, channels, trigger, timeout } = flags;
  const recover = !flags.untilClosed;
  const inlet: InletOptions = {
    ...lslOptions(flags),
    timeout,
    recover,
    onNotice,
    onStatus: (status) => tellStatus(status, { recover }),
  };
  const query = eeg === undefined ? { type: EEG_TYPES } : { nameOrType: eeg };
  const raw$ = lslSignal({ ...inlet, ...query, senderClock: flags.eegClock }).pipe(share());
  const delay = delayOf(flags);
  return {
    signal$: raw$.pipe(
      channels ? pickChannels(channels) : trigger ? withoutChannels(trigger) : identity,
      delay ? shiftTime({ delay }) : identity,
      connect((signal$) => merge(signal$, watchQuality(signal$))),
    ),
    events$: trigger
      ? raw$.pipe(channelMarkers(trigger), spellerEvents(dialect))
      : markerEvents(inlet, flags, dialect),
  };
}

function markerEvents(
  inlet: InletOptions,
  flags: LiveInputFlags,
  dialect: SpellerEventsOptions,
): Observable<SpellerEvent> {
  let streamType: string | undefined;
  const markers$: Observable<Marker> = lslMarkers({
    ...inlet,
    nameOrType: flags.markers,
    where: ({ type }) => type !== DECISIONS_TYPE,
    channel: flags.markerChannel,
    senderClock: flags.markerClock,
    onStatus: (status) => {
      streamType = status.stream?.type;
      inlet.onStatus?.(status);
    },
  });
  // A dialect may depend on the stream's type, which is known by the first marker.
  return markers$.pipe(fromFirst(() => spellerEvents({ ...dialect, streamType })));
}

/** A trigger channel that passed for EEG would show the classifier which keys flashed. */
function withoutChannels(names: readonly string[]): MonoTypeOperatorFunction<SignalChunk> {
  return fromFirst(({ info: { channels } }) => {
    const unwanted = names.map((name) => findChannel(channels, name));
    return pickChannels(channels.filter((_, channel) => !unwanted.includes(channel)));
  });
}

/** An operator that can be built only when the first item is there. */
function fromFirst<Input, Output>(
  build: (first: Input) => OperatorFunction<Input, Output>,
): OperatorFunction<Input, Output> {
  return connect((items$) =>
    items$.pipe(
      take(1),
      concatMap((first) => items$.pipe(startWith(first), build(first))),
    ),
  );
}

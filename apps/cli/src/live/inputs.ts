import type { Marker, SignalChunk, SpellerEvent } from '@bsm/core';
import { pickChannels, shiftTime } from '@bsm/filters';
import { type InletOptions, lslMarkers, lslSignal } from '@bsm/lsl-source';
import { channelMarkers, spellerEvents, type SpellerEventsOptions } from '@bsm/speller-decoder';
import { concatMap, connect, identity, merge, type Observable, share, startWith, take } from 'rxjs';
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
export const EEG_TYPES = ['EEG', 'signal'];
export const DECISIONS_TYPE = 'Decisions';

/** The EEG and the speller's events that the flags choose among the streams on the network. */
export function liveInputs(
  flags: LiveInputFlags,
  dialect: SpellerEventsOptions,
): { signal$: Observable<SignalChunk>; events$: Observable<SpellerEvent> } {
  const { eeg, channels, trigger, timeout } = flags;
  const inlet: InletOptions = {
    ...lslOptions(flags),
    timeout,
    recover: !flags.untilClosed,
    onNotice,
    onStatus: tellStatus,
  };
  const query = eeg === undefined ? { type: EEG_TYPES } : { nameOrType: eeg };
  const raw$ = lslSignal({ ...inlet, ...query, senderClock: flags.eegClock }).pipe(share());
  const delay = delayOf(flags);
  return {
    signal$: raw$.pipe(
      channels ? pickChannels(channels) : identity,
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
      tellStatus(status);
    },
  });
  // A dialect may depend on the stream's type, which is known by the first marker.
  return markers$.pipe(
    connect((shared$) =>
      shared$.pipe(
        take(1),
        concatMap((first) => shared$.pipe(startWith(first), spellerEvents({ ...dialect, streamType }))),
      ),
    ),
  );
}

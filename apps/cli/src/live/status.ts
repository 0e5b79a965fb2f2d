import type { SignalChunk } from '@bsm/core';
import { keepEeg, signalQuality } from '@bsm/filters';
import type { InletStatus } from '@bsm/lsl-source';
import { distinctUntilChanged, filter, ignoreElements, map, type Observable, tap } from 'rxjs';
import { tell } from '../output/notices';

const QUALITY_WINDOW_SECONDS = 5;

export function tellStatus({ state, stream }: InletStatus, { recover }: { recover: boolean }): void {
  if (!stream) return;
  const { name, channelCount, rate } = stream;
  if (state === 'connected')
    tell(`Connected to "${name}"${rate > 0 ? ` (${channelCount} channels at ${rate} Hz)` : ''}.`);
  if (state === 'silent') tell(`warning: "${name}" has stopped sending.`);
  if (state === 'lost') tell(`"${name}" has closed${recover ? '; waiting for it to return' : ''}.`);
}

/** Warns whenever the set of poor channels changes. */
export function watchQuality(signal$: Observable<SignalChunk>): Observable<never> {
  return signal$.pipe(
    keepEeg(),
    signalQuality({ window: QUALITY_WINDOW_SECONDS }),
    map(({ channels }) =>
      channels.filter(({ status }) => status !== 'good').map(({ name, status }) => `${name} (${status})`),
    ),
    map((poor) => poor.join(', ')),
    distinctUntilChanged(),
    filter((poor) => poor !== ''),
    tap((poor) => tell(`warning: Poor signal on ${poor}.`)),
    ignoreElements(),
  );
}

import { BsmError, type Epoch, type Flash, type NoticeOptions } from '@bsm/core';
import { regridEpochs } from '@bsm/epoch';
import { keepEeg, pickChannels } from '@bsm/filters';
import { concatMap, defer, from, type Observable, of } from 'rxjs';
import { DEFAULT_PREPARATION, type PassBand, type Preparation, prepare } from '../preparation';
import type { Session } from './session';
import { storedEegChannels } from './stored-channels';
import { isFlash } from './trials';

/** Stored epochs sampled faster than this hold nothing more of a P300, and would make every fit slow. */
const GREATEST_STORED_RATE = 64;

/** The preparation that a session gets when no pool or model sets one. */
export function naturalPreparation(session: Session): Preparation {
  if ('signal$' in session) return { ...DEFAULT_PREPARATION, band: session.band ?? DEFAULT_PREPARATION.band };
  const { rate, length, start } = session.info;
  const band = session.band ?? null;
  if (rate <= GREATEST_STORED_RATE && start === 0) return { band, rate, length };
  const lastSample = start + (length - 1) / rate;
  const samples = Math.floor(lastSample * DEFAULT_PREPARATION.rate) + 1;
  return { band, rate: DEFAULT_PREPARATION.rate, length: Math.min(samples, DEFAULT_PREPARATION.length) };
}

export interface EpochsOptions extends NoticeOptions {
  /** By default, all that carry EEG. */
  readonly channels?: readonly string[];
}

/** One epoch for each flash, prepared as asked. */
export function sessionEpochs(
  session: Session,
  preparation: Preparation,
  { channels, onNotice }: EpochsOptions = {},
): Observable<Epoch<Flash>> {
  return defer(() => {
    requireSameBand(session, preparation);
    if ('epochs' in session) {
      return (channels ? of(channels) : storedEegChannels(session.epochs, { onNotice })).pipe(
        concatMap((kept) => regridEpochs(session.epochs, { ...preparation, start: 0, channels: kept })),
      );
    }
    return session.signal$.pipe(
      channels ? pickChannels(channels) : keepEeg({ onNotice }),
      prepare<Flash>(from(session.events.filter(isFlash)), preparation, { onNotice }),
    );
  });
}

function requireSameBand(session: Session, { band }: Preparation): void {
  if ('signal$' in session && (!session.band || !band)) return;
  if (session.band?.low === band?.low && session.band?.high === band?.high) return;
  throw new BsmError(
    'preparation-mismatch',
    `The pool or model was made with ${describe(band)} and this recording has ${describe(session.band)}; use data prepared alike, stating the band of stored epochs with --band.`,
  );
}

function describe(band: PassBand | null | undefined): string {
  return band ? `a ${band.low}-${band.high} Hz filter` : 'an unknown filter';
}

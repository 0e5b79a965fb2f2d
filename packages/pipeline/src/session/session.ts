import type { Epoch, EpochInfo, Flash, Keyboard, SignalChunk, SpellerEvent } from '@bsm/core';
import type { Observable } from 'rxjs';
import type { PassBand } from '../preparation';

interface SessionBase {
  /** Absent where neither the caller nor the recording names one. */
  readonly keyboard?: Keyboard;
  readonly events: readonly SpellerEvent[];
  /** The band to filter to or, for stored epochs, the band they were filtered to. */
  readonly band?: PassBand;
}

export interface ContinuousSession extends SessionBase {
  readonly signal$: Observable<SignalChunk>;
}

export interface EpochedSession extends SessionBase {
  readonly info: EpochInfo;
  readonly epochs: readonly Epoch<Flash>[];
}

/** One person at a speller: a recording whose markers have been understood. */
export type Session = ContinuousSession | EpochedSession;

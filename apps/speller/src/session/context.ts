import type { Keyboard, Marker, SignalChunk, SignalInfo } from '@bsm/core';
import type { Observable } from 'rxjs';
import type { StreamChoice } from '../shared/requests';
import type { Settings } from '../shared/settings';
import type { SessionStore } from './session-store';

/** The settings, with what they name looked up. */
export interface Setup {
  readonly settings: Settings;
  readonly keyboard: Keyboard;
  /** `en`, the path of a text file, or null. */
  readonly language: string | null;
}

/** All that stays the same for one part of a session, and so for one recording. */
export interface PartContext extends Setup {
  readonly store: SessionStore;
  readonly stream: StreamChoice;
  readonly info: SignalInfo;
  readonly chunks$: Observable<SignalChunk>;
  /** Sends a marker out on LSL. */
  publish(marker: Marker): void;
  onChange(): void;
  onError(error: unknown): void;
}

import type { Hertz, Keyboard } from '@bsm/core';
import type { Start, StreamChoice } from './requests';
import type { Settings } from './settings';

/** All that a page shows. The server holds the state, so a page that reloads has lost nothing. */
export interface View {
  readonly settings: Settings;
  readonly keyboard: Keyboard;
  readonly library: Library;
  /** Null during a search. */
  readonly streams: readonly FoundStream[] | null;
  readonly amplifier: AmplifierView | null;
  readonly session: SessionView | null;
  readonly flashing: FlashingView;
  readonly delay: DelayView | null;
  readonly participant: ParticipantView | null;
  readonly messages: readonly Message[];
  /** What the server is busy with, if that takes a while. */
  readonly busy: string | null;
}

export interface Library {
  readonly folder: string;
  readonly users: readonly { readonly name: string; readonly hasModel: boolean }[];
  readonly pools: readonly PoolEntry[];
  readonly languages: readonly string[];
}

export interface PoolEntry {
  readonly name: string;
  readonly people: number;
  /** Why the file cannot be used. */
  readonly problem?: string;
}

export interface FoundStream extends StreamChoice {
  readonly host: string;
  readonly channelCount: number;
  readonly rate: Hertz;
}

export interface AmplifierView {
  readonly stream: StreamChoice;
  readonly state: 'connecting' | 'live' | 'lost';
  readonly rate: Hertz | null;
  readonly channels: readonly string[];
}

export interface FlashingView {
  readonly running: boolean;
  /** Why nothing flashes although it should. */
  readonly waitingFor: 'signal' | 'display' | 'model' | null;
  /** Set if it was not the operator who stopped it. */
  readonly stoppedBecause: string | null;
  /** Whether this page is the one that shows the keyboard. */
  readonly here: boolean;
  readonly inOwnWindow: boolean;
  readonly refreshRate: Hertz | null;
  readonly flashes: number;
  readonly lateFlashes: number;
  readonly droppedFrames: number;
  readonly clockUncertaintyMs: number | null;
}

export type DelayView =
  | { readonly state: 'measuring' }
  | {
      readonly state: 'measured';
      readonly delayMs: number;
      readonly spreadMs: number;
      readonly flashes: number;
    };

export interface SessionView {
  readonly id: string;
  readonly user: string;
  readonly pool: string | null;
  readonly start: Start;
  readonly stage: 'calibrating' | 'spelling' | 'finished';
  readonly text: string;
  /** The word that each completion key would type. */
  readonly completions: readonly string[];
  /** Whether the user has chosen the pause key. */
  readonly paused: boolean;
  readonly calibration: { readonly cues: readonly number[]; readonly done: number } | null;
  /** The phrase to copy, which begins at position `from` of the text. */
  readonly copy: { readonly text: string; readonly from: number } | null;
  readonly lastOutcome: Outcome | null;
  readonly score: Score;
  readonly recent: readonly RecentSelection[];
  readonly folder: string;
  readonly hasModel: boolean;
  readonly recordings: readonly { readonly files: readonly string[]; readonly command: string | null }[];
  readonly joinedPool: string | null;
}

export interface RecentSelection {
  readonly symbol: string;
  /** What a completion key typed. */
  readonly word?: string;
  readonly probability: number;
  readonly sequences: number;
}

/** How the latest trial ended. */
export interface Outcome {
  readonly status: 'sure' | 'unsure' | 'idle' | 'damaged';
  readonly key: number | null;
}

export interface Score {
  readonly selections: number;
  /** The share of selections that were right when copying, or that the user let stand. */
  readonly accuracy: number | null;
  readonly charactersPerMinute: number | null;
}

export interface ParticipantView {
  readonly wish: string;
  readonly strength: number;
  readonly lookingAway: boolean;
  readonly unplugged: boolean;
  readonly done: boolean;
}

export interface Message {
  readonly id: number;
  readonly tone: 'info' | 'warning' | 'error';
  readonly text: string;
}

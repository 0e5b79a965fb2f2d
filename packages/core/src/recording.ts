import type { Observable } from 'rxjs';
import type { Epoch, EpochInfo } from './epoch';
import type { SignalChunk, SignalInfo } from './signal';
import type { Keyboard } from './speller';
import type { Timed } from './units';

/** An event as its sender wrote it. */
export interface Marker extends Timed {
  readonly value: string | number;
  /** For a change in a state or trigger channel, that channel's name, such as `StimulusCode`. */
  readonly channel?: string;
}

/** The markers of one sender, in time order. */
export interface MarkerTrack {
  readonly name: string;
  /** The LSL stream type, where there is one. */
  readonly type: string;
  readonly markers: readonly Marker[];
}

/** Whether stimulus code 1 is the top row or the left column. */
export type CodeOrder = 'rows-first' | 'columns-first';

/** What a file or its format says about the speller that made it. */
export interface SpellerSetup {
  readonly keyboard?: Keyboard;
  /** The text that the user was asked to copy. */
  readonly text?: string;
  readonly codeOrder?: CodeOrder;
  /** Where the markers do not delimit trials. */
  readonly sequencesPerTrial?: number;
}

export interface ContinuousRecording {
  readonly kind: 'continuous';
  /** Such as `XDF`. */
  readonly format: string;
  readonly info: SignalInfo;
  readonly sampleCount: number;
  /** Each subscription reads the file anew. Runs follow one another with a break between them. */
  readonly signal$: Observable<SignalChunk>;
  /** The same chunks, read only as fast as they are asked for. */
  readonly chunks: AsyncIterable<SignalChunk>;
  readonly tracks: readonly MarkerTrack[];
  readonly setup: SpellerSetup;
}

/** The event of an epoch that was stored already cut. */
export interface StoredStimulus {
  readonly code?: number;
  readonly trial?: number;
  readonly target?: boolean;
  /** The onset in seconds, where the file has it. */
  readonly time?: number;
}

export interface EpochedRecording {
  readonly kind: 'epoched';
  readonly format: string;
  readonly info: EpochInfo;
  readonly epochs: readonly Epoch<StoredStimulus>[];
  readonly setup: SpellerSetup;
}

export type Recording = ContinuousRecording | EpochedRecording;

import type { Keyboard, Marker, Notice, SignalInfo } from '@bsm/core';
import type { Decision } from '@bsm/speller-decoder';
import type { Inspection, Posterior } from '../shared/replies';

export interface SpellingOptions {
  /** Encoded as in its file, so that the pipeline starts from exactly what `bsm decode` will read. */
  readonly model: string;
  readonly info: SignalInfo;
  readonly keyboard: Keyboard;
  readonly stop: {
    readonly probability: number;
    readonly minSequences: number;
    readonly maxSequences: number;
  };
  /** `en`, the path of a text file, or null. */
  readonly language: string | null;
  /** Typed before. */
  readonly text: string;
  readonly paused: boolean;
}

export type SpellingInput =
  | { readonly type: 'chunk'; readonly samples: Float64Array; readonly timestamps: Float64Array }
  | { readonly type: 'marker'; readonly marker: Marker }
  | { readonly type: 'end' };

export type SpellingOutput =
  | { readonly type: 'ready'; readonly completions: readonly string[] }
  | { readonly type: 'posterior'; readonly posterior: Omit<Posterior, 'completions'> }
  | { readonly type: 'decision'; readonly decision: Decision; readonly completions: readonly string[] }
  | { readonly type: 'model'; readonly model: string; readonly inspection: Inspection | null }
  | { readonly type: 'notice'; readonly notice: Notice };

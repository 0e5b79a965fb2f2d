import type { Findings } from '@bsm/bsm-model';
import type { Hertz, Seconds } from '@bsm/core';
import type { View } from './view';

/** What a page is to flash for one selection. */
export interface TrialPlan {
  /** The keys to light in each time slot, for as long as the trial may need. Null is a rest. */
  readonly slots: readonly (readonly number[] | null)[];
  readonly cue?: number;
  /** Before the first flash. */
  readonly pauseMs: number;
  readonly flashMs: number;
  readonly gapMs: number;
}

export interface Posterior {
  readonly probabilities: readonly number[];
  readonly idleProbability: number;
  readonly sequences: number;
  /** What the completion keys offered in this trial, which its decision then changes. */
  readonly completions: readonly string[];
}

export interface ChannelQuality {
  readonly name: string;
  readonly status: 'good' | 'flat' | 'clipped' | 'mains' | 'noisy';
}

export interface Inspection {
  readonly findings: Findings;
  readonly channels: readonly string[];
  /** The time grid of the responses. */
  readonly rate: Hertz;
  readonly start: Seconds;
}

/** Every message that the server sends. */
export type Reply =
  | { readonly type: 'pong'; readonly sent: Seconds; readonly serverTime: Seconds }
  | { readonly type: 'view'; readonly view: View }
  | { readonly type: 'trial'; readonly trial: number; readonly plan: TrialPlan }
  | { readonly type: 'halt' }
  | { readonly type: 'speak'; readonly text: string; readonly language: string | null }
  | { readonly type: 'posterior'; readonly posterior: Posterior | null }
  | { readonly type: 'inspection'; readonly inspection: Inspection | null }
  | { readonly type: 'quality'; readonly channels: readonly ChannelQuality[] }
  | { readonly type: 'traces'; readonly rate: Hertz; readonly channels: readonly (readonly number[])[] };

// JSON has no typed arrays, and the matrices of an inspection are made of them.
const TYPED_ARRAY = '$float64';

export function encodeReply(reply: Reply): string {
  return JSON.stringify(reply, (_, value: unknown) =>
    value instanceof Float64Array ? { [TYPED_ARRAY]: [...value] } : value,
  );
}

export function decodeReply(text: string): Reply {
  return JSON.parse(text, (_, value: unknown) =>
    typeof value === 'object' && value !== null && TYPED_ARRAY in value
      ? Float64Array.from(value[TYPED_ARRAY] as number[])
      : value,
  ) as Reply;
}

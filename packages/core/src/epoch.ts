import type { SignalInfo } from './signal';
import type { Seconds, Timed } from './units';

export interface EpochInfo extends SignalInfo {
  /** Samples in each channel. */
  readonly length: number;
  /** Time of the first sample after the event; negative with pre-stimulus time. */
  readonly start: Seconds;
}

/** Why an epoch is suspect. With `gap` or `non-finite`, part of it was never measured. */
export type Artefact = 'gap' | 'non-finite' | 'amplitude' | 'flat';

export interface Epoch<Event = Timed> {
  readonly info: EpochInfo;
  readonly event: Event;
  /** [channel][time], flat. */
  readonly data: Float64Array;
  readonly artefacts: readonly Artefact[];
}

/** An event whose class is known. */
export interface Labelled extends Timed {
  readonly target: boolean;
}

/** Turns an epoch into log p(epoch | target) - log p(epoch | non-target). */
export type Classifier = (epoch: Epoch<unknown>) => number;

/** What a classifier made of one epoch. */
export interface Scored<Event = Timed> {
  readonly event: Event;
  /** The log-likelihood ratio; 0 for a damaged epoch. */
  readonly logRatio: number;
  readonly artefacts: readonly Artefact[];
  /** The ratio under each posterior draw, for a decoder that averages probabilities over draws. */
  readonly drawLogRatios?: Float64Array;
  /**
   * For a flash, the ratio for each key in `event.keys`, from a model that considers when that key was last
   * lit. A decoder uses these in place of `logRatio`.
   */
  readonly keyLogRatios?: Float64Array;
  /** For a flash, the ratio for a key that was not lit itself, but shares a side with one that was. */
  readonly neighbourLogRatio?: number;
}

/** Whether part of the epoch was never measured, so that it must not be scored or learned from. */
export function isDamaged({ artefacts }: { readonly artefacts: readonly Artefact[] }): boolean {
  return artefacts.includes('gap') || artefacts.includes('non-finite');
}

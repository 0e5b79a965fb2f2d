import type { Epoch, ErrorCode, Labelled, Notice } from '@bsm/core';
import type { BsmModel, FitOptions } from '../fit-bsm';
import type { Source } from '../pool';

/** The arguments of `fitBsm`, less those that cannot cross to another thread. */
export interface FitRequest {
  readonly epochs: readonly Epoch<Labelled>[];
  readonly sources: readonly Source[];
  readonly options?: Omit<FitOptions, 'onProgress' | 'onNotice' | 'signal'>;
}

/** The model comes last. */
export type FitEvent =
  | { readonly kind: 'progress'; readonly share: number }
  | { readonly kind: 'notice'; readonly notice: Notice }
  | { readonly kind: 'model'; readonly model: BsmModel };

/** Cloning would strip a `BsmError` of its class and code, so it travels in parts. */
export type FitReply =
  | FitEvent
  | { readonly kind: 'refusal'; readonly code: ErrorCode; readonly message: string }
  | { readonly kind: 'crash'; readonly error: unknown };

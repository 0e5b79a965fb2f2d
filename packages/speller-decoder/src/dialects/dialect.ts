import type { CodeOrder, Keyboard, Marker, NoticeOptions } from '@bsm/core';
import type { TrialWriter } from './trial-writer';

/** What a dialect works with during one subscription. */
export interface DialectContext extends NoticeOptions {
  readonly trials: TrialWriter;
  /** The keyboard to assume until the markers announce one. */
  readonly keyboard: Keyboard;
  /** Whether the caller insists on it. */
  readonly isKeyboardFixed: boolean;
  readonly codeOrder?: CodeOrder;
  readonly streamType?: string;
  readonly ignore: (marker: Marker, reason: string) => void;
}

export interface MarkerReader {
  read(marker: Marker): void;
  /** The markers have ended: write out whatever was held back. */
  flush?(): void;
}

export interface Dialect {
  /** Whether this marker could come from no other sender that we know. */
  isSignature(marker: Marker): boolean;
  createReader(context: DialectContext): MarkerReader;
}

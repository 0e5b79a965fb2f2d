import type { Seconds } from './units';

/** Stable: programs may branch on these. Messages may be reworded. */
export type NoticeCode =
  | 'gap'
  | 'non-finite'
  | 'late-marker'
  | 'ignored-marker'
  | 'incomplete-epoch'
  | 'rejected-epoch'
  | 'channel-left-out'
  | 'source-left-out'
  | 'damaged-trial'
  | 'not-converged'
  | 'truncated-file'
  | 'skipped-content'
  | 'assumption'
  | 'clock-reset'
  | 'buffer-overflow';

/** Something was lost, left out or assumed, and work went on. */
export interface Notice {
  readonly code: NoticeCode;
  readonly message: string;
  readonly time?: Seconds;
  readonly channels?: readonly string[];
}

export interface NoticeOptions {
  readonly onNotice?: (notice: Notice) => void;
}

import type { Hertz, NoticeOptions } from '@bsm/core';

export interface ReadOptions extends NoticeOptions {
  /** In an XDF file with several signal streams: the name, type or source id of the one to read. */
  readonly stream?: string;
  /** For a file that does not tell its rate. In an EDF file of mixed rates, chooses the channels to read. */
  readonly rate?: Hertz;
}

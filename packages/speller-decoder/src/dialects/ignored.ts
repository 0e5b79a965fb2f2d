import type { Marker, NoticeOptions } from '@bsm/core';
import { quoted } from './values';

const MAX_NAMED = 8;

/** Reports the markers that could not be used: the first few kinds by name, then the count at each power of ten. */
export class IgnoredMarkers {
  private readonly named = new Set<string>();
  private count = 0;
  private countReported = 0;

  constructor(private readonly onNotice: NoticeOptions['onNotice']) {}

  add({ value, time }: Marker, reason: string): void {
    this.count++;
    const message = `The marker ${quoted(value)} was ignored: ${reason}.`;
    if (this.named.size < MAX_NAMED && !this.named.has(message)) {
      this.named.add(message);
      this.countReported++;
      this.onNotice?.({ code: 'ignored-marker', message, time });
    } else if (this.count >= 100 && Number.isInteger(Math.log10(this.count))) this.reportCount();
  }

  reportCount(): void {
    if (this.count === this.countReported) return;
    this.countReported = this.count;
    this.onNotice?.({ code: 'ignored-marker', message: `${this.count} markers have been ignored in all.` });
  }
}

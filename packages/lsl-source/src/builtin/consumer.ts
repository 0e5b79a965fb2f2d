import type { Socket } from 'node:net';
import type { NoticeOptions } from '@bsm/core';
import { REPLY_PATIENCE_MS } from '../backend';
import { MAX_QUEUE_BYTES } from '../limits';

/** An inlet that an outlet feeds, with a bounded queue. */
export class Consumer {
  private overflowing = false;
  private written: Promise<unknown> = Promise.resolve();
  private readonly label: string;

  constructor(
    private readonly socket: Socket,
    readonly littleEndian: boolean,
    private readonly options: NoticeOptions & { readonly streamName: string },
  ) {
    this.label = `The consumer of the LSL stream "${options.streamName}" at ${socket.remoteAddress}`;
  }

  /** `bytes` are whole samples, so that leaving them out keeps the feed readable. */
  write(bytes: Buffer, time: number): void {
    const queued = this.socket.writableLength;
    // Resuming only at half the bound makes one long gap, where there would be countless short ones.
    const full = queued > (this.overflowing ? MAX_QUEUE_BYTES / 2 : MAX_QUEUE_BYTES);
    if (full && !this.overflowing) {
      const message = `${this.label} is too slow, and misses samples until it catches up.`;
      this.options.onNotice?.({ code: 'buffer-overflow', message, time });
    }
    this.overflowing = full;
    if (!full) this.written = new Promise((resolve) => this.socket.write(bytes, resolve));
  }

  /** Resolves once the system has taken everything written so far, or the consumer has left. */
  async drained(): Promise<void> {
    await this.written;
  }

  /** Sends what is queued, unless the consumer has stopped reading. */
  async close(): Promise<void> {
    this.socket.setTimeout(REPLY_PATIENCE_MS, () => {
      const message = `${this.label} stopped reading, and missed the last samples.`;
      this.options.onNotice?.({ code: 'buffer-overflow', message });
      this.socket.destroy();
    });
    await this.written;
    this.socket.destroy();
  }
}

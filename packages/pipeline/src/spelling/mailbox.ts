import { BsmError } from '@bsm/core';
import { concat, defer, from, type Observable, type Observer, Subject } from 'rxjs';

/** More than a day of flashes. */
const CAPACITY = 1_000_000;

/** Keeps what it is sent until its one reader subscribes, and from then on passes it straight through. */
export class Mailbox<Item> implements Observer<Item> {
  private waiting: Item[] | undefined = [];
  private readonly live = new Subject<Item>();

  readonly items$: Observable<Item> = defer(() => {
    const waiting = this.waiting ?? [];
    this.waiting = undefined;
    return concat(from(waiting), this.live);
  });

  next(item: Item): void {
    if (!this.waiting) this.live.next(item);
    else if (this.waiting.length < CAPACITY) this.waiting.push(item);
    else
      this.error(
        new BsmError(
          'limit-exceeded',
          'A million events are waiting to be decoded; check that EEG is arriving.',
        ),
      );
  }

  error(error: unknown): void {
    this.live.error(error);
  }

  complete(): void {
    this.live.complete();
  }
}

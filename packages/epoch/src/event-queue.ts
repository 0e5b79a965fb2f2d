import type { Timed } from '@bsm/core';

/** Events in order of time; those of equal time in order of arrival. */
export class EventQueue<Event extends Timed> {
  private events: Event[] = [];
  private taken = 0;
  private isSorted = true;

  get size(): number {
    return this.events.length - this.taken;
  }

  add(event: Event): void {
    if (this.size > 0 && event.time < this.events[this.events.length - 1].time) this.isSorted = false;
    this.events.push(event);
  }

  earliest(): Event | undefined {
    if (!this.isSorted) {
      this.events = this.events.slice(this.taken).sort((a, b) => a.time - b.time);
      this.taken = 0;
      this.isSorted = true;
    }
    return this.size > 0 ? this.events[this.taken] : undefined;
  }

  /** Removes the event that `earliest` returned. */
  remove(): void {
    if (++this.taken * 2 < this.events.length) return;
    this.events = this.events.slice(this.taken);
    this.taken = 0;
  }
}

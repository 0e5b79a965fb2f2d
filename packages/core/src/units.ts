/** A duration, or a time on the receiving host's monotonic clock. */
export type Seconds = number;

export type Hertz = number;

/** Anything that happens at an instant. */
export interface Timed {
  readonly time: Seconds;
}

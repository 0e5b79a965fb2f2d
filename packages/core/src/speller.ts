import type { Timed } from './units';

/** A key is known by its index in `symbols`. */
export interface Keyboard {
  readonly rows: number;
  readonly columns: number;
  /** Row by row from the top left. A command is a name in angle brackets, such as `<backspace>`. */
  readonly symbols: readonly string[];
}

export interface Flash extends Timed {
  /** Differs from one selection to the next. */
  readonly trial: number;
  /** The keys lit. */
  readonly keys: readonly number[];
  /** Whether the attended key was among them, where that is known. */
  readonly target?: boolean;
}

export interface TrialStart extends Timed {
  readonly kind: 'trial-start';
  readonly trial: number;
  /** The key that the user was asked to attend to. */
  readonly cue?: number;
  /** Where the sender announces its keyboard. */
  readonly keyboard?: Keyboard;
}

export interface FlashEvent extends Flash {
  readonly kind: 'flash';
}

export interface TrialEnd extends Timed {
  readonly kind: 'trial-end';
  readonly trial: number;
  /** How many flashes the trial had. Their last epochs end after this event. */
  readonly flashes: number;
  /** The trial was interrupted and must not be decided. */
  readonly aborted?: boolean;
}

/** What a stimulus program reports, whatever its marker dialect. */
export type SpellerEvent = TrialStart | FlashEvent | TrialEnd;

/** What a learner needs to know of a finished trial. */
export interface TrialOutcome {
  readonly trial: number;
  /** How many of its first flashes counted. Later ones were still in flight. */
  readonly flashes: number;
  /** `idle`: no key was attended. `damaged`: too much signal was lost, or the trial was aborted. */
  readonly status: 'sure' | 'unsure' | 'idle' | 'damaged';
}

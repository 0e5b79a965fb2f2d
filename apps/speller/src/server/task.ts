import type { Seconds } from '@bsm/core';
import type { TrialPlan } from '../shared/replies';

/** Something that needs flashes: a calibration, spelling, or a measurement of the display's delay. */
export interface Task {
  /** Undefined while the task is not ready for another. */
  nextTrial(): Trial | undefined;
}

export interface Trial {
  readonly plan: TrialPlan;
  /** Whether further flashes would be of no use. */
  readonly isDecided: boolean;
  /** Flashes are reported in order, with their time on the server's clock. */
  flash(keys: readonly number[], time: Seconds): void;
  /** Called once, after the last flash. */
  end(): void;
}

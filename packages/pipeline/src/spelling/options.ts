import type { Keyboard } from '@bsm/core';
import type { DecodeOptions } from '@bsm/speller-decoder';
import type { Observable } from 'rxjs';
import type { FitJob, FitSettings } from '../calibrate';
import type { Model } from '../model';
import type { Pool } from '../pool';

/** Calibration on the first trials of the stream, which its sender must have cued. */
export interface LiveCalibration extends Omit<FitSettings, 'pool'> {
  readonly trials: number;
  /** Runs `fitModel` elsewhere, such as in a worker. By default it runs on this thread. */
  readonly fit?: (job: FitJob) => Observable<Model>;
}

export interface SpellOptions extends Omit<DecodeOptions, 'keyboard' | 'trialEnds$'> {
  readonly model?: Model;
  /** Alone, it means no calibration and implies `adapt`. */
  readonly pool?: Pool;
  readonly calibration?: LiveCalibration;
  /** By default the markers' keyboard, else the model's. */
  readonly keyboard?: Keyboard;
  /** Keep learning from the user's own spelling. */
  readonly adapt?: boolean;
  /** Called when spelling starts and whenever the model has learned. `snapshot` gives the model for saving. */
  readonly onModel?: (snapshot: () => Model) => void;
}

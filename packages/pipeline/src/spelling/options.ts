import type { FitWorker } from '@bsm/bsm-model';
import type { Keyboard } from '@bsm/core';
import type { DecodeOptions } from '@bsm/speller-decoder';
import type { FitSettings } from '../fit';
import type { Model } from '../model';
import type { Pool } from '../pool';

/** Calibration on the first trials of the stream, which its sender must have cued. */
export interface LiveCalibration extends Omit<FitSettings, 'pool'> {
  readonly trials: number;
  /** Starts a worker that calls `serveFits`. Without it, the fit runs on this thread. */
  readonly createWorker?: () => FitWorker;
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

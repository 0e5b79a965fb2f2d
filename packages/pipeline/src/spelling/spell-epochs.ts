import { BsmError, type Epoch, type EpochInfo, type Flash } from '@bsm/core';
import { type Decision, decode, DEFAULT_KEYBOARD } from '@bsm/speller-decoder';
import {
  connect,
  concatMap,
  map,
  type Observable,
  of,
  type OperatorFunction,
  pipe,
  startWith,
  Subject,
  take,
  tap,
} from 'rxjs';
import { fitModel, fitModelInWorker } from '../fit';
import { DEFAULT_METHOD, type Model, startingModel } from '../model';
import type { Preparation } from '../preparation';
import { withoutLabel } from '../session/labels';
import { epochsByTrial } from '../training';
import { calibrateFirst } from './live-calibration';
import type { LiveCalibration, SpellOptions } from './options';
import { requireLearner, scorer } from './scorer';
import type { TrialLog } from './trial-log';

type Speller = OperatorFunction<Epoch<Flash>, Decision>;

/** From prepared epochs to decisions, starting from a model, a pool or the stream's own first trials. */
export function spellEpochs(log: TrialLog, preparation: Preparation, options: SpellOptions): Speller {
  const { model, pool, calibration, adapt, onNotice } = options;
  if (model && (pool ?? calibration)) {
    throw new BsmError(
      'invalid-option',
      'A model is already calibrated and holds what it needs of its pool; give the model alone.',
    );
  }
  if (adapt) requireLearner((model ?? calibration)?.method ?? DEFAULT_METHOD);
  if (calibration) return calibrateThenSpell(calibration, log, preparation, options);
  if (model) return onFirstEpoch(() => spellWith(model, log, options));
  if (!pool) throw new BsmError('invalid-option', 'There is nothing to spell with; give a model or a pool.');
  return onFirstEpoch(({ channels }) =>
    spellWith(startingModel(pool, channels, { onNotice }), log, { ...options, adapt: true }),
  );
}

function calibrateThenSpell(
  { trials, createWorker, ...settings }: LiveCalibration,
  log: TrialLog,
  preparation: Preparation,
  options: SpellOptions,
): Speller {
  const fitEpochs = (epochs: Epoch<Flash>[]): Observable<Model> => {
    const seen = epochsByTrial(epochs).length;
    if (seen < trials) {
      const message = `The streams ended after ${seen} of the ${trials} calibration trials.`;
      options.onNotice?.({ code: 'assumption', message });
    }
    log.settleUpTo(epochs.at(-1)?.event.trial);
    const keyboard = options.keyboard ?? log.keyboard ?? DEFAULT_KEYBOARD;
    const job = { ...settings, epochs, pool: options.pool, preparation, keyboard };
    return createWorker ? fitModelInWorker(job, createWorker, options) : of(fitModel(job, options));
  };
  return calibrateFirst(trials, log.ended$, fitEpochs, (model) => spellWith(model, log, options));
}

/** Builds the operator when the first epoch has told the channels, by which time the keyboard is known too. */
function onFirstEpoch(build: (info: EpochInfo) => Speller): Speller {
  return connect((epochs$) =>
    epochs$.pipe(
      take(1),
      concatMap((first) => epochs$.pipe(startWith(first), build(first.info))),
    ),
  );
}

function spellWith(start: Model, log: TrialLog, options: SpellOptions): Speller {
  const keyboard = options.keyboard ?? log.keyboard ?? start.keyboard;
  const model = { ...start, keyboard };
  const feedback = new Subject<Decision>();
  options.onModel?.(() => model);
  return pipe(
    map((epoch) => ({ ...epoch, event: withoutLabel(epoch.event) })),
    scorer(model, feedback, options),
    decode({ ...options, keyboard, trialEnds$: log.endsToDecide$ }),
    tap((decision) => feedback.next(decision)),
  );
}

import type { Keyboard, Scored, Flash, Seconds } from '@bsm/core';
import { mean } from '@bsm/numerics';
import { type Decision, decode, type DecodeOptions } from '@bsm/speller-decoder';
import { from, lastValueFrom, map, Subject, tap, toArray } from 'rxjs';
import { withoutLabel } from '../session/labels';
import type { Contestant } from './contestant';
import { areaUnderCurve, bitsPerMinute, charactersPerMinute } from './metrics';
import type { Performance } from './results';
import { numberedEpochs, sequenceDuration, type TestTrial } from './test-trials';

export interface TrialRun {
  readonly performance: Performance;
  readonly auc: number;
}

/** Spells the trials in order, with their labels hidden, and marks the result. */
export async function runTrials(
  contestant: Contestant,
  trials: readonly TestTrial[],
  { keyboard, stop, pause }: { keyboard: Keyboard; stop: DecodeOptions['stop']; pause: Seconds },
): Promise<TrialRun> {
  const feedback = new Subject<Decision>();
  const scored: Scored<Flash>[] = [];
  const decisions = await lastValueFrom(
    from(numberedEpochs(trials)).pipe(
      map((epoch) => ({ ...epoch, event: withoutLabel(epoch.event) })),
      contestant(feedback),
      tap((flash) => scored.push(flash)),
      decode({ keyboard, stop }),
      tap((decision) => feedback.next(decision)),
      toArray(),
    ),
  );
  const accuracy = decisions.filter(({ trial, key }) => key === trials[trial].key).length / trials.length;
  const sequences = mean(decisions.map((decision) => decision.sequences));
  const selectionTime = sequences * sequenceDuration(trials) + pause;
  // Flashes after a decision were scored by a model that had already learned from their trial.
  const counted = countedFlashes(scored, decisions);
  const ratiosOf = (target: boolean): number[] =>
    counted
      .filter(({ event }) => event.keys.includes(trials[event.trial].key) === target)
      .map((flash) => flash.logRatio);
  return {
    auc: areaUnderCurve(ratiosOf(true), ratiosOf(false)),
    performance: {
      accuracy,
      claimed: mean(decisions.map((decision) => decision.probability)),
      sequences,
      bitsPerMinute: bitsPerMinute(accuracy, keyboard.symbols.length, selectionTime),
      charactersPerMinute: charactersPerMinute(accuracy, selectionTime),
    },
  };
}

function countedFlashes(scored: readonly Scored<Flash>[], decisions: readonly Decision[]): Scored<Flash>[] {
  const remaining = new Map(decisions.map(({ trial, flashes }) => [trial, flashes]));
  return scored.filter(({ event: { trial } }) => {
    const left = remaining.get(trial) ?? 0;
    remaining.set(trial, left - 1);
    return left > 0;
  });
}

import { fitMdwm, fitSwlda, fitToeplitzLda, linearClassifier } from '@bsm/baselines';
import {
  type BsmModel,
  fitBsm,
  fitPaperModel,
  type Findings,
  type PaperOptions,
  type PaperSource,
  score,
  type Source,
  summariseForPaper,
  summariseSource,
} from '@bsm/bsm-model';
import type { Classifier, Epoch } from '@bsm/core';
import { argMax } from '@bsm/numerics';
import type { Scenario, ScenarioData, ScenarioFlash } from '@bsm/simulator';
import { from } from 'rxjs';
import type { EvaluatedMethod } from '../evaluation/results';

export interface Trained {
  /** After 1, 2, ... test sequences. */
  readonly accuracy: number[];
  readonly findings?: Findings;
}

/** Fits methods to one replication's data and tests them. Each source is summarised once, when first needed. */
export class Contestants {
  private paperSources?: PaperSource[];
  private gradedSources?: Source[];

  constructor(
    private readonly scenario: Scenario,
    private readonly data: ScenarioData,
    private readonly options: PaperOptions,
  ) {}

  run(method: EvaluatedMethod, calibrationSequences: number, overrides: PaperOptions = {}): Trained {
    const epochs = this.data.calibration.filter(({ event }) => event.sequence < calibrationSequences);
    const model = this.fit(method, epochs, overrides);
    return { accuracy: this.test(model), findings: typeof model === 'function' ? undefined : model.findings };
  }

  private fit(
    method: EvaluatedMethod,
    epochs: readonly Epoch<ScenarioFlash>[],
    overrides: PaperOptions,
  ): BsmModel | Classifier {
    const { sources } = this.data;
    if (method === 'swlda') return linearClassifier(fitSwlda(epochs));
    if (method === 'toeplitz-lda') return linearClassifier(fitToeplitzLda(epochs));
    if (method === 'mdwm') return fitMdwm(epochs, sources);
    if (method === 'bsm-graded') {
      this.gradedSources ??= sources.map((source, index) => summariseSource(`${index + 1}`, source));
      return fitBsm(epochs, this.gradedSources, { method, seed: this.options.seed });
    }
    this.paperSources ??= sources.map((source, index) => ({
      id: `${index + 1}`,
      summary: summariseForPaper(source),
    }));
    const { lengthScale, gamma, matchPrior, matchThreshold } = this.scenario;
    const settings = { lengthScale, gamma, matchPrior, matchThreshold, ...this.options, ...overrides };
    // A scenario's channels stand for components that have already been extracted.
    return fitPaperModel(epochs, this.paperSources, { ...settings, method, components: 'channels' });
  }

  private test(model: BsmModel | Classifier): number[] {
    const { test, testKeys, keyCount } = this.data;
    const logRatios: number[] = [];
    let failure: { error: unknown } | undefined;
    from(test)
      .pipe(score(model))
      .subscribe({
        next: ({ logRatio }) => logRatios.push(logRatio),
        error: (error: unknown) => (failure = { error }),
      });
    if (failure) throw failure.error;

    const evidence = testKeys.map(() => new Float64Array(keyCount));
    const accuracy: number[] = [];
    test.forEach(({ event }, index) => {
      for (const key of event.keys) evidence[event.trial][key] += logRatios[index];
      if (test[index + 1]?.event.sequence === event.sequence) return;
      accuracy.push(
        testKeys.filter((key, trial) => argMax(evidence[trial]) === key).length / testKeys.length,
      );
    });
    return accuracy;
  }
}

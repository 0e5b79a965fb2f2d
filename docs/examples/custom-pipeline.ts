// A speller assembled from operators, around a classifier of one's own. The EEG is simulated. With an amplifier,
// signal$ and flashes$ would come from @bsm/lsl-source.
import { score } from '@bsm/bsm-model';
import type { Classifier, Epoch, Flash, Keyboard, Labelled } from '@bsm/core';
import { epoch } from '@bsm/epoch';
import { bandpass, decimate } from '@bsm/filters';
import { mean, variance } from '@bsm/numerics';
import { simulateRecording } from '@bsm/simulator';
import { decode } from '@bsm/speller-decoder';
import { fitXdawn, xdawn } from '@bsm/xdawn';
import { filter, from, lastValueFrom, map, type Observable, of, toArray } from 'rxjs';

/** One simulated person copies a text. */
function copy(text: string): { epochs$: Observable<Epoch<Flash & Labelled>>; keyboard: Keyboard } {
  const { signal, events, keyboard } = simulateRecording({ seed: 1, text, sequences: 15, strength: 1.5 });
  const signal$ = of(signal);
  const flashes$ = from(events).pipe(
    filter((event) => event.kind === 'flash'),
    map((flash) => ({ ...flash, target: flash.target === true })),
  );
  const epochs$ = signal$.pipe(
    bandpass({ low: 0.5, high: 12 }),
    decimate({ factor: 8 }),
    epoch(flashes$, { duration: 0.8 }),
  );
  return { epochs$, keyboard };
}

/** Our own classifier, naive Bayes. Any function from an epoch to a log-likelihood ratio will do. */
function fitNaiveBayes(epochs: readonly Epoch<Labelled>[]): Classifier {
  const valuesAt = (feature: number, target: boolean): number[] =>
    epochs.filter(({ event }) => event.target === target).map(({ data }) => data[feature]);
  const features = Array.from(epochs[0].data, (_, feature) => {
    const [targets, others] = [valuesAt(feature, true), valuesAt(feature, false)];
    return {
      weight: (mean(targets) - mean(others)) / variance(others),
      midpoint: (mean(targets) + mean(others)) / 2,
    };
  });
  return ({ data }) =>
    features.reduce((total, { weight, midpoint }, feature) => total + weight * (data[feature] - midpoint), 0);
}

const collect = <Item>(items$: Observable<Item>): Promise<Item[]> => lastValueFrom(items$.pipe(toArray()));

const calibration = await collect(copy('QUICK').epochs$);
const spatialFilter = fitXdawn(calibration, { components: 2 });
const classifier = fitNaiveBayes(await collect(from(calibration).pipe(xdawn(spatialFilter))));

const { epochs$, keyboard } = copy('BROWN FOX');
await epochs$
  .pipe(
    xdawn(spatialFilter),
    score(classifier),
    // Naive Bayes counts neighbouring samples as independent, so it claims too much after one sequence.
    decode({ keyboard, stop: { probability: 0.999, minSequences: 5 } }),
  )
  .forEach(({ text, sequences }) => console.log(`${sequences.toFixed(1).padStart(4)} sequences: ${text}`));

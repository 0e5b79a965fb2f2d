import { argMax, mean, Random, softmax } from '@bsm/numerics';
import { from, Subject } from 'rxjs';
import { expect } from 'vitest';
import { adapt, score, summariseSource } from '../../src';

export const range = (length) => Array.from({ length }, (_, index) => index);
export const KEYS = 36;
export const cap = (count) => range(count).map((channel) => `E${channel + 1}`);

const LINES = [
  ...range(6).map((row) => range(6).map((column) => 6 * row + column)),
  ...range(6).map((column) => range(6).map((row) => 6 * row + column)),
];

/**
 * Someone whose epochs are a known response plus noise that is correlated over channels and time. Flashes are two
 * seconds apart, so that none weakens the next. Electrode `En` sees the same response on any cap.
 */
export function person(seed, { channels = cap(4), rate = 16, length = 12, strength = 1, delay = 0 } = {}) {
  const random = new Random(seed);
  const info = { channels, rate, length, start: 0, units: channels.map(() => 'µV') };
  const latency = 0.3 + delay + 0.015 * random.normal();
  const response = Float64Array.from(range(channels.length * length), (index) => {
    const [site, time] = [Number(channels[Math.floor(index / length)].slice(1)), (index % length) / rate];
    const wave = (centre, width) => Math.exp(-(((time - centre) / width) ** 2));
    return (
      strength * (Math.cos(site) * wave(latency, 0.08) - Math.sin(2 * site) * wave(latency - 0.12, 0.05))
    );
  });
  const noise = () => {
    const shared = range(length).map(() => 0.5 * random.normal());
    const data = new Float64Array(response.length);
    data.forEach(
      (_, i) => (data[i] = (i % length ? 0.5 * data[i - 1] : 0) + shared[i % length] + random.normal()),
    );
    return data;
  };
  let [time, trial] = [0, 0];

  /** One selection. */
  function attend(sequences, { key = random.integer(KEYS), looking = true } = {}) {
    trial++;
    const epochs = range(sequences)
      .flatMap(() => random.shuffled(LINES))
      .map((keys) => {
        const target = keys.includes(key);
        const data = noise().map((value, i) => value + (target && looking ? response[i] : 0));
        return { info, data, artefacts: [], event: { time: (time += 2), trial, keys, target } };
      });
    return { trial, key, epochs };
  }
  const spell = (characters, sequences, options) => range(characters).map(() => attend(sequences, options));
  const record = (characters, sequences) => spell(characters, sequences).flatMap(({ epochs }) => epochs);
  return { info, response, spell, record };
}

export const poolOf = (count, options = {}, [characters, sequences] = [5, 6]) =>
  range(count).map((index) =>
    summariseSource(`s${index}`, person(1000 + index, options).record(characters, sequences)),
  );

export function collect(items$) {
  const items = [];
  let failure;
  items$.subscribe({ next: (item) => items.push(item), error: (error) => (failure = error) });
  if (failure) throw failure;
  return items;
}

export const scoresOf = (model, epochs, options) => collect(from(epochs).pipe(score(model, options)));

function decide(scores) {
  const weights = new Float64Array(KEYS);
  for (const { event, keyLogRatios } of scores)
    event.keys.forEach((key, position) => (weights[key] += keyLogRatios?.[position] ?? 0));
  const probabilities = softmax(weights);
  const key = argMax(probabilities);
  return { key, probability: probabilities[key] };
}

const summaryOf = (decisions, trials) => ({
  accuracy: mean(decisions.map(({ key }, index) => +(key === trials[index].key))),
  claimed: mean(decisions.map(({ probability }) => probability)),
});

export const performanceOf = (model, trials) =>
  summaryOf(
    trials.map(({ epochs }) => decide(scoresOf(model, epochs))),
    trials,
  );

/** Spells while adapting. `outcomeOf` adds to what is sent back after each trial. */
export function learnFrom(model, trials, outcomeOf = () => ({})) {
  const [epochs$, outcomes$, scores, snapshots] = [new Subject(), new Subject(), [], []];
  let failure;
  epochs$
    .pipe(adapt(model, outcomes$, { keyCount: KEYS, onModel: (snapshot) => snapshots.push(snapshot) }))
    .subscribe({ next: (scored) => scores.push(scored), error: (error) => (failure = error) });
  const decisions = trials.map((each) => {
    const { trial, epochs } = each;
    for (const epoch of epochs) epochs$.next(epoch);
    outcomes$.next({ trial, flashes: epochs.length, status: 'sure', ...outcomeOf(each) });
    if (failure) throw failure;
    return decide(scores.slice(-epochs.length));
  });
  return { ...summaryOf(decisions, trials), scores, snapshots, model: snapshots.at(-1)() };
}

export const refusal = (code, message) => ({ code, message: expect.stringMatching(message) });

export function errorOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
}

import { Random } from '@bsm/numerics';
import { from } from 'rxjs';
import { DEFAULT_KEYBOARD, createSchedule, decode, spellerEvents } from '../src';

export function collect(observable) {
  const values = [];
  let failure;
  observable.subscribe({ next: (value) => values.push(value), error: (error) => (failure = error) });
  if (failure) throw failure;
  return values;
}

/** One trial's flashes, scored by `ratioOf(keys)`. */
export function scoredTrial(
  ratioOf,
  { trial = 0, sequences = 15, keyboard = DEFAULT_KEYBOARD, schedule = 'row-column' } = {},
) {
  const order = createSchedule(schedule, keyboard, trial);
  return Array.from({ length: sequences }, () => order.nextSequence())
    .flat()
    .filter((keys) => keys.length > 0)
    .map((keys, flash) => ({
      event: { time: 100 * trial + 0.125 * flash, trial, keys },
      logRatio: ratioOf(keys),
      artefacts: [],
    }));
}

/** Noiseless evidence for a key. */
export const favouring =
  (key, strength = 1) =>
  (keys) =>
    keys.includes(key) ? strength : -strength;

/** True log-likelihood ratios of a Gaussian score whose classes lie `separation` apart. */
export function honestRatios(seed, separation) {
  const random = new Random(seed);
  return (key) => (keys) =>
    separation * (random.normal() + (keys.includes(key) ? separation : 0)) - separation ** 2 / 2;
}

export function endOf(flashes, extra = {}) {
  const { trial, time } = flashes.at(-1).event;
  return { kind: 'trial-end', trial, time, flashes: flashes.length, ...extra };
}

export const decisionsOf = (flashes, options) =>
  collect(from(flashes).pipe(decode({ keyboard: DEFAULT_KEYBOARD, ...options })));

/** Markers 1/8 s apart. */
export const markersOf = (values, start = 0) =>
  values.map((value, index) => ({ time: start + index / 8, value }));

export function eventsOf(markers, options = {}) {
  const notices = [];
  const events = collect(
    from(markers).pipe(spellerEvents({ ...options, onNotice: (notice) => notices.push(notice) })),
  );
  const ofKind = (kind) => events.filter((event) => event.kind === kind);
  return {
    events,
    notices,
    starts: ofKind('trial-start'),
    flashes: ofKind('flash'),
    ends: ofKind('trial-end'),
  };
}

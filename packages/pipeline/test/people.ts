import { simulateRecording } from '@bsm/simulator';
import { lastValueFrom, of, toArray } from 'rxjs';
import { addToPool, DEFAULT_PREPARATION } from '../src';
import { sessionEpochs } from '../src/session/session-epochs';

export const collect = (items$) => lastValueFrom(items$.pipe(toArray()));
export const textOf = (decisions) => decisions.map(({ symbol }) => symbol ?? '·').join('');

export function simulatedSession(seed, text, options = {}) {
  const { signal, events, keyboard } = simulateRecording({
    seed,
    text,
    sequences: 6,
    strength: 1.5,
    ...options,
  });
  return { keyboard, events, signal, signal$: of(signal) };
}

export async function simulatedPool(seeds, options = {}) {
  let pool;
  for (const seed of seeds)
    pool = await addToPool(pool, `p${seed}`, simulatedSession(seed, 'QUICK', options));
  return pool;
}

/** A session as a Python user would export it: epochs with row and column codes, and no onsets. */
export async function storedRecording(session, preparation = DEFAULT_PREPARATION) {
  const epochs = await collect(sessionEpochs(session, preparation));
  const codeOf = ([first, second]) => (second === first + 1 ? first / 6 + 1 : first + 7);
  return {
    kind: 'epoched',
    format: 'test',
    info: epochs[0].info,
    setup: {},
    epochs: epochs.map(({ event: { keys, trial, target }, ...epoch }) => ({
      ...epoch,
      event: { code: codeOf(keys), trial, target },
    })),
  };
}

export function relabelled(session, labelOf) {
  return {
    ...session,
    events: session.events.map((event) => ({ ...event, cue: undefined, target: labelOf(event) })),
  };
}

import { randomInt, randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { filter, firstValueFrom, ReplaySubject } from 'rxjs';
import { afterAll } from 'vitest';
import { loopbackConfig } from './loopback-config';

/** Moves the calling test file into a folder with such a configuration. Old liblsl looks for it nowhere else. */
export function privateLab() {
  const [home, folder] = [process.cwd(), mkdtempSync(join(tmpdir(), 'bsm-lsl-'))];
  const [basePort, session] = [randomInt(20_000, 30_000), randomUUID()];
  writeFileSync(join(folder, 'lsl_api.cfg'), loopbackConfig(basePort, session));
  process.chdir(folder);
  delete process.env.LSLAPICFG;
  delete process.env.BSM_LSL_BACKEND;
  afterAll(() => {
    process.chdir(home);
    rmSync(folder, { recursive: true, force: true });
  });
  return { folder, basePort, session };
}

/** A name and a time limit for one test's stream. The limit only ends a hang. */
export const uniqueStream = (backend = 'builtin') => ({
  name: `test ${randomUUID()}`,
  scope: 'machine',
  backend,
  timeout: 120,
});

/** Subscribes to an inlet, and keeps all that it tells. */
export function watch(inlet, options) {
  const [items, notices, states, log] = [[], [], [], []];
  const changes$ = new ReplaySubject(1);
  const note = (list, entry, label) => {
    list.push(entry);
    log.push(label);
    changes$.next(undefined);
  };
  const subscription = inlet({
    ...options,
    onNotice: (notice) => note(notices, notice, 'notice'),
    // On a busy machine any sender may fall silent for a while, so tests ask for that state by name.
    onStatus: ({ state }) => {
      const isPause = state === 'silent' || (state === 'connected' && states.at(-1) === 'connected');
      if (!isPause || options.watchSilence) note(states, state, state);
    },
  }).subscribe({
    next: (item) => note(items, item, 'item'),
    error: (error) => changes$.error(error),
    complete: () => note([], undefined, 'complete'),
  });
  const until = (condition) => firstValueFrom(changes$.pipe(filter(condition)));
  const finished = () => until(() => log.includes('complete'));
  return { items, notices, states, log, until, finished, subscription };
}

export const CAP = { rate: 250, channels: ['Cz', 'Pz'], units: ['µV', 'µV'] };

/** Evenly spaced samples whose values count up from `first` times the number of channels. */
export function ramp(info, start, count, first = 0) {
  const width = info.channels.length;
  return {
    info,
    samples: Float64Array.from({ length: count * width }, (_, index) => first * width + index),
    timestamps: Float64Array.from({ length: count }, (_, index) => start + index / info.rate),
  };
}

import { existsSync, readFileSync } from 'node:fs';
import { sliceChunk } from '@bsm/core';
import { createMarkerOutlet, createSignalOutlet, lslClock, lslMarkers } from '@bsm/lsl-source';
import { openRecording } from '@bsm/recordings/node';
import { simulateRecording } from '@bsm/simulator';
import { encodeMarker } from '@bsm/speller-decoder';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { privateLab, watch } from '../../../packages/lsl-source/test/lab';
import { loopbackConfig } from '../../../packages/lsl-source/test/loopback-config';
import { hasLiblsl, libraryPath } from '../../../test/lsl/liblsl.js';
import { jsonLines, workbench } from '../../../test/support/cli';
import { dataPath, hasData } from '../../../test/support/data';
import { without } from '../../../test/support/signals';

const { basePort, session } = privateLab();
const { bsm, start, refusal, path, write, simulate } = workbench();
write('lsl_api.cfg', loopbackConfig(basePort, session));

const MACHINE = ['--scope', 'machine', '--backend', 'builtin'];
/** The time limit only ends a hang. */
const PATIENT = [...MACHINE, '--timeout', 120];
const local = { scope: 'machine', backend: 'builtin' };

/** Starts a command that the next test must not meet. */
function launch(...args) {
  const command = start(...args);
  onTestFinished(async () => {
    command.child.kill('SIGKILL');
    await command.finished;
  });
  return command;
}

const run = (...args) => launch('run', ...PATIENT, '--json', ...args);
const replay = (file, ...args) => launch('replay', file, '--speed', 200, ...MACHINE, ...args);
const textOf = (decisions) => decisions.map(({ symbol }) => symbol ?? '-').join('');

async function decisionsOf(command) {
  const { code, stdout, stderr } = await command.finished;
  expect(code, stderr).toBe(0);
  return jsonLines(stdout);
}

/** The same decisions, but for their times and what rounding them does. */
const like = (decisions) =>
  decisions.map((decision) => ({
    ...decision,
    time: expect.any(Number),
    probability: expect.closeTo(decision.probability, 6),
  }));

const simulated = (text, options) =>
  simulateRecording({ seed: 1, text, sequences: 6, strength: 1.5, start: lslClock(), ...options });
const markersOf = (events) => events.map((event) => ({ time: event.time, value: encodeMarker(event) }));

async function sender(create, options) {
  const outlet = await create({ ...local, ...options });
  onTestFinished(() => outlet.close());
  return {
    close: () => outlet.close(),
    async send(...items) {
      await outlet.waitForConsumer();
      for (const item of items) outlet.push(item);
      await outlet.drained();
    },
  };
}

const amplifier = (info, options) =>
  sender(createSignalOutlet, { name: 'Amp', type: 'EEG', info, ...options });
const stimulator = (options) => sender(createMarkerOutlet, { name: 'Stimuli', type: 'Markers', ...options });

/** Sends a whole session. The markers go first, so that none is too late for its samples. */
async function perform(signal, markers, options) {
  const [amp, stimuli] = [await amplifier(signal.info), await stimulator(options)];
  await stimuli.send(...markers);
  await amp.send(signal);
  return { amp, stimuli };
}

beforeAll(async () => {
  const people = [3, 5, 6].map((seed) => [`p${seed}.xdf`, seed]);
  for (const [name, seed] of people) await simulate(name, { seed, text: 'QUICKLY' });
  await simulate('first.xdf', { seed: 1, text: 'BROWN' });
  await simulate('later.xdf', { seed: 1, text: 'JUMPS' });
  await bsm('pool', 'add', 'pool.json', ...people.map(([name]) => name));
  await bsm('calibrate', 'first.xdf', '--pool', 'pool.json', '--out', 'model.json');
});

describe('replay and run', () => {
  test('give the decisions of decode, and publish them on LSL', async () => {
    const { decisions } = await bsm('decode', 'later.xdf', '--model', 'model.json', '--json');
    const speller = run('--model', 'model.json', '--until-closed');
    const published = watch(lslMarkers, { ...local, type: 'Decisions', timeout: 120, recover: false });
    await published.until(() => published.states.includes('connected'));
    const player = replay('later.xdf', '--json');

    expect(await decisionsOf(speller)).toEqual(like(decisions));
    expect(textOf(decisions)).toBe('JUMPS');
    await published.finished();
    expect(published.items.map(({ value }) => JSON.parse(value))).toMatchObject(
      decisions.map(({ symbol, status, trial }) => ({ bsm: 1, kind: 'decision', symbol, status, trial })),
    );
    expect((await decisionsOf(player))[0].markers).toBe(5 * 74);
  });

  test('start from a pool as decode does, and save what was learned', async () => {
    const { decisions } = await bsm('decode', 'later.xdf', '--pool', 'pool.json', '--json');
    await replay('later.xdf').until('stderr', /Waiting for a consumer/);
    const speller = run('--pool', 'pool.json', '--trials', 5, '--out', 'learned.json');
    expect(await decisionsOf(speller)).toEqual(like(decisions));
    expect(await bsm('decode', 'first.xdf', '--model', 'learned.json')).toBe('BROWN\n');
  });

  test.skipIf(!hasLiblsl)('work on liblsl where it is found, and streams says so', async () => {
    vi.stubEnv('LIBLSL_PATH', libraryPath);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(await bsm('streams', '--scope', 'machine', '--timeout', 0.1, '--json')).toMatchObject({
      backend: 'liblsl',
      detail: expect.stringContaining(libraryPath),
    });
    const player = replay('later.xdf', '--backend', 'liblsl', '--speed', 40, '--json');
    const speller = run('--model', 'model.json', '--backend', 'liblsl', '--trials', 5);
    expect(textOf(await decisionsOf(speller))).toBe('JUMPS');
    expect((await player.finished).code).toBe(0);
  });

  describe.skipIf(!hasData)('on real recordings', () => {
    test('spell a BCI2000 run', async () => {
      await bsm('calibrate', dataPath('bci2000', 'eeg3_1.dat'), '--method', 'bsm-mixture', '--out', 'm.json');
      replay(dataPath('bci2000', 'eeg3_2.dat'));
      expect(textOf(await decisionsOf(run('--model', 'm.json', '--sequences', 15, '--trials', 4)))).toBe(
        '6MK?',
      );
    });

    test('spell both runs of a BNCI file to its last trial, as decode does', async () => {
      const file = dataPath('bnci2015-003', 's7.mat');
      await bsm('calibrate', file, '--calibration', '5x15', '--method', 'toeplitz-lda', '--out', 's7.json');
      const { text } = await bsm('decode', file, '--model', 's7.json', '--sequences', 15, '--json');
      replay(file);
      expect(textOf(await decisionsOf(run('--model', 's7.json', '--sequences', 15, '--trials', 10)))).toBe(
        text,
      );
    });
  });
});

describe('run', () => {
  test('calibrates on cued trials, then spells the others', async () => {
    const { signal, events } = simulated('BROWNFOX');
    const unlabelled = (event) => (event.trial < 5 ? event : { ...event, cue: undefined, target: undefined });
    const speller = run('--calibrate', 5, '--trials', 3, '--out', 'live.json');
    await perform(signal, markersOf(events.map(unlabelled)));
    expect(textOf(await decisionsOf(speller))).toBe('FOX');
    await speller.until('stderr', /Calibrated/);
    expect(await bsm('decode', 'later.xdf', '--model', 'live.json')).toBe('JUMPS\n');
  });

  test('refuses to calibrate on trials without cues', async () => {
    const { signal, events } = simulated('BR');
    const speller = run('--calibrate', 2);
    await perform(
      signal,
      markersOf(events.map((event) => ({ ...event, cue: undefined, target: undefined }))),
    );
    expect(await speller.finished).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/error: .*(label|cue)/),
    });
  });

  test('decides a last trial whose signal ends too early, once the senders have closed', async () => {
    const { signal, events } = simulated('FO');
    const speller = run('--model', 'model.json', '--sequences', 6, '--until-closed');
    const end = signal.timestamps.findIndex((time) => time > events.at(-1).time);
    const { amp, stimuli } = await perform(sliceChunk(signal, 0, end), markersOf(events));
    await Promise.all([amp.close(), stimuli.close()]);
    const decisions = await decisionsOf(speller);
    expect([textOf(decisions), decisions[1].sequences < 6]).toEqual(['FO', true]);
  });

  test.each([
    [['Ch9'], ['--code-order', 'rows-first', '--sequences-per-trial', 6]],
    [['StimulusCode', 'StimulusType', 'PhaseInSequence'], []],
  ])('takes flashes from the channels %j, and never those for EEG', async (triggers, options) => {
    const { signal, events } = simulated('FOX', { pause: 1.5 });
    const { channels, rate } = signal.info;
    const width = channels.length + triggers.length;
    const info = { rate, channels: [...channels, ...triggers], units: Array(width).fill('') };
    const samples = new Float64Array(signal.timestamps.length * width);
    signal.timestamps.forEach((_, at) => samples.set(sliceChunk(signal, at, at + 1).samples, at * width));
    for (const { time, keys, target } of events.filter(({ kind }) => kind === 'flash')) {
      const onset = Math.round((time - signal.timestamps[0]) * rate);
      const code = keys[1] === keys[0] + 1 ? keys[0] / 6 + 1 : keys[0] + 7;
      for (let since = 0; since < 50; since++) {
        const states = since < 8 ? [code, Number(target), 2] : [0, 0, 2];
        samples.set(states.slice(0, triggers.length), (onset + since) * width + channels.length);
      }
    }
    const speller = run(
      '--pool',
      'pool.json',
      '--trigger',
      triggers,
      ...options,
      '--trials',
      3,
      '--out',
      'triggered.json',
    );
    await (await amplifier(info)).send({ info, samples, timestamps: signal.timestamps });
    expect(textOf(await decisionsOf(speller))).toBe('FOX');
    expect((await speller.finished).stderr).not.toContain(triggers[0]);
    expect((await bsm('inspect', 'triggered.json', '--json')).channels).toEqual(channels);
  });

  test('allows for a constant delay, in streams chosen by name among others', async () => {
    const { signal, events } = simulated('FOX');
    await Promise.all([amplifier(signal.info, { name: 'Other amp' }), stimulator({ name: 'Other markers' })]);
    const speller = run(
      '--model',
      'model.json',
      '--eeg',
      'amp',
      '--markers',
      'Stimuli',
      '--delay',
      175,
      '--trials',
      3,
    );
    await perform(
      { ...signal, timestamps: signal.timestamps.map((time) => time + 0.175) },
      markersOf(events),
    );
    expect(textOf(await decisionsOf(speller))).toBe('FOX');
    expect(await refusal('run', '--model', 'model.json', '--markers', 'none', ...PATIENT)).toMatch(
      /more than one LSL signal stream.*"Amp".*"Other amp"/,
    );
  });

  test('follows an amplifier through a restart, and types nothing for the trial that it missed', async () => {
    const { signal, events } = simulated('FOX');
    const sampleAt = (time) => signal.timestamps.findIndex((stamp) => stamp >= time);
    const flashes = events.filter(({ kind, trial }) => kind === 'flash' && trial === 1);
    const speller = run('--model', 'model.json', '--trials', 3);
    const { amp } = await perform(sliceChunk(signal, 0, sampleAt(flashes[3].time)), markersOf(events));
    await amp.close();
    await speller.until('stderr', /"Amp" has closed; waiting for it to return/);
    await (await amplifier(signal.info)).send(sliceChunk(signal, sampleAt(flashes.at(-1).time)));

    const decisions = await decisionsOf(speller);
    expect([textOf(decisions), decisions[1].status]).toEqual(['F-X', 'damaged']);
    const { stderr } = await speller.finished;
    expect(stderr.match(/has a gap/g)).toHaveLength(1);
    expect(stderr).toMatch(/Trial 1 lost the signal of \d+ of its \d+ flashes, so it types nothing/);
  });

  test('follows a stimulus program through a restart, and decides a trial with a short gap on the rest', async () => {
    const { signal, events } = simulated('FOX');
    const speller = run('--model', 'model.json', '--sequences', 6, '--trials', 3);
    const firstTrial = events.filter(({ trial }) => trial === 0);
    const pause = signal.timestamps.findIndex((time) => time > firstTrial.at(-1).time + 1.5);
    const { amp, stimuli } = await perform(
      without(sliceChunk(signal, 0, pause), 1500, 1520),
      markersOf(firstTrial),
    );
    await stimuli.close();
    await speller.until('stderr', /"Stimuli" has closed/);
    const renumbered = events.slice(firstTrial.length).map((event) => ({ ...event, trial: event.trial - 1 }));
    await (await stimulator()).send(...markersOf(renumbered));
    await amp.send(sliceChunk(signal, pause));
    expect(textOf(await decisionsOf(speller))).toBe('FOX');
    await speller.until(
      'stderr',
      /Trial 0 lost the signal of \d+ of its 72 flashes, and was decided on the others/,
    );
  });

  test('names both clocks when the EEG is in Unix time, and converts it when told to', async () => {
    const { signal, events } = simulated('F');
    const unixOffset = Date.now() / 1000 - lslClock();
    const unix = { ...signal, timestamps: signal.timestamps.map((time) => time + unixOffset) };
    const refused = run('--model', 'model.json');
    const { amp, stimuli } = await perform(unix, markersOf(events));
    const { code, stderr } = await refused.finished;
    expect(code).toBe(1);
    expect(stderr).toMatch(/error: The signal is stamped in Unix time .* but the markers in LSL time/);
    await Promise.all([amp.close(), stimuli.close()]);

    const converted = run('--model', 'model.json', '--eeg-clock', 'unix', '--trials', 1);
    await perform(unix, markersOf(events));
    expect(textOf(await decisionsOf(converted))).toBe('F');
  });

  test('refuses a stream that lacks channels of the model', async () => {
    const { signal, events } = simulated('F', { channels: ['Fz', 'Cz'] });
    const speller = run('--model', 'model.json');
    await perform(signal, markersOf(events));
    expect(await speller.finished).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/error: The signal lacks P3, .*it has Fz, Cz/),
    });
  });

  test('says so when no stream appears, or there is nothing to spell with', async () => {
    expect(await refusal('run', '--model', 'model.json', ...MACHINE, '--timeout', 0.2)).toMatch(
      /No LSL (signal|marker) stream.* appeared within 0.2 s in machine scope/,
    );
    expect(await refusal('run', ...MACHINE)).toMatch(/give --model or --pool/);
    expect(await refusal('run', '--pool', 'pool.json', '--method', 'swlda', ...MACHINE)).toMatch(
      /add --calibrate/,
    );
  });

  test('ends cleanly on Ctrl-C', async () => {
    const { signal, events } = simulated('F');
    const speller = run('--model', 'model.json');
    await perform(signal, markersOf(events));
    await speller.until('stdout', /"symbol":"F"/);
    speller.child.kill('SIGINT');
    expect(textOf(await decisionsOf(speller))).toBe('F');
  });
});

describe('record', () => {
  test('leaves a file that decodes after kill -9', async () => {
    const { signal, events } = simulated('FOX');
    const recorder = launch('record', 'killed.xdf', ...PATIENT);
    await perform(signal, [...markersOf(events), { time: events.at(-1).time, value: 'the end' }]);
    const isAllThere = async () => {
      expect(readFileSync(path('killed.xdf')).includes('the end')).toBe(true);
      expect((await openRecording(path('killed.xdf'))).sampleCount).toBe(signal.timestamps.length);
    };
    await vi.waitFor(isAllThere, { timeout: 120_000, interval: 100 });
    recorder.child.kill('SIGKILL');
    await recorder.finished;
    expect(await bsm('decode', 'killed.xdf', '--model', 'model.json')).toBe('FOX\n');
  });

  test('stores the named streams of a replay, and ends with them', async () => {
    await stimulator({ name: 'Private', type: 'Notes' });
    replay('later.xdf');
    const { streams } = await bsm(
      'record',
      'copy.xdf',
      '--streams',
      'eeg,bsm-replay-markers',
      '--until-closed',
      '--json',
      ...PATIENT,
    );
    const [original, copy] = await Promise.all(
      ['later.xdf', 'copy.xdf'].map((file) => bsm('inspect', file, '--json')),
    );
    expect(streams.sort((one, other) => one.samples - other.samples)).toEqual([
      { name: 'bsm-replay-markers', samples: 5 * 74 },
      { name: 'bsm-replay', samples: original.samples },
    ]);
    const { rate, channels, samples, flashes, text } = original;
    expect(copy).toMatchObject({ rate, channels, samples, flashes, text });
  });

  test('stops after a duration', async () => {
    await stimulator();
    expect(await bsm('record', 'brief.xdf', '--duration', 0.1, '--json', ...PATIENT)).toEqual({
      streams: [{ name: 'Stimuli', samples: 0 }],
    });
    expect(readFileSync(path('brief.xdf'), 'utf8')).toContain('<sample_count>0</sample_count>');
  });

  test('never replaces a file, and leaves none when no stream appears', async () => {
    expect(await refusal('record', 'first.xdf', ...MACHINE)).toMatch(/never replaced/);
    expect(await refusal('record', 'none.xdf', '--streams', 'Amp', '--timeout', 0.2, ...MACHINE)).toMatch(
      /No LSL stream with the name or type "Amp" appeared/,
    );
    expect(existsSync(path('none.xdf'))).toBe(false);
  });
});

test('streams names the back end, lists what is there, and judges the channels', async () => {
  const { signal } = simulated('F', { channels: ['Fz', 'Cz'] });
  const samples = signal.samples.map((value, index) => (index % 2 ? value : 0));
  const amp = await amplifier(signal.info, { sourceId: 'serial-7' });
  await stimulator();
  const [listing] = await Promise.all([
    bsm('streams', '--quality', ...MACHINE),
    amp.send({ ...signal, samples }),
  ]);
  expect(listing).toMatch(/^Back end: builtin \(as asked\). Scope: machine./);
  expect(listing).toMatch(/Amp +EEG +serial-7 .* 2 +256 Hz\nStimuli +Markers .* irregular/);
  expect(listing).toMatch(/Fz +flat .*\nCz +good/);
});

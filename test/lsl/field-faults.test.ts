// Faults that labs meet, where they cross packages. Those of one inlet are tested in @bsm/lsl-source.
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sliceChunk } from '@bsm/core';
import { epoch } from '@bsm/epoch';
import { createMarkerOutlet, createSignalOutlet, lslMarkers, lslSignal } from '@bsm/lsl-source';
import { spellerEvents } from '@bsm/speller-decoder';
import { tap } from 'rxjs';
import { expect, onTestFinished, test } from 'vitest';
import { privateLab, uniqueStream, watch } from '../../packages/lsl-source/test/lab';
import { root, run } from '../support/packages';
import { largestDifference, signalOf, tone } from '../support/signals';

const { folder } = privateLab();

async function open(create, options) {
  const outlet = await create(options);
  onTestFinished(() => outlet.close());
  return outlet;
}

test('a marker gives the same epoch before its samples or seconds after, and a notice beyond the buffer', async () => {
  const stream = { ...uniqueStream(), recover: false };
  const signal = signalOf(tone(3), { start: 100, seconds: 60 });
  const amplifier = await open(createSignalOutlet, { ...stream, type: 'EEG', info: signal.info });
  const stimuli = await open(createMarkerOutlet, { ...stream, type: 'Markers' });
  const heard = { markers: 0, samples: 0 };
  const markers$ = lslMarkers({ ...stream, type: 'Markers' }).pipe(tap(() => heard.markers++));
  const signal$ = lslSignal(stream).pipe(tap(({ samples }) => (heard.samples += samples.length)));
  const epochs = watch(({ onNotice }) => signal$.pipe(epoch(markers$, { duration: 0.8, onNotice })), {});
  onTestFinished(() => epochs.subscription.unsubscribe());
  await Promise.all([amplifier.waitForConsumer(), stimuli.waitForConsumer()]);
  const hasHeard = (counts) => expect.poll(() => heard, { timeout: 120_000 }).toMatchObject(counts);

  stimuli.push({ time: 105.123, value: 'early' });
  await hasHeard({ markers: 1 });
  amplifier.push(signal);
  await hasHeard({ samples: signal.samples.length });
  stimuli.push({ time: 110.123, value: 'too late' });
  stimuli.push({ time: 150.123, value: 'late' });
  await epochs.until(() => epochs.items.length === 2);
  // The tone repeats every second.
  expect(largestDifference(epochs.items[1].data, epochs.items[0].data)).toBeLessThan(1e-6);
  expect(epochs.items.map(({ event }) => event.value)).toEqual(['early', 'late']);
  expect(epochs.notices.map(({ code }) => code)).toEqual(['late-marker']);
});

test.each([
  ['string', (code) => ` ${code}.0 `],
  ['int32', Number],
  ['float32', Number],
])('codes sent as %s are flashes', async (format, valueOf) => {
  const stream = { ...uniqueStream(), recover: false };
  const stimuli = await open(createMarkerOutlet, { ...stream, type: 'Markers', format });
  const events = watch(() => lslMarkers(stream).pipe(spellerEvents({ codeOrder: 'rows-first' })), {});
  await stimuli.waitForConsumer();
  [1, 7, 6, 12].forEach((code, index) => stimuli.push({ time: 1 + index / 5, value: valueOf(code) }));
  await Promise.all([stimuli.close(), events.finished()]);
  const flashes = events.items.filter(({ kind }) => kind === 'flash');
  expect(flashes.map(({ keys }) => [keys[0], keys[5]])).toEqual([
    [0, 5],
    [0, 30],
    [30, 35],
    [5, 35],
  ]);
});

test("the manual's script measures a constant delay, and the delay option removes it", async () => {
  const page = readFileSync(join(root, 'docs/lsl.md'), 'utf8');
  writeFileSync(join(folder, 'delay.mjs'), /## A constant delay.*?```js\n(.*?)```/s.exec(page)[1]);
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  const isLit = (time) => (time - 0.0365) % 1 < 0.1;
  const light = signalOf((time) => (isLit(time) ? -900 : 50), {
    start: 100,
    seconds: 30,
    rate: 1000,
    channels: ['Photodiode'],
  });
  const stream = uniqueStream();
  const amplifier = await open(createSignalOutlet, { ...stream, type: 'EEG', info: light.info });
  const stimuli = await open(createMarkerOutlet, { ...stream, type: 'Markers' });

  // The folder's lsl_api.cfg holds the script to this host.
  const printed = run(process.execPath, ['delay.mjs'], folder);
  await Promise.race([printed, Promise.all([amplifier.waitForConsumer(), stimuli.waitForConsumer()])]);
  for (let time = 101; time < 125; time++) stimuli.push({ time, value: 'flash' });
  amplifier.push(light);
  expect(await printed).toBe('--delay 37 (from 37 to 37 ms)\n');

  const corrected = watch(lslSignal, { ...stream, type: 'EEG', delay: 0.037 });
  onTestFinished(() => corrected.subscription.unsubscribe());
  await corrected.until(() => corrected.states.includes('connected'));
  amplifier.push(sliceChunk(light, 1037, 1038));
  await corrected.until(() => corrected.items.length > 0);
  expect([corrected.items[0].timestamps[0], corrected.items[0].samples[0]]).toEqual([
    expect.closeTo(101, 6),
    -900,
  ]);
});

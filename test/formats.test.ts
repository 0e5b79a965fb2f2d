import { readdirSync, readFileSync } from 'node:fs';
import { concatChunks, isBreak } from '@bsm/core';
import { openRecording } from '@bsm/recordings/node';
import { lastValueFrom, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { dataPath, hasData } from './support/data';

/** What MNE-Python and pyxdf read from the samples. */
const golden = hasData ? JSON.parse(readFileSync(dataPath('../golden/formats.json'), 'utf8')) : {};
const goldenIn = (...folders) =>
  Object.entries(golden).filter(([file]) => folders.includes(file.split('/')[0]));

async function load(file, options = {}) {
  const notices = [];
  const recording = await openRecording(dataPath(file), {
    ...options,
    onNotice: ({ code }) => notices.push(code),
  });
  const { samples, timestamps } = concatChunks(await lastValueFrom(recording.signal$.pipe(toArray())));
  expect(timestamps.length).toBe(recording.sampleCount);
  const breaks = timestamps.filter(
    (time, at) => at > 0 && isBreak(timestamps[at - 1], time, recording.info.rate),
  );
  return { ...recording, samples, timestamps, breaks: breaks.length, notices };
}

const onsets = ({ tracks }, channel) =>
  tracks
    .flatMap(({ markers }) => markers)
    .filter((marker) => marker.channel === channel && marker.value !== 0);

describe.skipIf(!hasData)('public samples', () => {
  it.each(goldenIn('edf', 'brainvision'))('%s agrees with MNE-Python', async (file, expected) => {
    const recording = await load(`formats/${file}`);
    const { info, samples, tracks } = recording;
    expect([info.rate, recording.sampleCount, recording.breaks]).toEqual([
      expected.rate,
      expected.samples,
      0,
    ]);
    // MNE resamples the slower channel of this file; we read it at its own rate, below.
    expect(info.channels).toEqual(
      file.includes('uneven') ? expected.channels.slice(0, 1) : expected.channels,
    );
    const microvolts = { µV: 1, V: 1e6 }[info.units[0]];
    expected.firstChannelMicrovolts.forEach((value, sample) => {
      // The reference has nine significant digits.
      const error = Math.abs(samples[sample * info.channels.length] * microvolts - value);
      expect(error).toBeLessThanOrEqual(1e-8 * Math.abs(value));
    });

    const annotations = tracks
      .flatMap(({ name, markers }) => markers.map((marker) => ({ ...marker, name })))
      .filter(({ channel }) => channel === undefined)
      .sort((a, b) => a.time - b.time);
    // MNE drops markers that lie past the last sample.
    const within = annotations.filter(({ time }) => time <= expected.samples / expected.rate);
    expect(within).toHaveLength(expected.annotationCount);
    const spelledAsInMne = ({ name, value }) => {
      if (file.startsWith('edf')) return value;
      return `${name}/${typeof value === 'number' ? `S${String(value).padStart(3)}` : value.replace(name, '')}`;
    };
    expect(within.slice(0, 5).map((marker) => [marker.time, spelledAsInMne(marker)])).toEqual(
      expected.firstAnnotations.map(([time, text]) => [expect.closeTo(time, 5), text]),
    );

    // MNE does not count a code that is already there at the first sample.
    const triggers = onsets(recording, 'Status').filter(({ time }) => time > 0);
    expect(triggers).toHaveLength(expected.triggerCount ?? 0);
    expect(triggers.slice(0, 5).map(({ time, value }) => [Math.round(time * info.rate), value])).toEqual(
      expected.firstTriggers ?? [],
    );
  });

  it('reads the slower channel of a mixed-rate EDF file at the rate in its header', async () => {
    const { info, sampleCount } = await load('formats/edf/test_uneven_samp.edf', { rate: 12.8 });
    expect([info.rate, info.channels, sampleCount]).toEqual([12.8, ['0.2Hz Blk 1/0uV'], 11 * 128]);
  });

  it.each(goldenIn('xdf'))('%s agrees with pyxdf', async (file, { streams }) => {
    const { tracks } = await load(`formats/${file}`);
    for (const expected of streams.filter(({ format }) => format === 'string')) {
      const { type, markers } = tracks.find(({ name }) => name === expected.name);
      expect([type, markers.length]).toEqual([expected.type, expected.samples]);
      if (expected.samples === 0) continue;
      expect(markers[0]).toEqual({
        time: expect.closeTo(expected.firstTime, 6),
        value: expected.firstSample[0],
      });
      expect(markers.at(-1).time).toBeCloseTo(expected.lastTime, 6);
    }
    for (const expected of streams.filter(({ format }) => format !== 'string')) {
      const path = `formats/${file}`;
      const { info, sampleCount } = await openRecording(dataPath(path), { stream: expected.name });
      expect([info.rate, info.channels.length, sampleCount]).toEqual([
        expected.nominalRate,
        expected.channels,
        expected.samples,
      ]);
      if (expected.samples === 0) continue;
      const { samples, timestamps, breaks } = await load(path, { stream: expected.name });
      expect([...samples.subarray(0, expected.firstSample.length)]).toEqual(expected.firstSample);
      // The reference is not dejittered, and the stamps in clock_resets.xdf stray up to 0.27 s from an even pace.
      const [jitter, resets] = file.includes('clock_resets') ? [0.05, 1] : [2e-4, 0];
      expect(Math.abs(timestamps[0] - expected.firstTime)).toBeLessThan(jitter);
      expect(Math.abs(timestamps.at(-1) - expected.lastTime)).toBeLessThan(jitter);
      expect(breaks).toBe(resets);
    }
  });

  it.each([
    ['bci2000/eeg3_1.dat', 8, 256, 'T3OF', 720],
    ['bci2000/eeg3_2.dat', 8, 256, '6MK?', 720],
    ['formats/bci2000/P3SpellerS001R01.dat', 4, 256, 'SPELL', 120],
  ])('%s marks as targets the rows and columns of its text', async (file, width, rate, text, flashes) => {
    const recording = await load(file);
    const { info, setup } = recording;
    const codes = onsets(recording, 'StimulusCode');
    expect([info.channels.length, info.rate, setup.text, codes.length]).toEqual([width, rate, text, flashes]);
    const targets = new Set(onsets(recording, 'StimulusType').map(({ time }) => time));
    codes.forEach(({ time, value }, flash) => {
      const key = setup.keyboard.symbols.indexOf(text[Math.floor((flash * text.length) / flashes)]);
      if (value === 1 + Math.floor(key / 6) || value === 7 + (key % 6)) targets.delete(time);
    });
    expect(onsets(recording, 'StimulusType').length).toBeGreaterThan(flashes / 8);
    expect([...targets]).toEqual([]);
  });

  it.each([
    ['eeg1_1.dat', 64, 160, (2745854 - 8110) / (64 * 2 + 11)],
    ['float32.dat', 16, 256, (3744360 - 11880) / (16 * 4 + 17)],
  ])('%s, a BCI2000 run that is no speller, has no keyboard', async (file, width, rate, count) => {
    const { info, sampleCount, setup, notices } = await load(`formats/bci2000/${file}`);
    expect([info.channels.length, info.rate, sampleCount]).toEqual([width, rate, count]);
    expect([setup.keyboard, notices]).toEqual([undefined, []]);
  });

  it('reads a Muse recording, with the rate from its timestamps', async () => {
    const file = 'formats/csv/muse-oddball.csv';
    const rows = readFileSync(dataPath(file), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(',').map(Number));
    const recording = await load(file);
    expect(recording.info).toMatchObject({ rate: 256, channels: ['TP9', 'AF7', 'AF8', 'TP10', 'Right AUX'] });
    expect(recording.samples).toEqual(Float64Array.from(rows.flatMap((row) => row.slice(1, 6))));
    expect(onsets(recording, 'Marker').map(({ time, value }) => [time, value])).toEqual(
      rows.filter((row) => row[6] !== 0).map((row) => [expect.closeTo(row[0], 2), row[6]]),
    );
  });

  it('reads an early OpenBCI log once it is given the rate', async () => {
    const file = 'formats/csv/openbci-2014.txt';
    await expect(load(file)).rejects.toThrow(/give the rate/);
    const { info, samples, notices } = await load(file, { rate: 250 });
    expect([info.channels.length, samples[0], samples.at(-1), notices]).toEqual([
      8,
      84022.69,
      2577.335,
      ['truncated-file'],
    ]);
  });

  it('reads both runs of each BNCI 2015-003 file', async () => {
    for (const file of readdirSync(dataPath('bnci2015-003'))) {
      const recording = await load(`bnci2015-003/${file}`);
      const counts = ['StimulusCode', 'StimulusType'].map((state) => onsets(recording, state).length);
      expect([recording.breaks, counts]).toEqual([1, [2 * 5 * 15 * 12, 2 * 5 * 15 * 2]]);
    }
  });

  it('reads epochs that NumPy saved', async () => {
    const { info, epochs } = await openRecording(dataPath('akimpech/ACS.npz'));
    expect([info.channels.length, info.length, epochs.length]).toEqual([10, 14, 16 * 15 * 12]);
    const firstTargets = epochs.filter(({ event }) => event.trial === 0 && event.target);
    // C is in the first row and the third column.
    expect(new Set(firstTargets.map(({ event }) => event.code))).toEqual(new Set([1, 9]));
  });
});

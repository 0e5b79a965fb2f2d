import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BsmError, isBreak } from '@bsm/core';
import { readRecording } from '@bsm/recordings';
import { expect, onTestFinished } from 'vitest';

/** Opens a recording and reads all of it: `rows` of values, their `times`, and the samples after `breaks`. */
export async function load(open, options = {}) {
  const notices = [];
  const recording = await open({ ...options, onNotice: (notice) => notices.push(notice) });
  const rows = [];
  const times = [];
  await recording.signal$?.forEach(({ info, samples, timestamps }) => {
    const width = info.channels.length;
    timestamps.forEach((time, sample) => {
      times.push(time);
      rows.push([...samples.subarray(sample * width, (sample + 1) * width)]);
    });
  });
  const breaks = times.flatMap((time, sample) =>
    sample > 0 && isBreak(times[sample - 1], time, recording.info.rate) ? [sample] : [],
  );
  return { ...recording, rows, times, breaks, notices, codes: notices.map(({ code }) => code) };
}

export function read(content, options = {}) {
  return load(
    (all) => readRecording(typeof content === 'string' ? Buffer.from(content) : content, all),
    options,
  );
}

/** A track's markers as [time to the microsecond, value]. */
export function pairs(track) {
  return track.markers.map(({ time, value }) => [Number(time.toFixed(6)), value]);
}

export async function expectFault(work, code, message) {
  const error = await work.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(BsmError);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'bsm-recordings-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

import { concatChunks, sliceChunk } from '@bsm/core';
import fc from 'fast-check';
import { from } from 'rxjs';
import { expect } from 'vitest';

/** One chunk whose value in each channel is `value(time, channel, index)`. `actualRate` spaces the timestamps. */
export function signalOf(
  value,
  { rate = 256, seconds = 4, start = 0, channels = ['Cz'], unit = '', actualRate = undefined } = {},
) {
  const spacing = actualRate ?? rate;
  const timestamps = Float64Array.from(
    { length: Math.round(seconds * spacing) },
    (_, i) => start + i / spacing,
  );
  const samples = new Float64Array(timestamps.length * channels.length).map((_, at) => {
    const index = Math.floor(at / channels.length);
    return value(timestamps[index], at % channels.length, index);
  });
  return { info: { rate, channels, units: channels.map(() => unit) }, samples, timestamps };
}

export const tone = (frequency) => (time) => Math.sin(2 * Math.PI * frequency * time);

/** The chunk cut into pieces of the given sizes, over and over. */
export function inPieces(chunk, sizes) {
  const pieces = [];
  for (let start = 0; start < chunk.timestamps.length;) {
    const end = start + sizes[pieces.length % sizes.length];
    pieces.push(sliceChunk(chunk, start, end));
    start = end;
  }
  return pieces;
}

/** Sizes for `inPieces`: tiny, uneven and large, with an empty chunk among them. */
export const pieceSizes = fc
  .array(fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 1500 })), {
    minLength: 1,
    maxLength: 5,
  })
  .map((sizes) => [...sizes, 0]);

/** The chunk without its samples from `start` up to `end`. */
export const without = (chunk, start, end) =>
  concatChunks([sliceChunk(chunk, 0, start), sliceChunk(chunk, end)]);

/** What a synchronous observable emits. Throws its error, or if it has not completed. */
export function collect(source$) {
  const values = [];
  let failure = new Error('The stream did not complete.');
  source$.subscribe({
    next: (value) => values.push(value),
    error: (error) => (failure = error),
    complete: () => (failure = undefined),
  });
  if (failure) throw failure;
  return values;
}

/** What the operators make of one chunk or a list of them. */
export const through = (chunks, ...operators) => collect(from([chunks].flat()).pipe(...operators));

/** The same, joined into one chunk. */
export const filtered = (chunks, ...operators) => concatChunks(through(chunks, ...operators));

/** NaN if either holds one, or if they are empty or of different lengths, so that no comparison passes. */
export function largestDifference(actual, expected) {
  if (actual.length === 0 || actual.length !== expected.length) return NaN;
  return Array.from(actual).reduce(
    (largest, value, i) => Math.max(largest, Math.abs(value - expected[i])),
    0,
  );
}

/** An `onNotice` option, and the notices that it has been given. */
export function noticeLog() {
  const notices = [];
  return {
    notices,
    onNotice: (notice) => notices.push(notice),
    codes: () => notices.map(({ code }) => code),
  };
}

export const withCode = (code, message = /./) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });

/** The chance that a target epoch scores higher than a non-target one. */
export function areaUnderCurve(epochs, classify) {
  const [others, targets] = [false, true].map((label) =>
    epochs.filter(({ event }) => event.target === label).map(classify),
  );
  const wins = targets.reduce((total, score) => total + others.filter((other) => other < score).length, 0);
  return wins / (targets.length * others.length);
}

import { fitToeplitzLda, linearClassifier } from '@bsm/baselines';
import { epoch } from '@bsm/epoch';
import { bandpass, resample } from '@bsm/filters';
import { mean } from '@bsm/numerics';
import { simulateRecording } from '@bsm/simulator';
import { from } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { areaUnderCurve, through, withCode } from '../../../test/support/signals';

function epochsOf(options) {
  const { signal, events } = simulateRecording({ sequences: 10, ...options });
  const flashes$ = from(events.filter(({ kind }) => kind === 'flash'));
  return through(
    signal,
    bandpass({ low: 0.5, high: 12 }),
    resample({ rate: 32 }),
    epoch(flashes$, { duration: 0.8 }),
  );
}

const classifierFor = (seed) => linearClassifier(fitToeplitzLda(epochsOf({ seed, text: 'CALIBRATE' })));

describe('a simulated recording', () => {
  it('cues each symbol, and flashes every row and column once a sequence', () => {
    const keyboard = { rows: 2, columns: 2, symbols: ['A', 'B', '<space>', '<backspace>'] };
    const { events, text, signal } = simulateRecording({
      seed: 1,
      text: 'b <backspace>',
      keyboard,
      sequences: 1,
      flashInterval: 0.25,
      pause: 1,
    });
    expect(text).toBe('B<space><backspace>');
    expect(events[0]).toEqual({ kind: 'trial-start', time: 0, trial: 0, cue: 1, keyboard });
    expect(
      events
        .slice(1, 5)
        .map(({ keys, target }) => `${keys} ${target}`)
        .sort(),
    ).toEqual(['0,1 true', '0,2 false', '1,3 true', '2,3 false']);
    expect(events.slice(1, 5).map(({ time }) => time)).toEqual([1, 1.25, 1.5, 1.75]);
    expect(events.at(-1)).toEqual({ kind: 'trial-end', time: 6, trial: 2, flashes: 4 });
    expect(signal.timestamps.at(-1)).toBeGreaterThan(7);
  });

  it('repeats exactly, but shares no noise with another text', () => {
    const [first, again, other] = ['A', 'A', 'B'].map((text) =>
      simulateRecording({ seed: 1, text, sequences: 1 }),
    );
    expect(again).toEqual(first);
    expect(other.signal.samples[0]).not.toBe(first.signal.samples[0]);
  });

  it('is about as decodable as a good user, on another day', () => {
    const areas = [1, 2, 3, 4, 5, 6, 7, 8].map((seed) =>
      areaUnderCurve(epochsOf({ seed, text: 'TESTS' }), classifierFor(seed)),
    );
    expect(mean(areas)).toBeGreaterThan(0.85);
    expect(mean(areas)).toBeLessThan(0.91);
  });

  it('holds nothing to decode in the trials in which the person looks away', () => {
    const epochs = epochsOf({ seed: 1, text: 'LOOKING AWAY', attending: (trial) => trial < 4 });
    const classify = classifierFor(1);
    expect(areaUnderCurve(epochs.slice(0, 480), classify)).toBeGreaterThan(0.85);
    expect(Math.abs(areaUnderCurve(epochs.slice(480), classify) - 0.5)).toBeLessThan(0.07);
  });

  it.each([{ text: 'é' }, { sequences: 0 }, { flashInterval: 0 }, { pause: -1 }])('refuses %o', (options) => {
    expect(() => simulateRecording({ seed: 1, text: 'A', sequences: 1, ...options })).toThrow(
      withCode('invalid-option'),
    );
  });
});

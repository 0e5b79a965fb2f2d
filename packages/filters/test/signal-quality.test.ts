import { signalQuality } from '@bsm/filters';
import { Random } from '@bsm/numerics';
import { describe, expect, it } from 'vitest';
import { signalOf, through, tone, withCode, without } from '../../../test/support/signals';

const random = new Random(1);
const eeg = (time) => 10 * random.normal() + 15 * tone(10)(time);

/** The status, and the signal in microvolts. */
const CHANNELS = [
  ['good', eeg],
  ['good', (time) => 80_000 + 300 * time + eeg(time)],
  ['good', (time) => eeg(time) + 8 * tone(50)(time)],
  ['good', (time) => eeg(time) + 150 * Math.exp(-((((time % 1) - 0.4) / 0.08) ** 2))],
  ['good', eeg],
  ['flat', () => 187_500],
  ['flat', () => NaN],
  ['clipped', (time) => Math.min(eeg(time), 5)],
  ['mains', (time) => eeg(time) + 60 * tone(50.1)(time)],
  ['mains', (time) => eeg(time) + 2000 * tone(59.9)(time)],
  ['noisy', (time) => 12 * eeg(time)],
  ['noisy', (time) => (time % 0.5 < 0.01 ? NaN : eeg(time))],
];

const statuses = (signal) =>
  through(signal, signalQuality()).map(({ channels }) => channels.map(({ status }) => status));

describe('signalQuality', () => {
  it.each([
    ['µV', 1, 256],
    ['microvolts', 1, 128],
    ['V', 1e-6, 500],
    ['counts', 44.7, 250],
    ['', 1e-6, 1000],
    ['V', 1, 256],
    ['uV', 1e-6, 256],
  ])('judges channels declared in "%s", at a gain of %d and %d Hz', (unit, gain, rate) => {
    const channels = CHANNELS.map((_, index) => `E${index}`);
    const signal = signalOf((time, channel) => gain * CHANNELS[channel][1](time), { channels, unit, rate });
    expect(statuses(signal)).toEqual(new Array(4).fill(CHANNELS.map(([status]) => status)));
  });

  it('needs no other channel to judge one whose unit is known', () => {
    const alone = (gain, unit) => statuses(signalOf((time) => gain * eeg(time), { unit, seconds: 1 }))[0][0];
    expect([alone(20, 'uV'), alone(20e-6, 'V'), alone(20, ''), alone(0.002, 'uV')]).toEqual([
      'noisy',
      'noisy',
      'good',
      'flat',
    ]);
  });

  it('measures power and the share of hum', () => {
    const signal = signalOf((time) => 500 + 4 * tone(20)(time) + 3 * tone(60)(time));
    const [{ rms, mainsShare }] = through(signal, signalQuality())[0].channels;
    expect(rms).toBeCloseTo(5 / Math.SQRT2, 1);
    expect(mainsShare).toBeCloseTo(9 / 25, 1);
  });

  it('reports once a window, and never across a gap', () => {
    const reports = through(without(signalOf(eeg, { seconds: 6 }), 600, 768), signalQuality({ window: 2 }));
    expect(reports.map(({ time }) => time)).toEqual([2 - 1 / 256, 5 - 1 / 256]);
  });

  it.each([0, 1000])('refuses a window of %d s', (window) => {
    expect(() => signalQuality({ window })).toThrow(withCode('invalid-option'));
  });
});

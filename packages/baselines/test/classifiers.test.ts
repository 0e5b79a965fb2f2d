import { fitMdwm, fitSwlda, fitToeplitzLda, linearClassifier } from '@bsm/baselines';
import { mean, Random, variance } from '@bsm/numerics';
import { describe, expect, it } from 'vitest';
import { areaUnderCurve, largestDifference, withCode } from '../../../test/support/signals';

const LENGTH = 12;
const info = { rate: 16, length: LENGTH, start: 0, channels: ['Fz', 'Cz', 'Pz', 'Oz'], units: [] };

/** One target in six, in noise that the channels partly share. */
function epochsOf(seed, count, strength = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, time) => {
    const target = time % 6 === 0;
    const shared = Array.from({ length: LENGTH }, () => random.normal());
    const data = Float64Array.from({ length: 4 * LENGTH }, (_, at) => {
      const response = [0, 1, 1.5, -1][Math.floor(at / LENGTH)] * Math.exp(-(((at % LENGTH) - 5) ** 2) / 4);
      return shared[at % LENGTH] + random.normal() + (target ? strength * response : 0);
    });
    return { info, event: { time, target }, data, artefacts: [] };
  });
}

const changed = (epochs, change) =>
  epochs.map((epoch) => ({
    ...epoch,
    data: epoch.data.map((value, at) => change(value, Math.floor(at / LENGTH), epoch.data, at % LENGTH)),
  }));

const training = epochsOf(1, 360);
const testing = epochsOf(2, 1200);
const sources = [epochsOf(3, 120), epochsOf(4, 120)];

describe.each([
  ['swLDA', (epochs) => linearClassifier(structuredClone(fitSwlda(epochs)))],
  ['Toeplitz LDA', (epochs) => linearClassifier(structuredClone(fitToeplitzLda(epochs)))],
  ['MDWM', (epochs) => fitMdwm(epochs, sources)],
  ['MDWM without sources', (epochs) => fitMdwm(epochs, [])],
])('%s', (_, fit) => {
  const classify = fit(training);
  const ratios = testing.map(classify);

  it('tells targets from the rest', () => {
    expect(areaUnderCurve(testing, classify)).toBeGreaterThan(0.9);
  });

  it('gives log-likelihood ratios, whose class means are then ± half their variance', () => {
    const [others, targets] = [false, true].map((label) =>
      ratios.filter((_, i) => testing[i].event.target === label),
    );
    const claimed = (mean(targets) - mean(others)) / variance(others);
    expect(claimed).toBeGreaterThan(0.75);
    expect(claimed).toBeLessThan(1.33);
    expect(Math.abs(mean(targets) + mean(others))).toBeLessThan(1.5);
  });

  it('claims little after calibrating on noise', () => {
    expect(Math.sqrt(variance(epochsOf(6, 300, 0).map(fit(epochsOf(5, 120, 0)))))).toBeLessThan(0.6);
  });

  it("does not depend on a channel's gain or offset", () => {
    const change = (value, channel) => [1e-6, 1, 1e4, 1][channel] * value + (channel === 1 ? 80_000 : 0);
    expect(
      largestDifference(changed(testing, change).map(fit(changed(training, change))), ratios),
    ).toBeLessThan(1e-3);
  });

  it.each([
    ['a flat channel', (value, channel) => (channel === 0 ? 123.456 : value)],
    ['a duplicated channel', (value, channel, data, time) => (channel === 0 ? data[LENGTH + time] : value)],
    [
      'an average reference',
      (value, _, data, time) => value - mean([0, 1, 2, 3].map((channel) => data[channel * LENGTH + time])),
    ],
  ])('copes with %s', (_, change) => {
    expect(areaUnderCurve(changed(testing, change), fit(changed(training, change)))).toBeGreaterThan(0.88);
  });

  it('neither learns from a damaged epoch nor scores one', () => {
    const damaged = { ...changed(training, (value) => 1000 * value)[0], artefacts: ['gap'] };
    expect(fit([damaged, ...training])(testing[0])).toBe(ratios[0]);
    expect(classify(damaged)).toBe(0);
  });

  it('fits a single sequence', () => {
    expect(testing.map(fit(training.slice(0, 12))).every(Number.isFinite)).toBe(true);
  });

  it('refuses what it cannot learn from', () => {
    expect(() => fit([])).toThrow(withCode('too-little-data'));
    expect(() => fit(training.filter(({ event }) => !event.target))).toThrow(
      withCode('too-little-data', /0 usable target/),
    );
    expect(() => fit(training.map((epoch) => ({ ...epoch, event: { time: 0 } })))).toThrow(
      withCode('missing-labels'),
    );
    expect(() => fit(changed(training, () => 0.1))).toThrow(withCode('invalid-data', /flat/));
    expect(() => fit(changed(training, () => NaN))).toThrow(withCode('invalid-data', /NaN/));
  });

  it('refuses epochs of another shape', () => {
    const withInfo = (other) => () => classify({ ...testing[0], info: { ...info, ...other } });
    expect(withInfo({ channels: info.channels.toReversed() })).toThrow(withCode('channel-mismatch'));
    expect(withInfo({ length: 25 })).toThrow(withCode('preparation-mismatch'));
    expect(withInfo({ channels: ['FZ', 'EEG Cz', 'Pz', 'Oz'] })()).toBe(ratios[0]);
  });
});

describe("MDWM's sources", () => {
  const few = training.slice(0, 24);

  it('help a short calibration, whatever their units', () => {
    const withSources = fitMdwm(few, sources);
    expect(areaUnderCurve(testing, withSources)).toBeGreaterThan(
      areaUnderCurve(testing, fitMdwm(few, [])) + 0.05,
    );
    const inVolts = fitMdwm(few, [changed(sources[0], (value) => 1e-6 * value), sources[1], []]);
    expect(largestDifference(testing.map(inVolts), testing.map(withSources))).toBeLessThan(1e-3);
  });

  it("must have both classes and the user's channels", () => {
    expect(() => fitMdwm(few, [sources[0].slice(1, 5)])).toThrow(withCode('too-little-data'));
    const renamed = sources[0].map((epoch) => ({
      ...epoch,
      info: { ...info, channels: ['A', 'B', 'C', 'D'] },
    }));
    expect(() => fitMdwm(few, [renamed])).toThrow(withCode('channel-mismatch'));
  });
});

it.each([
  () => fitMdwm(training, [], { ownWeight: 2 }),
  () => fitMdwm(training, [], { maxEpochs: 0 }),
  () => fitSwlda(training, { enter: 0.2, remove: 0.1 }),
])('refuses a senseless option: %s', (fit) => expect(fit).toThrow(withCode('invalid-option')));

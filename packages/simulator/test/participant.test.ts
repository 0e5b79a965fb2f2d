import { concatChunks } from '@bsm/core';
import { argMax, dot, mean, variance } from '@bsm/numerics';
import { createParticipant } from '@bsm/simulator';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { largestDifference, withCode } from '../../../test/support/signals';

const channelOf = ({ info, samples }, name) =>
  samples.filter((_, at) => info.channels[at % info.channels.length] === name);

/** What the flashes add to a person's signal. */
function evoked(options, flashes, prepare = (participant) => participant) {
  const [flashed, resting] = [prepare(createParticipant(options)), createParticipant(options)];
  for (const [time, target] of flashes) flashed.flash(time, target);
  const [chunk, rest] = [flashed.advanceTo(2), resting.advanceTo(2)];
  return { ...chunk, samples: chunk.samples.map((value, at) => value - rest.samples[at]) };
}

/** The mean power at a frequency, over pieces of one second at 256 Hz. */
function power(values, frequency) {
  const waves = [Math.cos, Math.sin].map((wave) =>
    Array.from({ length: 256 }, (_, i) => wave((2 * Math.PI * frequency * i) / 256)),
  );
  const pieces = Array.from({ length: values.length / 256 }, (_, second) => values.subarray(256 * second));
  return mean(pieces.flatMap((piece) => waves.map((wave) => dot(wave, piece) ** 2)));
}

describe('a participant', () => {
  it('gives evenly stamped samples from its start, each once', () => {
    const participant = createParticipant({ seed: 1, rate: 4, start: 100 });
    expect(participant.info.channels).toEqual(['Fz', 'Cz', 'P3', 'Pz', 'P4', 'PO7', 'Oz', 'PO8']);
    const stamps = [100.5, 100.1, 101.01].map((time) => [...participant.advanceTo(time).timestamps]);
    expect(stamps).toEqual([[100, 100.25], [], [100.5, 100.75, 101]]);
  });

  it('gives the same signal in any steps, with flashes reported early or up to 40 ms late', () => {
    const flashes = Array.from({ length: 20 }, (_, i) => 0.2 + 0.171 * i);
    fc.assert(
      fc.property(
        fc.nat(),
        fc.constantFrom(100, 256, 1000),
        fc.integer({ min: -500, max: 40 }),
        (seed, rate, lateness) => {
          const [whole, stepped] = [createParticipant({ seed, rate }), createParticipant({ seed, rate })];
          const chunks = flashes.map((time, i) => {
            const chunk = stepped.advanceTo(time + lateness / 1000);
            for (const participant of [whole, stepped]) participant.flash(time, i % 3 === 0);
            return chunk;
          });
          expect(
            largestDifference(
              concatChunks([...chunks, stepped.advanceTo(5)]).samples,
              whole.advanceTo(5).samples,
            ),
          ).toBe(0);
        },
      ),
      { seed: 1, numRuns: 25, examples: [[1, 1000, 40]] },
    );
  });

  it('keeps the rest of the response to a flash that is reported later still', () => {
    const participant = createParticipant({ seed: 1 });
    const resting = createParticipant({ seed: 1 });
    for (const each of [participant, resting]) each.advanceTo(0.25);
    participant.flash(0, true);
    expect(largestDifference(participant.advanceTo(1).samples, resting.advanceTo(1).samples)).toBeGreaterThan(
      3,
    );
  });

  it('answers a target with a central P300, and every flash over visual cortex', () => {
    const options = { seed: 2, channels: ['Fp1', 'Pz', 'Oz'] };
    const [target, other] = [true, false].map((isTarget) => evoked(options, [[0, isTarget]]));
    const peak = argMax(channelOf(target, 'Pz'));
    expect(peak / 256).toBeGreaterThan(0.25);
    expect(peak / 256).toBeLessThan(0.5);
    expect(channelOf(target, 'Pz')[peak]).toBeGreaterThan(5 * Math.abs(channelOf(target, 'Fp1')[peak]));
    expect(channelOf(other, 'Pz')[peak]).toBe(0);
    expect(variance(channelOf(other, 'Oz'))).toBeGreaterThan(100 * variance(channelOf(other, 'Fp1')));
  });

  it('adds overlapping responses', () => {
    const both = evoked({ seed: 1 }, [
      [0, true],
      [0.15, false],
    ]).samples;
    const first = evoked({ seed: 1 }, [
      [0, true],
      [9, false],
    ]).samples;
    const second = evoked({ seed: 1 }, [
      [9, true],
      [0.15, false],
    ]).samples;
    expect(
      largestDifference(
        both,
        first.map((value, at) => value + second[at]),
      ),
    ).toBeLessThan(1e-9);
  });

  it('shows nothing of the target at strength 0', () => {
    const silenced = evoked(
      { seed: 1 },
      [[0, true]],
      (participant) => (participant.setStrength(0), participant),
    );
    expect(silenced).toEqual(evoked({ seed: 1 }, [[0, false]]));
  });

  it('differs from other people in latency, size and topography', () => {
    const people = Array.from({ length: 20 }, (_, seed) => {
      const response = evoked({ seed }, [[0, true]]);
      const peak = argMax(channelOf(response, 'Pz'));
      const [left, middle, right] = ['P3', 'Pz', 'P4'].map((name) => channelOf(response, name)[peak]);
      return [peak / 256, middle, (left - right) / middle];
    });
    [0.02, 1, 0.1].forEach((least, trait) =>
      expect(Math.sqrt(variance(people.map((person) => person[trait])))).toBeGreaterThan(least),
    );
  });

  it('has a falling spectrum, alpha at the back, blinks at the front, and neighbours that agree', () => {
    const rest = createParticipant({ seed: 1, channels: ['Fp1', 'C3', 'C1', 'T8', 'Oz'] }).advanceTo(120);
    const [fp1, c3, c1, t8, oz] = rest.info.channels.map((name) => channelOf(rest, name));
    const correlation = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
    expect(power(c3, 2)).toBeGreaterThan(5 * power(c3, 20));
    expect(Math.max(...[9, 10, 11].map((frequency) => power(oz, frequency)))).toBeGreaterThan(
      1.5 * power(oz, 6),
    );
    expect(Math.max(...fp1)).toBeGreaterThan(1.5 * Math.max(...oz));
    expect(correlation(c3, c1)).toBeGreaterThan(0.7);
    expect(correlation(c3, t8)).toBeLessThan(0.4);
  });

  it('wears a cap of any size, with distinct names', () => {
    const { info, samples } = createParticipant({ seed: 1, channels: 640 }).advanceTo(0.1);
    expect(new Set(info.channels).size).toBe(640);
    expect(info.channels.slice(0, 61).filter((name) => name.startsWith('E'))).toEqual([]);
    expect(samples.every(Number.isFinite)).toBe(true);
  });

  it.each([
    { seed: -1 },
    { rate: 0 },
    { channels: [] },
    { channels: 5000 },
    { strength: -1 },
    { start: NaN },
    { session: 0.5 },
  ])('refuses %o', (options) => {
    expect(() => createParticipant({ seed: 1, ...options })).toThrow(withCode('invalid-option'));
  });

  it('refuses to jump from 0 to Unix time', () => {
    expect(() => createParticipant({ seed: 1 }).advanceTo(1.76e9)).toThrow(
      withCode('limit-exceeded', /start/),
    );
  });
});

import { regridEpochs } from '@bsm/epoch';
import { describe, expect, it } from 'vitest';
import { fitGradedModel, sharedChannels, sourceSchema, sourcesOn, summariseSource } from '../../src';
import { cap, errorOf, performanceOf, person, poolOf, refusal } from './support';

const wide = poolOf(5, { channels: cap(8) });

/** How much a pool adds to the accuracy of a user with a very short calibration. */
function gainFrom(sources, traits, prepare = (epochs) => epochs) {
  const user = person(0, traits);
  const calibration = prepare(user.record(2, 2));
  const trials = user.spell(100, 2).map((trial) => ({ ...trial, epochs: prepare(trial.epochs) }));
  const [borrowing, alone] = [sources, []].map((each) =>
    performanceOf(fitGradedModel(calibration, each), trials),
  );
  return borrowing.accuracy - alone.accuracy;
}

describe('a source', () => {
  it('reports a cross-validated accuracy that follows the strength of the response', () => {
    const [none, weak, strong] = [0, 0.5, 1.5].map(
      (strength) => summariseSource('s', person(0, { strength }).record(10, 10)).accuracy,
    );
    expect(none).toBeLessThan(0.1);
    expect(weak).toBeGreaterThan(0.3);
    expect(weak).toBeLessThan(0.85);
    expect(strong).toBeGreaterThan(0.97);
  });

  it('passes its schema, unless its arrays do not fit or it rests on nothing', () => {
    const [source] = wide;
    expect(sourceSchema.parse(structuredClone(source))).toEqual(source);
    expect(source).toMatchObject({ targets: 60, nonTargets: 300 });
    for (const change of [
      { channels: cap(7) },
      { length: 13 },
      { targets: 0 },
      { accuracy: 1.5 },
      { graded: {} },
    ])
      expect(sourceSchema.safeParse({ ...source, ...change }).success).toBe(false);
  });

  it('is named when its covariance is damaged', () => {
    const source = structuredClone(wide[1]);
    source.graded.covariance.data.forEach((value, index, data) => (data[index] = -value));
    const calibration = person(0, { channels: cap(8) }).record(2, 2);
    expect(errorOf(() => fitGradedModel(calibration, [source]))).toMatchObject(
      refusal('invalid-data', /"s1"/),
    );
  });
});

describe('a pool on another cap', () => {
  it("serves through the shared channels, in the user's order", () => {
    const channels = sharedChannels(wide, ['E7', 'E20', 'E2', 'E5', 'E21', 'E3']);
    expect(channels).toEqual(['E7', 'E2', 'E5', 'E3']);
    expect(gainFrom(wide, { channels })).toBeGreaterThan(0.1);
  });

  it('leaves out, and names, the sources that lack a channel', () => {
    const narrow = summariseSource('narrow', person(7, { channels: cap(3) }).record(2, 2));
    const [notices, sources] = [[], [...wide, narrow]];
    expect(sharedChannels(sources, cap(8))).toEqual(cap(8));
    expect(sourcesOn(sources, cap(8), { onNotice: (notice) => notices.push(notice) })).toEqual(wide);
    expect(notices).toMatchObject([{ code: 'source-left-out', message: expect.stringContaining('narrow') }]);
  });

  it('is refused when too few channels are in common, with both sets named', () => {
    expect(errorOf(() => sharedChannels(wide, ['E1', 'E2', 'Cz', 'Pz']))).toMatchObject(
      refusal('channel-mismatch', /E1, E2, Cz, Pz.*E1, E2, E3, E4, E5, E6, E7, E8/),
    );
    const calibration = person(0, { channels: cap(9) }).record(2, 2);
    expect(errorOf(() => fitGradedModel(calibration, wide))).toMatchObject(
      refusal('channel-mismatch', /sharedChannels/),
    );
  });
});

describe('a pool at another rate', () => {
  const faster = { rate: 40, length: 30, strength: 0.6 };

  it("is refused until the epochs are on the pool's grid, and then serves", () => {
    expect(errorOf(() => fitGradedModel(person(0, faster).record(2, 2), wide))).toMatchObject(
      refusal('preparation-mismatch', /40 Hz.*16 Hz/),
    );
    expect(
      gainFrom(wide, faster, (epochs) => regridEpochs(epochs, { rate: 16, length: 12 })),
    ).toBeGreaterThan(0.1);
  });
});

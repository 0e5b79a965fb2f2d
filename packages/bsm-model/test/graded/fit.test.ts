import { dot, matrix, mean, multiply } from '@bsm/numerics';
import { describe, expect, it } from 'vitest';
import { bsmModelSchema, fitBsm, fitGradedModel, modelFromPool, score, summariseSource } from '../../src';
import { cap, errorOf, performanceOf, person, poolOf, range, refusal, scoresOf } from './support';

const pool = poolOf(6);

/** Mean accuracy and claim over a few users who calibrate on `characters` x 2 sequences. */
function overUsers(sources, { characters = 3, ...traits } = {}) {
  const results = range(12).map((seed) => {
    const user = person(seed, traits);
    return performanceOf(fitGradedModel(user.record(characters, 2), sources), user.spell(40, 2));
  });
  return { accuracy: mean(results.map((r) => r.accuracy)), claimed: mean(results.map((r) => r.claimed)) };
}

describe('borrowing', () => {
  const alone = overUsers([]);

  it('is the default method', () => {
    expect(fitBsm(person(0).record(3, 2), pool).kind).toBe('graded');
  });

  it('works with no pool', () => {
    const { accuracy, claimed } = overUsers([], { characters: 20 });
    expect(accuracy).toBeGreaterThan(0.65);
    expect(Math.abs(claimed - accuracy)).toBeLessThan(0.12);
    expect(fitGradedModel(person(0).record(3, 2), []).findings.matches).toEqual([]);
  });

  it('gains from one source, and has no doubt of its chains', () => {
    const [withOne, withNone] = [pool.slice(0, 1), []].map((sources) =>
      overUsers(sources, { characters: 1 }),
    );
    expect(withOne.accuracy).toBeGreaterThan(withNone.accuracy + 0.05);
    for (const source of pool) {
      const model = fitGradedModel(person(0).record(3, 2), [source], {
        onNotice: () => expect.unreachable(),
      });
      expect(model.findings.convergence.converged).toBe(true);
    }
  });

  it('gains more from several, and claims about what it gets', () => {
    const { accuracy, claimed } = overUsers(pool);
    expect(accuracy).toBeGreaterThan(alone.accuracy + 0.1);
    expect(Math.abs(claimed - accuracy)).toBeLessThan(0.12);
  });

  it('gains from 500 sources that each say little', () => {
    const many = poolOf(500, {}, [2, 2]);
    const user = person(0);
    const [calibration, trials] = [user.record(2, 2), user.spell(80, 2)];
    const model = fitGradedModel(calibration, many);
    expect(model.findings.matches).toHaveLength(500);
    const unaided = performanceOf(fitGradedModel(calibration, []), trials);
    expect(performanceOf(model, trials).accuracy).toBeGreaterThan(unaided.accuracy + 0.1);
  });

  it.each([
    ['125 ms later than the pool', { delay: 0.125 }],
    ['wired the other way round', { strength: -1 }],
  ])('still gains for a user %s', (_, traits) => {
    expect(overUsers(pool, traits).accuracy).toBeGreaterThan(overUsers([], traits).accuracy + 0.05);
  });

  it('reduces a large cap to 16 components, with a pool and without', () => {
    const traits = { channels: cap(64), strength: 0.4 };
    const user = person(0, traits);
    const [calibration, trials] = [user.record(5, 5), user.spell(20, 3)];
    for (const sources of [[], poolOf(3, traits)]) {
      const model = fitGradedModel(calibration, sources);
      expect(model.components).toMatchObject({ rows: 16, columns: 64 });
      expect(performanceOf(model, trials).accuracy).toBeGreaterThanOrEqual(0.7);
    }
  });

  it('works on one channel', () => {
    const traits = { channels: ['E3'], strength: 2.5 };
    expect(overUsers(poolOf(2, traits), traits).accuracy).toBeGreaterThan(0.6);
  });

  it('gives the same model for the same seed', () => {
    const calibration = person(0).record(3, 2);
    expect(fitGradedModel(calibration, pool, { seed: 5 })).toEqual(
      fitGradedModel(calibration, pool, { seed: 5 }),
    );
  });
});

describe('findings', () => {
  it('tell like sources from an inverted and an unrelated one', () => {
    const odd = [
      summariseSource('inverted', person(50, { strength: -1 }).record(5, 6)),
      summariseSource('unrelated', person(51, { delay: 0.3 }).record(5, 6)),
    ];
    const { matches } = fitGradedModel(person(0).record(5, 2), [...pool, ...odd]).findings;
    for (const { id, probability } of matches) {
      if (id.startsWith('s')) expect(probability).toBeGreaterThan(0.9);
      else expect(probability).toBeLessThan(0.1);
    }
  });

  it('match nobody to a user with no response', () => {
    const { matches } = fitGradedModel(person(0, { strength: 0 }).record(10, 10), pool).findings;
    expect(Math.max(...matches.map(({ probability }) => probability))).toBeLessThan(0.1);
  });

  it.each(range(8))('match nobody to user %i, who is unlike the pool', (seed) => {
    const { matches } = fitGradedModel(person(seed, { delay: 0.35 }).record(10, 5), pool).findings;
    expect(Math.max(...matches.map(({ probability }) => probability))).toBeLessThan(0.1);
  });

  it.each([
    ['with a pool', pool],
    ['without', []],
  ])('have bands that hold the true response, %s', (_, sources) => {
    const covered = range(8).flatMap((seed) => {
      const user = person(seed);
      const { filters, responses } = fitGradedModel(user.record(5, 4), sources).findings;
      const { lower, upper } = responses.target;
      const truth = multiply(filters, matrix(4, 12, user.response)).data;
      return [...truth].map((value, i) => +(lower.data[i] <= value && value <= upper.data[i]));
    });
    expect(mean(covered)).toBeGreaterThan(0.88);
    expect(mean(covered)).toBeLessThan(0.999);
  });

  it('have bands that narrow as the calibration grows, about a curve like the true one', () => {
    const [short, long] = [2, 40].map(
      (characters) => fitGradedModel(person(0).record(characters, 2), pool).findings,
    );
    const width = ({ responses: { target } }) => mean(target.upper.data) - mean(target.lower.data);
    expect(width(long)).toBeLessThan(0.6 * width(short));
    const truth = multiply(long.filters, matrix(4, 12, person(0).response)).data;
    const found = long.responses.target.mean.data;
    expect(dot(truth, found) / Math.sqrt(dot(truth, truth) * dot(found, found))).toBeGreaterThan(0.9);
  });
});

describe('scoring', () => {
  const user = person(0);
  const model = fitGradedModel(user.record(5, 4), pool);
  const epochs = user.record(4, 4);
  const at = (time, trial, keys) => ({ ...epochs[0], data: user.response, event: { time, trial, keys } });

  it('scores events that are no flashes', () => {
    const scores = scoresOf(
      model,
      epochs.map((epoch) => ({ ...epoch, event: { target: epoch.event.target } })),
    );
    const average = (target) =>
      mean(scores.filter(({ event }) => event.target === target).map((s) => s.logRatio));
    expect(average(true)).toBeGreaterThan(0.5);
    expect(average(false)).toBeLessThan(-0.5);
    expect(scores[0].keyLogRatios).toBeUndefined();
  });

  it('learns nothing from what it scores', () => {
    const [fresh, after] = [epochs.slice(-48), epochs].map((some) => scoresOf(model, some).slice(-48));
    expect(after.map(({ logRatio }) => logRatio)).toEqual(fresh.map(({ logRatio }) => logRatio));
  });

  it('expects less of a key that has just been lit', () => {
    const blank = { ...at(10.2, 0, [0, 1]), data: user.response.map((value) => -0.2 * value) };
    const [justLit, rested] = scoresOf(model, [at(5, 0, [1]), at(10, 0, [0]), blank])[2].keyLogRatios;
    expect(rested).toBeLessThan(0);
    expect(justLit).toBeGreaterThan(rested + 0.2);
  });

  it('gives a damaged epoch no say', () => {
    const gap = { ...epochs[0], artefacts: ['gap'] };
    const unmarked = { ...epochs[1], data: epochs[1].data.with(3, NaN) };
    expect(scoresOf(model, [gap, unmarked])).toMatchObject([
      { logRatio: 0, artefacts: ['gap'] },
      { logRatio: 0, artefacts: ['non-finite'] },
    ]);
  });

  it('undoes a change of units, and says so once', () => {
    const notices = [];
    const inVolts = epochs.map((epoch) => ({ ...epoch, data: epoch.data.map((value) => value * 1e-6) }));
    const scores = scoresOf(model, inVolts, { onNotice: (notice) => notices.push(notice) });
    scoresOf(model, epochs).forEach(({ logRatio }, index) => {
      if (index > 4) expect(scores[index].logRatio).toBeCloseTo(logRatio, 8);
    });
    expect(notices).toMatchObject([{ code: 'assumption', channels: cap(4) }]);
  });
});

describe('refusals', () => {
  const epochs = person(0).record(2, 2);
  const fit = (change) =>
    errorOf(() =>
      fitGradedModel(
        epochs.map((epoch) => ({ ...epoch, ...change(epoch) })),
        pool,
      ),
    );

  it('name what is wrong with the calibration', () => {
    expect(errorOf(() => fitGradedModel([], pool))).toMatchObject(refusal('missing-labels', /target/));
    expect(fit(({ event }) => ({ event: { ...event, target: true } }))).toMatchObject(
      refusal('missing-labels', /non-target/),
    );
    expect(fit(() => ({ data: new Float64Array(48) }))).toMatchObject(refusal('invalid-data', /flat/));
    expect(fit(() => ({ data: new Float64Array(47) }))).toMatchObject(refusal('invalid-data', /47 values/));
  });

  it('count the damaged epochs that are left out', () => {
    const notices = [];
    const damaged = {
      ...epochs[0],
      data: epochs[0].data.with(0, Infinity),
      event: { time: 99, target: false },
    };
    const model = fitGradedModel([...epochs, damaged], pool, { onNotice: (notice) => notices.push(notice) });
    expect(model).toEqual(fitGradedModel(epochs, pool));
    expect(notices).toMatchObject([
      { code: 'rejected-epoch', message: expect.stringContaining('1 damaged') },
    ]);
  });

  it('cover epochs of another cap, an empty pool, and a model that knows no user', () => {
    const other = person(0, { channels: cap(5) }).record(1, 1);
    expect(errorOf(() => scoresOf(fitGradedModel(epochs, pool), other))).toMatchObject(
      refusal('channel-mismatch', /E5/),
    );
    expect(errorOf(() => modelFromPool([], cap(4)))).toMatchObject(refusal('too-little-data', /empty/));
    expect(errorOf(() => score(modelFromPool(pool, cap(4))))).toMatchObject(
      refusal('too-little-data', /adapt/),
    );
  });
});

describe('the schema', () => {
  const model = fitGradedModel(person(0).record(2, 2), pool);

  it('accepts every kind of graded model whole', () => {
    for (const each of [model, modelFromPool(pool, cap(4)), fitGradedModel(person(0).record(2, 2), [])])
      expect(bsmModelSchema.parse(structuredClone(each))).toEqual(each);
  });

  it.each([
    ['a channel too many', (m) => m.channels.push('E9')],
    ['another epoch length', (m) => m.length++],
    ['neither pool nor user', (m) => (m.user = m.population = null)],
    ['a weight that is no number', (m) => (m.user.rule.weights[0].data[0] = NaN)],
    ['a short array', (m) => (m.user.experience.lags.data = new Float64Array(3))],
    ['a negative scale', (m) => (m.user.alignment.scales[0] = -1)],
    ['a variance of zero', (m) => (m.population.shape.variances.data[0] = 0)],
    ['a probability above one', (m) => (m.findings.matches[0].probability = 2)],
  ])('refuses %s', (_, damage) => {
    const copy = structuredClone(model);
    damage(copy);
    expect(bsmModelSchema.safeParse(copy).success).toBe(false);
  });
});

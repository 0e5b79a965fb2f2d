import { NEVER, Subject, from, throwError } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { adapt, bsmModelSchema, fitBsm, fitGradedModel, modelFromPool } from '../../src';
import { cap, collect, errorOf, KEYS, learnFrom, performanceOf, person, poolOf, refusal } from './support';

const pool = poolOf(6);
const start = modelFromPool(pool, cap(4));

describe('learning while spelling', () => {
  it('spells from the pool alone, from the first character', () => {
    const trials = person(0).spell(12, 5);
    expect(learnFrom(start, trials.slice(0, 1)).accuracy).toBe(1);
    expect(learnFrom(start, trials).accuracy).toBeGreaterThanOrEqual(0.9);
  });

  it("gets better from the user's own spelling", () => {
    const user = person(1, { delay: 0.07 });
    const [lessons, trials] = [user.spell(40, 4), user.spell(200, 2)];
    const { snapshots, model } = learnFrom(modelFromPool(pool.slice(0, 1), cap(4)), lessons);
    const [early, late] = [snapshots[1](), model].map((each) => performanceOf(each, trials).accuracy);
    expect(late).toBeGreaterThan(early + 0.1);
    expect(late).toBeGreaterThan(0.65);
  });

  it.each([
    ['110 ms later than the pool', { delay: 0.11 }],
    ['110 ms earlier', { delay: -0.11 }],
  ])('spells from the first character for a user %s', (_, traits) => {
    expect(learnFrom(start, person(5, traits).spell(5, 10)).accuracy).toBe(1);
  });

  it('recovers from a wrong start, as for a user who is wired the other way round', () => {
    const trials = person(5, { strength: -1 }).spell(5, 10);
    expect(learnFrom(start, trials.slice(0, 1)).accuracy).toBe(0);
    expect(learnFrom(start, trials).accuracy).toBe(4 / 5);
  });

  it('continues from a short calibration, with no pool', () => {
    const user = person(2);
    const calibrated = fitGradedModel(user.record(2, 2), []);
    const [lessons, trials] = [user.spell(20, 6), user.spell(100, 2)];
    const before = performanceOf(calibrated, trials).accuracy;
    expect(performanceOf(learnFrom(calibrated, lessons).model, trials).accuracy).toBeGreaterThan(
      before + 0.1,
    );
  });

  it('never reads a label', () => {
    const trials = person(0).spell(3, 4);
    for (const { event } of trials.flatMap(({ epochs }) => epochs))
      Object.defineProperty(event, 'target', { get: () => expect.unreachable() });
    expect(learnFrom(start, trials).snapshots).toHaveLength(4);
  });

  it('believes a cue over its own guess', () => {
    const user = person(3, { delay: 0.35 });
    const [lessons, trials] = [user.spell(12, 4), user.spell(60, 2)];
    const { model } = learnFrom(start, lessons, ({ key }) => ({ cue: key }));
    expect(performanceOf(model, trials).accuracy).toBeGreaterThan(0.6);
  });

  it('learns nothing from idle or damaged trials, nor from flashes after the decision', () => {
    const trials = person(0).spell(2, 4);
    for (const status of ['idle', 'damaged'])
      expect(learnFrom(start, trials, () => ({ status })).model).toBe(start);
    expect(learnFrom(start, trials, () => ({ flashes: 30 })).model.user.experience.count).toBe(60);
  });

  it('is not unlearned by a user who looks away while the decoder guesses', () => {
    const user = person(4);
    const calibrated = fitGradedModel(user.record(5, 4), pool);
    const { model } = learnFrom(calibrated, user.spell(10, 10, { looking: false }), () => ({
      status: 'unsure',
    }));
    const trials = user.spell(100, 2);
    expect(performanceOf(model, trials).accuracy).toBeGreaterThan(
      performanceOf(calibrated, trials).accuracy - 0.1,
    );
  });

  it('remembers a bounded number of flashes', () => {
    const { model } = learnFrom(start, person(0).spell(40, 15));
    expect(model.user.experience.count).toBeGreaterThan(4000);
    expect(model.user.experience.count).toBeLessThanOrEqual(4000 + 480 + 180);
  });
});

describe('saving and resuming', () => {
  const user = person(1, { delay: 0.07 });
  const [firstDay, secondDay] = [user.spell(15, 6), user.spell(10, 3)];

  it('keeps what was learned, and learns on without the pool', () => {
    const saved = bsmModelSchema.parse(structuredClone(learnFrom(start, firstDay).model));
    const resumed = learnFrom(saved, secondDay);
    const unbroken = learnFrom(start, [...firstDay, ...secondDay]);
    const firstTrialOf = (scores) => scores.slice(0, 36).map(({ logRatio }) => logRatio);
    expect(firstTrialOf(resumed.scores)).toEqual(firstTrialOf(unbroken.scores.slice(15 * 72)));
    expect(resumed.model.user.experience.count).toBe(15 * 72 + 10 * 36);
    expect(resumed.accuracy).toBeGreaterThanOrEqual(0.8);
  });

  it('gives each snapshot as it was, however late it is asked for', () => {
    const { snapshots } = learnFrom(start, firstDay);
    expect(snapshots[2]()).toEqual(learnFrom(start, firstDay.slice(0, 2)).model);
    expect(start).toEqual(modelFromPool(pool, cap(4)));
  });
});

describe('the operator', () => {
  const epochs = person(0).record(1, 1);

  it('completes with the epochs, and lets go of the outcomes', () => {
    const outcomes$ = new Subject();
    expect(collect(from(epochs).pipe(adapt(start, outcomes$, { keyCount: KEYS })))).toHaveLength(12);
    expect(outcomes$.observed).toBe(false);
  });

  it('comes to the same evidence when an outcome arrives after the next trial has begun', () => {
    const [first, second] = person(0).spell(2, 3);
    const evidenceWithLag = (lag) => {
      const [epochs$, outcomes$, totals] = [new Subject(), new Subject(), new Float64Array(KEYS)];
      epochs$.pipe(adapt(start, outcomes$, { keyCount: KEYS })).subscribe(({ event, keyLogRatios }) => {
        if (event.trial === second.trial)
          event.keys.forEach((key, i) => (totals[key] += keyLogRatios?.[i] ?? 0));
      });
      [...first.epochs.slice(0, 3), ...second.epochs].forEach((epoch, index) => {
        if (index === 3 + lag) outcomes$.next({ trial: first.trial, flashes: 3, status: 'unsure' });
        epochs$.next(epoch);
      });
      return totals;
    };
    const [prompt, late] = [0, 2].map(evidenceWithLag);
    expect(prompt.some((total) => total !== 0)).toBe(true);
    prompt.forEach((total, key) => expect(late[key]).toBeCloseTo(total, 8));
  });

  it("passes on the outcomes' error", () => {
    const failing$ = throwError(() => new Error('lost'));
    expect(() => collect(NEVER.pipe(adapt(start, failing$, { keyCount: KEYS })))).toThrow('lost');
  });

  it("refuses a key that the keyboard lacks, and the paper's models", () => {
    expect(errorOf(() => collect(from(epochs).pipe(adapt(start, NEVER, { keyCount: 9 }))))).toMatchObject(
      refusal('invalid-data', /among 9 keys/),
    );
    const paper = fitBsm(person(0).record(3, 2), [], { method: 'bsm-reference' });
    expect(errorOf(() => adapt(paper, NEVER, { keyCount: KEYS }))).toMatchObject(
      refusal('invalid-option', /bsm-graded/),
    );
  });
});

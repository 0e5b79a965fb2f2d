import { addToPool, calibrate, evaluate, spellSession } from '@bsm/pipeline';
import { simulateRecording } from '@bsm/simulator';
import { lastValueFrom, of, toArray } from 'rxjs';
import { beforeAll, describe, expect, it } from 'vitest';
import { readCohort } from './support/cohorts';
import { hasData } from './support/data';

describe.skipIf(!hasData)('on real recordings, leaving one person out', () => {
  let akimpech;
  beforeAll(async () => {
    akimpech = await readCohort('akimpech');
  });

  async function afterThreeSequences(people, sequences, methods = ['bsm-graded']) {
    const calibration = { characters: 5, sequences };
    const evaluation = await evaluate(people, { methods, calibration, sequences: [3] });
    return evaluation.methods.map(({ fixed }) => fixed[0]);
  }

  it('spells 66% of akimpech after 5x2, claims what it gets, and the mixture costs the exact model little', async () => {
    const [graded, mixture, exact] = await afterThreeSequences(akimpech, 2, [
      'bsm-graded',
      'bsm-mixture',
      'bsm',
    ]);
    expect(graded.accuracy.mean).toBeGreaterThanOrEqual(0.66);
    expect(Math.abs(graded.claimed.mean - graded.accuracy.mean)).toBeLessThanOrEqual(0.05);
    expect(mixture.accuracy.mean).toBeGreaterThanOrEqual(exact.accuracy.mean - 0.03);
    // An independent implementation of the exact model gets 45.2%.
    expect(mixture.accuracy.mean).toBeGreaterThanOrEqual(0.452 - 0.03);
  });

  it('spells 71% of akimpech after 5x5', async () => {
    const [{ accuracy }] = await afterThreeSequences(akimpech, 5);
    expect(accuracy.mean).toBeGreaterThanOrEqual(0.71);
  });

  it('spells 56% of bnci2015-003 after 5x5', async () => {
    const [{ accuracy }] = await afterThreeSequences(await readCohort('bnci2015-003'), 5);
    expect(accuracy.mean).toBeGreaterThanOrEqual(0.56);
  });

  it('spells 90% of akimpech with no calibration in at most 6 sequences, and claims what it gets', async () => {
    const { methods } = await evaluate(akimpech, { calibration: null, stop: 0.95 });
    const { accuracy, claimed, sequences } = methods[0].dynamic;
    expect(accuracy.mean).toBeGreaterThanOrEqual(0.9);
    expect(sequences.mean).toBeLessThanOrEqual(6);
    expect(Math.abs(claimed.mean - accuracy.mean)).toBeLessThanOrEqual(0.05);
  });
});

describe('a simulated participant who looks away', () => {
  const USERS = [11, 12, 13, 14, 15, 16];
  const AWAY_TRIALS = 50;
  const WORD = 'BRAIN';

  function sessionOf(seed, text, options) {
    const { signal, events, keyboard } = simulateRecording({ seed, text, rate: 64, ...options });
    return { keyboard, events, signal$: of(signal) };
  }

  let pool;
  beforeAll(async () => {
    for (const seed of [1, 2, 3, 4, 5, 6])
      pool = await addToPool(pool, `p${seed}`, sessionOf(seed, 'QUICK', { sequences: 10 }));
  });

  const calibrated = async (seed) => ({
    model: await calibrate(sessionOf(seed, 'JUMPS', { sequences: 2 }), { pool }),
  });

  it.each([
    ['after a short calibration', calibrated],
    ['with no calibration', async () => ({ pool })],
  ])('types in at most one trial in twenty %s, and spells on looking back', async (name, startOf) => {
    let [typedAway, rightAfter] = [0, 0];
    for (const seed of USERS) {
      const attending = (trial) => trial >= AWAY_TRIALS;
      const session = sessionOf(seed, 'A'.repeat(AWAY_TRIALS) + WORD, { sequences: 15, attending });
      const options = { ...(await startOf(seed)), stop: { probability: 0.95 }, idle: true };
      const decisions = await lastValueFrom(spellSession(session, options).pipe(toArray()));
      expect(decisions).toHaveLength(AWAY_TRIALS + WORD.length);
      typedAway += decisions.slice(0, AWAY_TRIALS).filter(({ key }) => key !== null).length;
      rightAfter += decisions.slice(AWAY_TRIALS).filter(({ symbol }, index) => symbol === WORD[index]).length;
    }
    console.info(
      `Looking away ${name}: ${typedAway} keys in ${USERS.length * AWAY_TRIALS} trials, then ${rightAfter} of ${USERS.length * WORD.length} right.`,
    );
    expect(typedAway / (USERS.length * AWAY_TRIALS)).toBeLessThanOrEqual(0.05);
    expect(rightAfter / (USERS.length * WORD.length)).toBeGreaterThanOrEqual(0.8);
  });
});

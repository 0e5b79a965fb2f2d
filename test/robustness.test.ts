import { summariseSource } from '@bsm/bsm-model';
import { mean, Random } from '@bsm/numerics';
import { fitModel, spellSession } from '@bsm/pipeline';
import { decode, DEFAULT_KEYBOARD as keyboard } from '@bsm/speller-decoder';
import { from, lastValueFrom, map, Subject, toArray } from 'rxjs';
import { beforeAll, describe, expect, it } from 'vitest';
import { disjointGroups, numberedEpochs, testTrials } from '../packages/pipeline/src/evaluation/test-trials';
import { withoutLabel } from '../packages/pipeline/src/session/labels';
import { naturalPreparation, sessionEpochs } from '../packages/pipeline/src/session/session-epochs';
import { scorer } from '../packages/pipeline/src/spelling/scorer';
import { firstPart, trainingEpochs } from '../packages/pipeline/src/training';
import { readCohort } from './support/cohorts';
import { hasData } from './support/data';

const CALIBRATION = { characters: 5, sequences: 5 };

const collect = (items$) => lastValueFrom(items$.pipe(toArray()));
const epochsOf = (session, options) => collect(sessionEpochs(session, naturalPreparation(session), options));
const sourceOf = async ({ id, session }) => summariseSource(id, trainingEpochs(await epochsOf(session)));

/** A session in which `change` has rewritten each sample, given as one value for each channel. */
function altered(session, change, rename = (channels) => channels) {
  const infos = new Map();
  const renamed = (info) => {
    if (!infos.has(info)) infos.set(info, { ...info, channels: rename(info.channels) });
    return infos.get(info);
  };
  const rewrite = (original, width, channelStep, sampleStep) => {
    const [values, sample] = [original.slice(), new Float64Array(width)];
    for (let t = 0; t < values.length / width; t++) {
      for (let c = 0; c < width; c++) sample[c] = values[c * channelStep + t * sampleStep];
      change(sample);
      for (let c = 0; c < width; c++) values[c * channelStep + t * sampleStep] = sample[c];
    }
    return values;
  };
  if ('epochs' in session) {
    const { channels, length } = session.info;
    const info = renamed(session.info);
    const epochs = session.epochs.map((epoch) => ({
      ...epoch,
      info,
      data: rewrite(epoch.data, channels.length, length, 1),
    }));
    return { ...session, info, epochs };
  }
  const alter = ({ info, samples, timestamps }) => ({
    info: renamed(info),
    timestamps,
    samples: rewrite(samples, info.channels.length, 1, info.channels.length),
  });
  return { ...session, signal$: session.signal$.pipe(map(alter)) };
}

const scaled = (factor) => (session) =>
  altered(session, (sample) => sample.forEach((value, channel) => (sample[channel] = factor * value)));
const oneLoudChannel = (session) => altered(session, (sample) => (sample[2] *= 10_000));
const oneFlatChannel = (session) => altered(session, (sample) => (sample[2] = 0));
const reordered = (session) =>
  altered(
    session,
    (sample) => sample.reverse(),
    (channels) => [...channels].reverse(),
  );
const averageReferenced = (session) =>
  altered(session, (sample) => {
    const reference = mean(sample);
    sample.forEach((value, channel) => (sample[channel] = value - reference));
  });

/** About one epoch in fifty gets a bump of a thousand times its own size, on every channel. */
function withArtefacts(epochs) {
  const random = new Random(1);
  return epochs.map((epoch) => {
    if (random.uniform() > 0.02) return epoch;
    const { length } = epoch.info;
    const [height, centre] = [1000 * Math.max(...epoch.data.map(Math.abs)), random.integer(length)];
    const bump = (index) => height * Math.exp(-(((index % length) - centre) ** 2) / 4);
    return { ...epoch, data: epoch.data.map((value, index) => value + bump(index)) };
  });
}

/** A pool whose responses come `seconds` early. Stored epochs repeat their end values. */
async function shiftedPeople(folder, people, seconds) {
  if (!('epochs' in people[0].session)) return readCohort(folder, { delay: seconds });
  return people.map(({ id, session }) => {
    const { rate, length } = session.info;
    const moved = (t) => Math.min(length - 1, Math.max(0, t + Math.round(seconds * rate)));
    const shift = (data) => data.map((_, index) => data[index - (index % length) + moved(index % length)]);
    const epochs = session.epochs.map((epoch) => ({ ...epoch, data: shift(epoch.data) }));
    return { id, session: { ...session, epochs } };
  });
}

// Eight of the larger set's people are users, and all are in the pool.
describe.skipIf(!hasData).each(['akimpech', 'bnci2015-003'])('bsm-graded on %s', (folder) => {
  let people, sources, plain, toeplitz;

  /** Calibrates each user, and spells their other characters from three sequences at a time. */
  async function spellAll({
    session: change = (same) => same,
    test = change,
    epochs: spoil = (same) => same,
    ...settings
  } = {}) {
    const { method, pool = sources } = settings;
    const results = [];
    for (const { id, session } of people.slice(0, 8)) {
      const preparation = naturalPreparation(session);
      const epochs = spoil(await epochsOf(change(session)));
      const model = fitModel({
        epochs: firstPart(epochs, CALIBRATION, 36),
        pool: { preparation, sources: pool.filter((source) => source.id !== id) },
        preparation,
        keyboard,
        method,
      });
      const later = test === change ? epochs : await epochsOf(test(session), { channels: model.channels });
      const trials = disjointGroups(testTrials(id, later, 36, CALIBRATION.characters), 3);
      const decisions = await collect(
        from(numberedEpochs(trials)).pipe(
          map((epoch) => ({ ...epoch, event: withoutLabel(epoch.event) })),
          scorer(model, new Subject(), {}),
          decode({ keyboard, stop: { sequences: 3 } }),
        ),
      );
      const keys = decisions.map(({ key }) => key);
      results.push({ model, keys, accuracy: mean(keys.map((key, trial) => +(key === trials[trial].key))) });
    }
    const percent = 100 * mean(results.map(({ accuracy }) => accuracy));
    return {
      keys: results.map(({ keys }) => keys),
      matches: results.flatMap(({ model }) => model.classifier.findings?.matches ?? []),
      percent,
    };
  }

  const shiftedPools = new Map();
  async function shiftedPool(seconds) {
    if (!shiftedPools.has(seconds))
      shiftedPools.set(
        seconds,
        await Promise.all((await shiftedPeople(folder, people.slice(-5), seconds)).map(sourceOf)),
      );
    return shiftedPools.get(seconds);
  }

  beforeAll(async () => {
    people = await readCohort(folder);
    sources = await Promise.all(people.map(sourceOf));
    plain = await spellAll();
    toeplitz = await spellAll({ method: 'toeplitz-lda' });
    expect(plain.percent).toBeGreaterThan(50);
  });

  it.each([
    ['a channel is multiplied by 10,000', oneLoudChannel],
    ['the channels are reordered', reordered],
    ['microvolts become volts', scaled(1e-6)],
  ])('decides the same when %s', async (_, session) => {
    expect((await spellAll({ session })).keys).toEqual(plain.keys);
  });

  it('decides the same when the channels are reordered after calibration', async () => {
    expect((await spellAll({ test: reordered })).keys).toEqual(plain.keys);
  });

  it.each([
    ['a channel is multiplied by 10,000', oneLoudChannel],
    ['microvolts become volts', scaled(1e-6)],
  ])('loses at most 2 points when %s after calibration', async (_, test) => {
    expect((await spellAll({ test })).percent).toBeGreaterThanOrEqual(plain.percent - 2);
  });

  it.each([
    ['a flat channel', { session: oneFlatChannel }],
    ['a channel that goes flat after calibration', { test: oneFlatChannel }],
    ['huge artefacts', { epochs: withArtefacts }],
  ])('loses at most 5 points to %s', async (_, trouble) => {
    expect((await spellAll(trouble)).percent).toBeGreaterThanOrEqual(plain.percent - 5);
  });

  // On so few channels their average holds much of the P300, which no method can win back.
  it('loses at most 8 points to an average reference, and is not misled by a pool that lacks it', async () => {
    const { percent } = await spellAll({ session: averageReferenced });
    const alone = await spellAll({ session: averageReferenced, pool: [] });
    expect(percent).toBeGreaterThanOrEqual(plain.percent - 8);
    expect(percent).toBeGreaterThanOrEqual(alone.percent - 2);
  });

  it('spells with no calibration from a pool that is 100 ms early', async () => {
    const pool = await shiftedPool(0.1);
    const right = [];
    for (const { id, session } of people.slice(0, 4)) {
      const others = {
        preparation: naturalPreparation(session),
        sources: pool.filter((source) => source.id !== id),
      };
      const decisions = await collect(spellSession(session, { pool: others, stop: { probability: 0.95 } }));
      const trials = testTrials(id, await epochsOf(session), 36, 0);
      right.push(...decisions.map(({ key }, trial) => +(key === trials[trial].key)));
    }
    expect(mean(right)).toBeGreaterThanOrEqual(0.75);
  });

  it('gives sources of inverted polarity low match probabilities, and loses little to them', async () => {
    const flipped = people.filter((_, index) => index % 5 === 2);
    const inverted = await Promise.all(
      flipped.map(({ id, session }) => sourceOf({ id, session: scaled(-1)(session) })),
    );
    const pool = sources.map((source) => inverted.find(({ id }) => id === source.id) ?? source);
    const { matches, percent } = await spellAll({ pool });
    const probabilities = (isFlipped) =>
      matches
        .filter((match) => flipped.some(({ id }) => id === match.id) === isFlipped)
        .map(({ probability }) => probability);
    expect(Math.max(...probabilities(true))).toBeLessThan(0.1);
    expect(mean(probabilities(false))).toBeGreaterThan(0.6);
    expect(percent).toBeGreaterThanOrEqual(plain.percent - 2);
  });

  it.each([0.1, -0.3])(
    'stays within 2 points of toeplitz-lda, or above, with a pool %s s early',
    async (seconds) => {
      const pool = await shiftedPool(seconds);
      expect((await spellAll({ pool })).percent).toBeGreaterThanOrEqual(toeplitz.percent - 2);
    },
  );
});

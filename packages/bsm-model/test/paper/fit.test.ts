import { Random, mean, variance } from '@bsm/numerics';
import { describe, expect, it } from 'vitest';
import {
  fitPaperModel,
  paperModelSchema,
  paperSummarySchema,
  scorePaperEpoch,
  selectPaperChannels,
  summariseForPaper,
} from '../../src/paper';
import { range, simulatePerson } from './support';

const random = new Random(7);
const heights = [1.5, 1, -0.5, 0];
const calibration = simulatePerson(random, { heights, targets: 30 });
const test = simulatePerson(random, { heights, targets: 30 });
const twin = simulatePerson(random, { heights, targets: 100 });
const stranger = simulatePerson(random, { heights, centre: 0.7, rho: 0.4 });
const asSource = (id, epochs) => ({ id, summary: summariseForPaper(epochs) });
const sources = [asSource('twin', twin), asSource('stranger', stranger)];

const scores = (model, epochs = test) => epochs.map((epoch) => scorePaperEpoch(model, epoch).logRatio);
const bandWidth = ({ findings }) =>
  mean(findings.responses.target.upper.data) - mean(findings.responses.target.lower.data);
const failure = (code, text) => expect.objectContaining({ code, message: expect.stringContaining(text) });

/** The distance between the classes' scores, in standard deviations. */
function separation(model, epochs = test) {
  const [targets, others] = [true, false].map((target) =>
    scores(
      model,
      epochs.filter(({ event }) => event.target === target),
    ),
  );
  return (mean(targets) - mean(others)) / Math.sqrt(variance(others));
}

/** `change` maps the values of all channels at one time. */
function remix(epochs, change, channels = epochs[0].info.channels) {
  const info = { ...epochs[0].info, channels };
  return epochs.map((epoch) => {
    const samples = range(25).map((t) =>
      change(epoch.info.channels.map((_, channel) => epoch.data[channel * 25 + t])),
    );
    const data = Float64Array.from(
      channels.flatMap((_, channel) => samples.map((sample) => sample[channel])),
    );
    return { ...epoch, info, data };
  });
}

describe('the three methods', () => {
  const options = { components: 1 };
  const reference = fitPaperModel(calibration, sources, { ...options, method: 'bsm-reference' });

  it('BSM finds the twin, and narrows the bands by borrowing', () => {
    const model = fitPaperModel(calibration, sources, { ...options, method: 'bsm' });
    const { matches, convergence } = model.findings;
    expect(matches.map(({ id, byChain }) => [id, byChain.length])).toEqual([
      ['twin', 3],
      ['stranger', 3],
    ]);
    expect(matches[0].probability).toBeGreaterThan(0.9);
    expect(matches[1].probability).toBeLessThan(0.01);
    expect(convergence.converged).toBe(true);
    expect(bandWidth(model)).toBeLessThan(0.6 * bandWidth(reference));
    expect(separation(model)).toBeGreaterThan(2);
  });

  it('BSM-Reference ignores the sources', () => {
    expect(reference).toEqual(fitPaperModel(calibration, [], { ...options, method: 'bsm-reference' }));
    expect(reference).toMatchObject({ borrows: false, findings: { matches: [] } });
  });

  it('BSM-Mixture is BSM with a match, and BSM-Reference without', () => {
    const matched = fitPaperModel(calibration, sources, options);
    const unmatched = fitPaperModel(calibration, [sources[1]], options);
    expect(matched.plugIn).toEqual(fitPaperModel(calibration, sources, { ...options, method: 'bsm' }).plugIn);
    expect(unmatched.plugIn).toEqual(reference.plugIn);
    expect([matched.borrows, unmatched.borrows, unmatched.findings.matches.length]).toEqual([true, false, 1]);
  });
});

describe("a source with the user's noise but no response", () => {
  const random = new Random(3);
  const user = simulatePerson(random, { heights: [1, 1], targets: 8 });
  const pool = [asSource('silent', simulatePerson(random, { heights: [0, 0], targets: 200 }))];
  const fit = (options) => fitPaperModel(user, pool, { components: 'channels', matchPrior: 0.5, ...options });

  it('is a likely match, which the published BSM-Mixture borrows from', () => {
    const { borrows, findings } = fit({ checkResponses: false });
    expect(findings.matches[0].probability).toBeGreaterThan(0.9);
    expect(borrows).toBe(true);
  });

  it('is refused by default, with a notice', () => {
    const notices = [];
    const model = fit({ onNotice: (notice) => notices.push(notice) });
    expect(model.plugIn).toEqual(fit({ method: 'bsm-reference' }).plugIn);
    expect(notices).toEqual([failure('source-left-out', 'silent')]);
    const epochs = simulatePerson(random, { heights: [1, 1], targets: 100 });
    expect(separation(model, epochs)).toBeGreaterThan(separation(fit({ checkResponses: false }), epochs));
  });
});

describe('sources that resemble one another', () => {
  const random = new Random(11);
  const person = (rho, targets) => simulatePerson(random, { heights: [1], rho, targets });
  const user = person(0.6, 8);
  const fit = (pool, options = {}) =>
    fitPaperModel(user, pool, {
      method: 'bsm',
      components: 'channels',
      matchPrior: 0.5,
      ...options,
    }).findings.matches.map(({ probability }) => probability);
  const alike = range(4).map((index) => asSource(`alike ${index}`, person(0.72, 60)));
  const twins = range(2).map((index) => asSource(`twin ${index}`, person(0.6, 60)));

  it('match a user who is like none of them in the published model, but not once merged', () => {
    expect(fit(alike.slice(0, 1))[0]).toBeLessThan(0.01);
    expect(Math.min(...fit(alike, { mergeSources: false }))).toBeGreaterThan(0.9);
    expect(Math.max(...fit(alike))).toBeLessThan(0.01);
  });

  it('share one probability, wherever they stand in the pool', () => {
    const probabilities = fit([alike[0], twins[0], alike[1], twins[1]]);
    expect(probabilities.map(Math.round)).toEqual([0, 1, 0, 1]);
    expect(probabilities.slice(2)).toEqual(probabilities.slice(0, 2));
  });
});

describe('a fit', () => {
  const model = fitPaperModel(calibration, sources);

  it('depends on its seed and nothing else, and leaves its inputs alone', () => {
    const before = structuredClone([calibration, sources]);
    expect(fitPaperModel(calibration, sources)).toEqual(model);
    expect(fitPaperModel(calibration, sources, { seed: 1 }).plugIn).not.toEqual(model.plugIn);
    expect([calibration, sources]).toEqual(before);
  });

  it('scores with posterior draws when asked to average', () => {
    const averaging = fitPaperModel(calibration, sources, { prediction: 'average' });
    const { logRatio, drawLogRatios } = scorePaperEpoch(averaging, test[0]);
    expect(drawLogRatios).toHaveLength(100);
    expect(variance(drawLogRatios)).toBeGreaterThan(0.01);
    expect(Math.abs(mean(drawLogRatios) - logRatio)).toBeLessThan(0.5);
    expect(scorePaperEpoch(model, test[0])).toEqual({ event: test[0].event, logRatio, artefacts: [] });
  });

  it.each(['bsm', 'bsm-reference', 'bsm-mixture'])(
    'of %s reports progress that rises from 0 to 1',
    (method) => {
      const shares = [];
      fitPaperModel(calibration, [sources[1]], { method, onProgress: (share) => shares.push(share) });
      expect(shares).toEqual([...shares].sort((a, b) => a - b));
      expect([shares[0], shares.at(-1), shares.length > 4]).toEqual([0, 1, true]);
    },
  );

  it('stops as soon as it is cancelled', () => {
    const controller = new AbortController();
    let reports = 0;
    const onProgress = () => ++reports === 3 && controller.abort();
    const options = { sweeps: 1e9, onProgress, signal: controller.signal };
    expect(() => fitPaperModel(calibration, sources, options)).toThrow(failure('cancelled', 'cancelled'));
    expect(reports).toBe(3);
  });

  it('warns when the chains have not converged', () => {
    const notices = [];
    const hasty = fitPaperModel(calibration, sources, {
      burnIn: 0,
      sweeps: 20,
      onNotice: (notice) => notices.push(notice),
    });
    expect(hasty.findings.convergence.converged).toBe(false);
    expect(notices).toEqual([failure('not-converged', 'R-hat')]);
  });

  it.each(['shaped', 'independent'])(
    "ignores units, gains and the channels' order (%s prior)",
    (coefficientPrior) => {
      const changed = (epochs) => remix(epochs, ([a, b, c, d]) => [d * 1e-6, c * 1e4, -b * 3, a * 1e-9]);
      const changedSources = [
        asSource(
          'twin',
          remix(twin, (sample) => sample.reverse()),
        ),
        asSource('stranger', changed(stranger)),
      ];
      const actual = scores(
        fitPaperModel(changed(calibration), changedSources, { coefficientPrior }),
        changed(test),
      );
      scores(fitPaperModel(calibration, sources, { coefficientPrior })).forEach((expected, index) =>
        expect(actual[index]).toBeCloseTo(expected, 3),
      );
    },
  );

  it.each([0, 1234.5])('leaves out a channel that is flat at %d, and says so', (level) => {
    const notices = [];
    const widen = (epochs, value) =>
      remix(epochs, (sample) => [...sample, value()], ['E1', 'E2', 'E3', 'E4', 'Off']);
    const options = { method: 'bsm-reference', onNotice: (notice) => notices.push(notice) };
    const widened = fitPaperModel(
      widen(calibration, () => level),
      [],
      options,
    );
    const actual = scores(
      widened,
      widen(test, () => 1e6 * random.normal()),
    );
    scores(fitPaperModel(calibration, [], options)).forEach((expected, index) =>
      expect(actual[index]).toBeCloseTo(expected, 3),
    );
    expect(notices).toMatchObject([{ code: 'channel-left-out', channels: ['Off'] }]);
  });

  it('takes as many components as an average reference leaves', () => {
    const rereferenced = (epochs) => remix(epochs, (sample) => sample.map((value) => value - mean(sample)));
    const deficient = fitPaperModel(rereferenced(calibration), sources, { components: 4 });
    expect(deficient.findings.filters.rows).toBe(3);
    expect(separation(deficient, rereferenced(test))).toBeGreaterThan(1.5);
  });

  it('leaves out a source with too few live channels, and says so', () => {
    const notices = [];
    const dead = [
      asSource(
        'one',
        remix(twin, ([a]) => [a, 0, 0, 0]),
      ),
      asSource(
        'none',
        remix(twin, () => [0, 0, 0, 0]),
      ),
    ];
    expect(
      fitPaperModel(calibration, [...dead, ...sources], { onNotice: (notice) => notices.push(notice) }),
    ).toEqual(model);
    expect(notices).toEqual([
      failure('source-left-out', 'source one'),
      failure('source-left-out', 'source none'),
    ]);
  });

  it('never learns from damaged epochs, and scores them 0', () => {
    const notices = [];
    const damaged = [
      { ...stranger[0], artefacts: ['gap'] },
      { ...stranger[1], data: stranger[1].data.map((value, i) => (i === 3 ? NaN : value)) },
    ];
    expect(
      fitPaperModel([...damaged, ...calibration], sources, { onNotice: (notice) => notices.push(notice) }),
    ).toEqual(model);
    expect(notices).toEqual([failure('rejected-epoch', '2 damaged')]);
    expect(damaged.map((epoch) => scorePaperEpoch(model, epoch))).toMatchObject([
      { logRatio: 0, artefacts: ['gap'] },
      { logRatio: 0, artefacts: ['non-finite'] },
    ]);
  });

  it('is hardly moved by huge artefacts, and hardly listens to them', () => {
    const spoil = (epoch) => ({
      ...epoch,
      data: epoch.data.map((value, i) => value + (i < 50 ? 3e4 * Math.sin(i / 5) : 0)),
    });
    const spoilt = calibration.map((epoch, index) => (index % 25 === 0 ? spoil(epoch) : epoch));
    expect(separation(fitPaperModel(spoilt, sources))).toBeGreaterThan(0.9 * separation(model));
    expect(Math.abs(scorePaperEpoch(model, spoil(test[0])).logRatio)).toBeLessThan(0.1);
  });

  it('gives a model that its schema accepts, but not once damaged', () => {
    expect(paperModelSchema.parse(structuredClone(model))).toEqual(model);
    for (const damage of [
      { channels: ['E1'] },
      { length: 24 },
      { limits: Float64Array.of(1) },
      { draws: [{ weights: new Float64Array(3), offset: 0 }] },
      { plugIn: { ...model.plugIn, weights: model.plugIn.weights.map(() => NaN) } },
      { findings: undefined },
    ]) {
      expect(paperModelSchema.safeParse({ ...model, ...damage }).success).toBe(false);
    }
  });

  it('refuses data that it cannot use', () => {
    const only = (target) => calibration.filter(({ event }) => event.target === target);
    const narrow = remix(twin, (sample) => sample.slice(0, 3), ['E1', 'E2', 'E3']);
    const faster = { ...test[0], info: { ...test[0].info, rate: 64 } };
    expect(() => fitPaperModel([], [])).toThrow(failure('missing-labels', 'a target'));
    expect(() => fitPaperModel(only(false), [])).toThrow(failure('missing-labels', 'a target'));
    expect(() => fitPaperModel(only(true), [])).toThrow(failure('missing-labels', 'a non-target'));
    expect(() =>
      fitPaperModel(
        remix(twin, () => [0, 0, 1, 1]),
        [],
      ),
    ).toThrow(failure('invalid-data', 'flat'));
    expect(() => fitPaperModel(calibration, [asSource('ann', narrow)])).toThrow(
      failure('channel-mismatch', 'ann'),
    );
    expect(() => fitPaperModel([...calibration, faster], [])).toThrow(
      failure('preparation-mismatch', '64 Hz'),
    );
    expect(() => scorePaperEpoch(model, narrow[0])).toThrow(failure('channel-mismatch', 'E4'));
    expect(() => scorePaperEpoch(model, faster)).toThrow(failure('preparation-mismatch', '64 Hz'));
  });

  it.each([
    { method: 'lda' },
    { components: 0 },
    { prediction: 'mean' },
    { coefficientPrior: 'flat' },
    { matchPrior: 1 },
    { matchThreshold: NaN },
    { lengthScale: { target: 0, nonTarget: 1 } },
    { gamma: 2.4 },
    { chains: 0 },
    { burnIn: -1 },
    { sweeps: 100 },
    { seed: 0.5 },
  ])('refuses %j', (options) => {
    expect(() => fitPaperModel(calibration, sources, options)).toThrow(
      failure('invalid-option', Object.keys(options)[0]),
    );
  });
});

describe('a summary', () => {
  it('serves any choice of its channels', () => {
    const direct = summariseForPaper(remix(twin, (sample) => [sample[2], sample[0]], ['E3', 'E1']));
    expect(selectPaperChannels(sources[0].summary, [2, 0])).toEqual(direct);
  });

  it('passes its schema only while its shapes agree', () => {
    const { summary } = sources[0];
    expect(paperSummarySchema.parse(summary)).toEqual(summary);
    const { covariance } = selectPaperChannels(summary, [0]);
    expect(paperSummarySchema.safeParse({ ...summary, covariance }).success).toBe(false);
  });
});

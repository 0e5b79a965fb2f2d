import { Random, dot, mean, multiplyTransposed, row, variance } from '@bsm/numerics';
import { from, lastValueFrom, toArray } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { describe, expect, it } from 'vitest';
import golden from '../../../test/fixtures/pyriemann.json';
import { fitXdawn, xdawn } from '../src';
import { averageResponse, leastSquaresResponse } from '../src/responses';

const range = (length) => Array.from({ length }, (_, index) => index);
const infoOf = (channels, length, start = 0) => ({
  channels,
  units: channels.map(() => 'µV'),
  rate: 32,
  length,
  start,
});
const cosine = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
const failure = (code) => expect.objectContaining({ code });
const apply = (filter, input) => lastValueFrom(from(input).pipe(xdawn(filter), toArray()));

const PATTERN = [1, 0.5, -0.5, 0];
const p300 = (time) => Math.exp(-(((time - 0.35) / 0.1) ** 2));

/** A P300 with `PATTERN`, under noise that is mostly common to all channels. */
function simulate(seed, start = 0) {
  const random = new Random(seed);
  const info = infoOf(['Fz', 'Cz', 'Pz', 'Oz'], 25, start);
  return range(600).map((index) => {
    const target = index % 6 === 0;
    const common = range(25).map(() => 3 * random.normal());
    const values = PATTERN.flatMap((gain) =>
      range(25).map((t) => (target ? 3 * gain * p300(start + t / 32) : 0) + common[t] + random.normal()),
    );
    return { info, event: { time: index, target }, data: Float64Array.from(values), artefacts: [] };
  });
}

/** `change` maps the values of all channels at one time. */
function remix(input, change, channels = input[0].info.channels) {
  const info = infoOf(channels, 25);
  return input.map((epoch) => {
    const samples = range(25).map((t) => change(range(4).map((channel) => epoch.data[channel * 25 + t])));
    return {
      ...epoch,
      info,
      data: Float64Array.from(channels.flatMap((_, c) => samples.map((sample) => sample[c]))),
    };
  });
}

function expectClose(actual, expected, digits) {
  expect(actual).toHaveLength(expected.length);
  expected.forEach((value, index) => expect(actual[index]).toBeCloseTo(value, digits));
}

const epochs = simulate(1);
const filter = fitXdawn(epochs);

describe('fitXdawn', () => {
  it('agrees with pyRiemann', () => {
    const info = infoOf(['a', 'b', 'c', 'd'], 12);
    const { filters } = fitXdawn(
      golden.new.epochs.map((channels, index) => ({
        info,
        event: { time: index, target: golden.new.labels[index] === 1 },
        data: Float64Array.from(channels.flat()),
        artefacts: [],
      })),
    );
    golden.xdawnFilters.forEach((expected, component) => {
      const weights = row(filters, component);
      const scale = Math.sign(dot(weights, expected)) / Math.hypot(...weights);
      expectClose(
        weights.map((weight) => scale * weight),
        expected,
        6,
      );
    });
  });

  it.each(['average', 'least-squares'])('finds the pattern from the %s response', (response) => {
    const { filters, patterns } = fitXdawn(epochs, { response });
    expect(cosine(row(patterns, 0), PATTERN)).toBeGreaterThan(0.8);
    expect(Math.abs(cosine(row(filters, 0), [1, 1, 1, 1]))).toBeLessThan(0.1);
    expectClose(multiplyTransposed(filters, patterns).data, [1, 0, 0, 1], 9);
  });

  it('gives components of unit variance', async () => {
    const components = await apply(filter, epochs);
    for (const component of [0, 1]) {
      const values = components.flatMap(({ data }) => [
        ...data.subarray(25 * component, 25 * (component + 1)),
      ]);
      expect(variance(values)).toBeCloseTo(1, 3);
    }
  });

  it.each([0, -0.2])(
    'makes every response positive from 250 to 500 ms when epochs start at %d s',
    async (start) => {
      const input = simulate(2, start);
      const response = averageResponse(await apply(fitXdawn(input, { components: 4 }), input));
      const inWindow = (_, t) => start + t / 32 >= 0.25 && start + t / 32 <= 0.5;
      for (const component of range(4))
        expect(mean(row(response, component).filter(inWindow))).toBeGreaterThan(0);
    },
  );

  it('makes the largest deflection positive in epochs that miss that window', () => {
    const late = epochs.map((epoch) => ({ ...epoch, info: { ...epoch.info, start: 1 } }));
    expectClose(row(fitXdawn(late).filters, 0), [...row(filter.filters, 0)], 9);
  });

  it('gives the same components whatever the gains, polarities and order of the channels', async () => {
    const changed = remix(epochs, ([a, b, c, d]) => [-d * 1e4, c * 1e-6, -b, a * 1e-12]);
    const [actual] = await apply(fitXdawn(changed), changed);
    expectClose(actual.data, [...(await apply(filter, epochs))[0].data], 8);
  });

  it('works at deficient rank, and says when it gives fewer components', async () => {
    const notices = [];
    const rereferenced = remix(epochs, (sample) => sample.map((value) => Math.fround(value - mean(sample))));
    const deficient = fitXdawn(rereferenced, { components: 4, onNotice: ({ code }) => notices.push(code) });
    const threeOfThem = remix(rereferenced, (sample) => sample, ['Fz', 'Cz', 'Pz']);
    const [expected] = await apply(fitXdawn(threeOfThem, { components: 3 }), threeOfThem);
    expectClose((await apply(deficient, rereferenced))[0].data, [...expected.data], 4);
    expect(notices).toEqual(['assumption']);
  });

  it('gives a flat channel no weight, and minds no offset', () => {
    const widened = remix(epochs, (sample) => [...sample.map((value) => value + 1e7), 0.1], [
      'Fz',
      'Cz',
      'Pz',
      'Oz',
      'Off',
    ]);
    const weights = row(fitXdawn(widened).filters, 0);
    expect(Math.abs(weights[4])).toBe(0);
    expectClose(weights.map(Math.abs), [...row(filter.filters, 0), 0].map(Math.abs), 6);
  });

  it('leaves out damaged epochs, and says so', () => {
    const notices = [];
    const damaged = [
      { ...epochs[0], artefacts: ['gap'] },
      { ...epochs[0], data: epochs[0].data.map(() => NaN) },
    ];
    expect(fitXdawn([...damaged, ...epochs], { onNotice: ({ code }) => notices.push(code) })).toEqual(filter);
    expect(notices).toEqual(['rejected-epoch']);
  });

  it('refuses what it cannot fit', () => {
    const untimed = epochs.map((epoch) => ({ ...epoch, event: { ...epoch.event, time: 0 } }));
    const [renamed] = remix(epochs, (sample) => sample, ['a', 'b', 'c', 'd']);
    expect(() => fitXdawn([])).toThrow(failure('missing-labels'));
    expect(() => fitXdawn(epochs.slice(1, 6))).toThrow(failure('missing-labels'));
    expect(() => fitXdawn(epochs, { components: 0 })).toThrow(failure('invalid-option'));
    expect(() => fitXdawn(epochs, { response: 'median' })).toThrow(failure('invalid-option'));
    expect(() => fitXdawn(remix(epochs, () => [1, 2, 3, 4]))).toThrow(failure('invalid-data'));
    expect(() => fitXdawn(untimed, { response: 'least-squares' })).toThrow(failure('invalid-data'));
    expect(() => fitXdawn([...epochs, renamed])).toThrow(failure('channel-mismatch'));
    expect(() => fitXdawn([...epochs, ...simulate(1, -0.2)])).toThrow(failure('preparation-mismatch'));
  });
});

describe('the least-squares response', () => {
  const visual = (time) => 2 * Math.exp(-(((time - 0.3) / 0.08) ** 2));
  const worstError = ({ data }) => Math.max(...data.map((value, t) => Math.abs(value - p300(t / 32))));

  function overlapping(interval, everyFlash = visual) {
    const random = new Random(3);
    const info = infoOf(['Pz'], 25);
    const events = range(400).map((index) => ({ time: index * interval, target: random.uniform() < 0.2 }));
    const signal = (time) =>
      events.reduce(
        (total, event) =>
          total + everyFlash(time - event.time) + (event.target ? p300(time - event.time) : 0),
        0,
      );
    return random.shuffled(events).map((event) => {
      return {
        info,
        event,
        data: Float64Array.from(range(25), (t) => signal(event.time + t / 32)),
        artefacts: [],
      };
    });
  }

  it.each([
    { interval: 4 / 32, tolerance: 0.001 },
    { interval: 0.175, tolerance: 0.02 },
  ])('undoes the overlap of flashes $interval s apart', ({ interval, tolerance }) => {
    const input = overlapping(interval);
    expect(worstError(leastSquaresResponse(input))).toBeLessThan(tolerance);
    expect(worstError(averageResponse(input))).toBeGreaterThan(1);
  });

  it('needs no non-targets', () => {
    const targets = overlapping(4 / 32, () => 0).filter(({ event }) => event.target);
    expect(worstError(leastSquaresResponse(targets))).toBeLessThan(0.001);
  });
});

describe('xdawn', () => {
  const run = (scene) => new TestScheduler((actual, expected) => expect(actual).toEqual(expected)).run(scene);
  const difference = {
    channels: ['Cz', 'Pz'],
    filters: { rows: 1, columns: 2, data: Float64Array.of(1, -2) },
  };
  const epochOf = (channels, values) => ({
    info: infoOf(channels, 2),
    event: 'tone',
    data: Float64Array.from(values),
    artefacts: ['amplitude'],
  });
  const input = {
    a: epochOf(['Cz', 'Pz'], [5, 6, 1, 2]),
    b: epochOf(['EEG PZ', 'Oz', 'cz'], [1, 2, 9, 9, 5, 6]),
    c: epochOf(['Cz'], [5, 6]),
  };
  const output = { x: { ...epochOf(['xDAWN 1'], [3, 2]), info: { ...infoOf(['xDAWN 1'], 2), units: [''] } } };

  it('finds channels by name, keeps event and artefacts, and completes', () =>
    run(({ cold, expectObservable }) => {
      expectObservable(cold('aba|', input).pipe(xdawn(difference))).toBe('xxx|', output);
    }));

  it('passes errors on', () =>
    run(({ cold, expectObservable }) => {
      expectObservable(cold('a#', input).pipe(xdawn(difference))).toBe('x#', output);
    }));

  it('fails when a channel is missing', () =>
    run(({ cold, expectObservable }) => {
      expectObservable(cold('aca', input).pipe(xdawn(difference))).toBe(
        'x#',
        output,
        failure('channel-mismatch'),
      );
    }));

  it('lets go of its source', () =>
    run(({ cold, expectObservable, expectSubscriptions }) => {
      const source$ = cold('a-a-a', input);
      expectObservable(source$.pipe(xdawn(difference)), '^--!').toBe('x-x', output);
      expectSubscriptions(source$.subscriptions).toBe('^--!');
    }));

  it('shares one description among its epochs', async () => {
    const [first, second] = await apply(filter, epochs);
    expect(second.info).toBe(first.info);
  });
});

import { matrix, tabulate } from '@bsm/numerics';
import { parseHTML } from 'linkedom';
import { describe, expect, it } from 'vitest';
import { accuracyCurves, matchProbabilities, responseBands, scalpMaps } from '../src/plots';
import { electrodePosition } from '../src/plots/electrodes';
import { scalpField } from '../src/plots/scalp-field';

const frame = { document: parseHTML('<!doctype html><html></html>').document, width: 800 };
const chartsOf = (figure) => [...figure.querySelectorAll('svg[role=img]')];
const namesOf = (figure) => chartsOf(figure).map((chart) => chart.getAttribute('aria-label'));
const marks = (chart, mark, tag) => [...chart.querySelectorAll(`[data-mark="${mark}"] ${tag}`)];
const numbers = (elements, attribute) => elements.map((element) => Number(element.getAttribute(attribute)));

describe('electrode positions', () => {
  it('follow the 10-20 proportions', () => {
    const expected = { Cz: [0, 0], Fz: [0, 0.4], Oz: [0, -0.8], C3: [-0.4, 0], T8: [0.8, 0], Iz: [0, -1] };
    for (const [name, position] of Object.entries(expected))
      position.forEach((value, axis) => expect(electrodePosition(name)[axis]).toBeCloseTo(value));
    const [x, y] = electrodePosition('Fp1');
    expect((Math.atan2(x, y) * 180) / Math.PI).toBeCloseTo(-18);
  });

  it('are mirrored left to right and front to back', () => {
    const [x, y] = electrodePosition('AF7');
    expect(electrodePosition('PO8')[0]).toBeCloseTo(-x);
    expect(electrodePosition('PO8')[1]).toBeCloseTo(-y);
  });

  it('accept names as files write them, and no others', () => {
    expect(electrodePosition('EEG T5-REF')).toEqual(electrodePosition('P7'));
    for (const name of ['E1', 'EOG', 'C11', 'Fp5', '']) expect(electrodePosition(name)).toBeUndefined();
  });
});

it('interpolates through the electrodes and fades away from them', () => {
  const positions = ['Cz', 'Pz', 'P3', 'P4'].map(electrodePosition);
  const values = [1, -0.5, 0.2, 0];
  const field = scalpField(positions, values);
  positions.forEach(([x, y], index) => expect(field(x, y)).toBeCloseTo(values[index], 1));
  expect(Math.abs(field(0, 1))).toBeLessThan(0.1);
});

describe('scalpMaps', () => {
  const weights = matrix(2, 4, Float64Array.of(1, -4, 2, 0, 0, 0, 0, 0));

  it('draws a head for each component, and names the channels left off', () => {
    const figure = scalpMaps({ channels: ['Fz', 'Cz', 'Pz', 'EOG'], weights, name: 'Pattern' }, frame);
    expect(namesOf(figure)).toEqual([
      expect.stringMatching(/^Pattern 1.*Cz$/),
      expect.stringMatching(/^Pattern 2/),
    ]);
    expect(marks(chartsOf(figure)[0], 'dot', 'circle')).toHaveLength(3);
    expect(figure.textContent).toContain('Not on the map: EOG');
    expect(figure.outerHTML).not.toContain('NaN');
  });

  it('falls back on bars', () => {
    const [chart] = chartsOf(
      scalpMaps({ channels: ['E1', 'E2', 'E3', 'E4'], weights, name: 'Filter' }, frame),
    );
    const widths = numbers(marks(chart, 'bar', 'rect'), 'width');
    [1, 4, 2, 0].forEach((size, index) => expect(widths[index] / widths[0]).toBeCloseTo(size));
  });
});

it('draws both responses with their bands for each component', () => {
  const band = (height) => {
    const curve = (offset) => tabulate(6, 25, (_, sample) => (sample === 12 ? height : 0) + offset);
    return { mean: curve(0), lower: curve(-1), upper: curve(1) };
  };
  const figure = responseBands(
    { responses: { target: band(3), nonTarget: band(0) }, rate: 32, start: -0.1 },
    frame,
  );
  expect(namesOf(figure)).toHaveLength(4);
  expect(namesOf(figure)[0]).toContain('275 ms');
  expect(['area', 'line'].map((mark) => marks(chartsOf(figure)[0], mark, 'path').length)).toEqual([2, 2]);
});

describe('matchProbabilities', () => {
  const matchesOf = (count) =>
    Array.from({ length: count }, (_, index) => ({
      id: `<i>${index}`,
      probability: (index + 1) / count,
      byChain: [0.1, 0.5, 0.9],
    }));

  it('ranks the sources, shows each chain, and keeps names as text', () => {
    const figure = matchProbabilities(matchesOf(2), frame);
    const [chart] = chartsOf(figure);
    const [first, second] = numbers(marks(chart, 'bar', 'rect'), 'width');
    expect(first / second).toBeCloseTo(2);
    expect(marks(chart, 'y-axis tick label', 'text').map((label) => label.textContent)).toEqual([
      '<i>1',
      '<i>0',
    ]);
    expect(marks(chart, 'dot', 'circle')).toHaveLength(6);
    expect(figure.querySelector('i')).toBeNull();
  });

  it('stays about a screen high from no source to 500', () => {
    expect(matchProbabilities([], frame).textContent).toContain('no source');
    for (const count of [1, 30, 500]) {
      const charts = chartsOf(matchProbabilities(matchesOf(count), frame));
      expect(numbers(charts, 'height').reduce((a, b) => a + b)).toBeLessThan(800);
      expect(charts.flatMap((chart) => marks(chart, 'dot', 'circle')).length).toBeGreaterThanOrEqual(
        3 * count,
      );
    }
  });
});

describe('accuracyCurves', () => {
  const points = [1, 2].map((sequences) => ({ sequences, accuracy: 0.4 * sequences, standardError: 0.05 }));
  const curves = [
    { name: 'one', points },
    { name: 'other', points: [{ sequences: 1, accuracy: 0.1, standardError: null }] },
  ];

  it('describes each curve, with a band only where there is an error', () => {
    const figure = accuracyCurves({ curves }, frame);
    expect(namesOf(figure)[0]).toContain('one: 40% at 1 to 80% at 2; other: 10% at 1');
    expect(marks(figure, 'area', 'path')).toHaveLength(1);
    expect(figure.outerHTML).not.toContain('NaN');
  });
});

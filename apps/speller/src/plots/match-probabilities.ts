import type { Match } from '@bsm/bsm-model';
import * as Plot from '@observablehq/plot';
import {
  COLOURS,
  chart,
  figure,
  legend,
  note,
  percent,
  shortened,
  swatchArea,
  swatchDot,
  type Frame,
} from './figure';

const MOST_NAMED = 30;
/** With more sources than that, this many are named above a chart of all by rank. */
const LEADERS = 10;
const BAR = { fill: COLOURS[0], fillOpacity: 0.6 };
const CHAIN = { r: 2.5, stroke: 'currentColor', strokeWidth: 1.1 };

/** The probability that each source matches the user, likeliest first, with each chain's own estimate. */
export function matchProbabilities(matches: readonly Match[], frame: Frame): HTMLElement {
  if (matches.length === 0) return figure(frame, note(frame, 'This model borrows from no source.'));
  const ranked = [...matches].sort((a, b) => b.probability - a.probability);
  const key = legend(frame, [
    { label: 'Overall', swatch: swatchArea(BAR) },
    ...(ranked.some(({ byChain }) => byChain.length > 0)
      ? [{ label: 'Each chain', swatch: swatchDot(CHAIN) }]
      : []),
  ]);
  if (ranked.length <= MOST_NAMED) return figure(frame, key, namedBars(ranked, frame));
  return figure(
    frame,
    key,
    note(frame, `The likeliest ${LEADERS} of ${ranked.length} sources`),
    namedBars(ranked.slice(0, LEADERS), frame),
    rankedBars(ranked, frame),
  );
}

function namedBars(ranked: readonly Match[], { document, width }: Frame): Element {
  const labels = ranked.map(({ id }) => shortened(id, width < 500 ? 15 : 27));
  const rank = (_: Match, index: number): number => index;
  const chains = Math.max(...ranked.map(({ byChain }) => byChain.length));
  // Chains that agree would hide one another, so each has its own height within the bar.
  const chainDots = Array.from({ length: chains }, (_, chain) =>
    Plot.dot(ranked, {
      ...CHAIN,
      x: ({ byChain }: Match) => byChain[chain],
      y: rank,
      dy: chains > 1 ? 11 * (chain / (chains - 1) - 0.5) : 0,
    }),
  );
  const leaders = ranked.slice(0, 3).map(({ id, probability }) => `${id} ${percent(probability)}`);
  return chart(`Match probability by source, led by ${leaders.join(', ')}`, {
    document,
    width,
    height: 46 + 24 * ranked.length,
    marginTop: 4,
    marginBottom: 42,
    marginLeft: 16 + 7 * Math.max(...labels.map((label) => label.length)),
    marginRight: 52,
    x: {
      domain: [0, 1],
      ticks: 5,
      tickFormat: percent,
      grid: true,
      label: 'Match probability',
      labelAnchor: 'center',
      labelArrow: 'none',
    },
    y: {
      type: 'band',
      tickFormat: (index: number) => labels[index],
      tickSize: 0,
      tickPadding: 8,
      label: null,
      padding: 0.25,
    },
    marks: [
      Plot.barX(ranked, { ...BAR, x: 'probability', y: rank }),
      Plot.ruleX([0], { strokeOpacity: 0.5 }),
      chainDots,
      Plot.text(ranked, {
        y: rank,
        text: ({ probability }: Match) => percent(probability),
        frameAnchor: 'right',
        dx: 46,
      }),
    ],
  });
}

function rankedBars(ranked: readonly Match[], { document, width }: Frame): Element {
  const steps = ranked.flatMap(({ probability }, index) => [
    { rank: index + 0.5, probability },
    { rank: index + 1.5, probability },
  ]);
  const estimates = ranked.flatMap(({ byChain }, index) =>
    byChain.map((probability) => [index + 1, probability]),
  );
  const likely = ranked.filter(({ probability }) => probability > 0.5).length;
  return chart(`Match probability of all ${ranked.length} sources by rank; ${likely} are above 50%`, {
    document,
    width,
    height: 210,
    marginTop: 26,
    marginBottom: 42,
    marginLeft: 46,
    marginRight: 52,
    x: {
      label: `All ${ranked.length} sources, by rank`,
      labelAnchor: 'center',
      labelArrow: 'none',
      tickFormat: 'd',
    },
    y: {
      domain: [0, 1],
      ticks: 4,
      tickFormat: percent,
      grid: true,
      label: 'Match probability',
      labelArrow: 'none',
    },
    marks: [
      Plot.areaY(steps, { ...BAR, x: 'rank', y1: 0, y2: 'probability' }),
      Plot.dot(estimates, { ...CHAIN, r: 1.2, strokeWidth: 0.7, strokeOpacity: 0.6 }),
    ],
  });
}

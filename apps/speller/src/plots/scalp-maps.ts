import { argMax, row, type Matrix } from '@bsm/numerics';
import * as Plot from '@observablehq/plot';
import { electrodePosition, type Position } from './electrodes';
import { chart, figure, legend, note, panelWidth, panels, shortened, swatchArea, type Frame } from './figure';
import { scalpField } from './scalp-field';

export interface ScalpData {
  readonly channels: readonly string[];
  /** Components x channels. */
  readonly weights: Matrix;
  /** What a row is, such as `Pattern` or `Filter`. */
  readonly name: string;
  /** How many of the leading components to show; 4 by default. */
  readonly components?: number;
  /** A title for each row, in place of its name and number. */
  readonly titles?: readonly string[];
}

/** Weights are divided by the largest in their component. */
interface Reading {
  readonly channel: string;
  readonly weight: number;
}

const NEGATIVE = '#4393c3';
const POSITIVE = '#dd6a4f';
/** The map is an opaque disc, so what is drawn on it has a fixed colour. */
const NEUTRAL = '#f7f7f7';
const INK = '#1a1a1a';
const LEVELS = Array.from({ length: 14 }, (_, level) => (level - 6.5) / 7);
const LEAST_PLACED = 3;
const MOST_LABELLED = 21;
const MOST_MAP_WIDTH = 250;
const SCALP_RADIUS = 1.04;

/** One map of the head for each component, or bars by channel where the names are not 10-10 positions. */
export function scalpMaps(
  { channels, weights, name, components = 4, titles }: ScalpData,
  frame: Frame,
): HTMLElement {
  const unplaced = channels.filter((channel) => !electrodePosition(channel));
  const isMap = channels.length - unplaced.length >= Math.max(LEAST_PLACED, channels.length / 2);
  const count = Math.min(components, weights.rows);
  const width = isMap
    ? Math.min(panelWidth(frame, count, 170), MOST_MAP_WIDTH)
    : panelWidth(frame, count, 200);

  const entries = Array.from({ length: count }, (_, component) => {
    const values = row(weights, component);
    const strongest = argMax(values.map(Math.abs));
    const scale = Math.abs(values[strongest]) || 1;
    const readings = channels.map((channel, index) => ({ channel, weight: values[index] / scale }));
    const title = titles?.[component] ?? `${name} ${component + 1}`;
    const description = `${title}: the weight of each channel, largest at ${channels[strongest]}`;
    const drawing = isMap ? headMap(readings, width) : channelBars(readings);
    return { title, chart: chart(description, { document: frame.document, width, ...drawing }) };
  });

  const key = legend(frame, [
    { label: 'Positive', swatch: swatchArea({ fill: POSITIVE }) },
    { label: 'Negative', swatch: swatchArea({ fill: NEGATIVE }) },
  ]);
  const remarks = [
    'Each is scaled to its largest weight.',
    isMap ? 'The head is seen from above, nose up.' : 'The channel names give no places on the head.',
    ...(isMap && unplaced.length > 0 ? [`Not on the map: ${unplaced.join(', ')}.`] : []),
  ];
  key.append(note(frame, remarks.join(' ')));
  return figure(frame, panels(frame, entries), key);
}

function headMap(readings: readonly Reading[], width: number): Plot.PlotOptions {
  const placed = readings.flatMap((reading) => {
    const position = electrodePosition(reading.channel);
    return position ? [{ ...reading, position, x: position[0], y: position[1] }] : [];
  });
  const field = scalpField(
    placed.map(({ position }) => position),
    placed.map(({ weight }) => weight),
  );
  const scalp = arc([0, 0], SCALP_RADIUS, SCALP_RADIUS);
  const outlines: Position[][] = [
    [
      [-0.14, 1.03],
      [0, 1.2],
      [0.14, 1.03],
    ],
    arc([SCALP_RADIUS - 0.01, 0], 0.1, 0.2, 0, Math.PI),
    arc([0.01 - SCALP_RADIUS, 0], 0.1, 0.2, Math.PI, 2 * Math.PI),
    scalp,
  ];
  const bounds = { x1: -1.1, x2: 1.1, y1: -1.1, y2: 1.1 };
  return {
    height: width,
    margin: 0,
    x: { domain: [-1.18, 1.18], axis: null },
    y: { domain: [-1.12, 1.24], axis: null },
    // A band takes the colour of its lower level, which lies half a step below its middle.
    color: {
      type: 'linear',
      domain: [-1, 0, 1].map((middle) => middle - 1 / 14),
      range: [NEGATIVE, NEUTRAL, POSITIVE],
      clamp: true,
    },
    marks: [
      Plot.contour({
        ...bounds,
        fill: field,
        thresholds: [-10, ...LEVELS],
        pixelSize: 4,
        clip: { type: 'Polygon', coordinates: [scalp.map((point) => [...point])] },
      }),
      outlines.map((points) => Plot.line(points, { strokeWidth: 1.5 })),
      Plot.dot(placed, { x: 'x', y: 'y', r: 1.8, fill: INK }),
      placed.length <= MOST_LABELLED
        ? Plot.text(placed, {
            x: 'x',
            y: 'y',
            text: ({ channel }: Reading) => label(channel),
            dy: -8,
            fontSize: 10,
            fill: INK,
          })
        : null,
    ],
  };
}

function label(channel: string): string {
  return channel.replace(/^eeg[\s_:-]+|(-ref|-le|\.+)$/gi, '');
}

/** Clockwise from the top. */
function arc(
  [x, y]: Position,
  halfWidth: number,
  halfHeight: number,
  from = 0,
  to = 2 * Math.PI,
): Position[] {
  const steps = 60;
  return Array.from({ length: steps + 1 }, (_, step) => {
    const angle = from + ((to - from) * step) / steps;
    return [x + halfWidth * Math.sin(angle), y + halfHeight * Math.cos(angle)];
  });
}

function channelBars(readings: readonly Reading[]): Plot.PlotOptions {
  const labels = readings.map(({ channel }) => shortened(channel, 13));
  return {
    height: 32 + readings.length * (readings.length > 24 ? 13 : 19),
    marginTop: 6,
    marginBottom: 26,
    marginLeft: 14 + 7 * Math.max(...labels.map((text) => text.length)),
    marginRight: 10,
    x: { domain: [-1, 1], ticks: [-1, 0, 1], tickFormat: 'd', grid: true, label: null },
    y: { type: 'band', tickFormat: (index: number) => labels[index], tickSize: 0, label: null },
    marks: [
      Plot.barX(readings, {
        x: 'weight',
        y: (_, index) => index,
        fill: ({ weight }: Reading) => (weight < 0 ? NEGATIVE : POSITIVE),
      }),
      Plot.ruleX([0], { strokeOpacity: 0.6 }),
    ],
  };
}

import type { Findings } from '@bsm/bsm-model';
import type { Hertz, Seconds } from '@bsm/core';
import { argMax, row } from '@bsm/numerics';
import * as Plot from '@observablehq/plot';
import {
  COLOURS,
  chart,
  figure,
  legend,
  panelWidth,
  panels,
  swatchArea,
  swatchLine,
  type Frame,
} from './figure';

export interface ResponseData {
  readonly responses: Findings['responses'];
  readonly rate: Hertz;
  /** The time of the first sample after the flash; 0 by default. */
  readonly start?: Seconds;
  /** How many of the leading components to show; 4 by default. */
  readonly components?: number;
  /** A title for each row, in place of its component number. */
  readonly titles?: readonly string[];
  /** Small, with no legend or titles, for one of many. */
  readonly compact?: boolean;
}

const CLASSES = [
  { field: 'nonTarget', label: 'Non-target', colour: COLOURS[0], strokeDasharray: '5 3' },
  { field: 'target', label: 'Target', colour: COLOURS[1], strokeDasharray: undefined },
] as const;
const BAND_OPACITY = 0.22;

/** The responses to target and non-target flashes with their 95% bands, one panel for each component. */
export function responseBands(data: ResponseData, frame: Frame): HTMLElement {
  const { responses, components = 4, titles, compact = false } = data;
  const count = Math.min(components, responses.target.mean.rows);
  const width = panelWidth(frame, count, compact ? 160 : 300);
  const entries = Array.from({ length: count }, (_, component) => {
    const title = titles?.[component] ?? `Component ${component + 1}`;
    return {
      title: compact ? undefined : title,
      chart: responseChart(data, component, title, { ...frame, width }),
    };
  });
  const key = [...CLASSES].reverse().map(({ label, colour, strokeDasharray }) => ({
    label: `${label}, with 95% band`,
    swatch: [
      swatchArea({ fill: colour, fillOpacity: BAND_OPACITY }),
      swatchLine({ stroke: colour, strokeDasharray }),
    ],
  }));
  return figure(frame, ...(compact ? [] : [legend(frame, key)]), panels(frame, entries));
}

function responseChart(
  { responses, rate, start = 0, compact }: ResponseData,
  component: number,
  title: string,
  { document, width }: Frame,
): Element {
  const target = row(responses.target.mean, component);
  const nonTarget = row(responses.nonTarget.mean, component);
  const milliseconds = Array.from(target, (_, sample) => 1000 * (start + sample / rate));
  const peak = milliseconds[argMax(target.map((value, sample) => Math.abs(value - nonTarget[sample])))];
  const bands = CLASSES.map(({ field, colour }) =>
    Plot.areaY(milliseconds, {
      x: milliseconds,
      y1: row(responses[field].lower, component),
      y2: row(responses[field].upper, component),
      curve: 'monotone-x',
      fill: colour,
      fillOpacity: BAND_OPACITY,
    }),
  );
  const means = CLASSES.map(({ field, colour, strokeDasharray }) =>
    Plot.line(milliseconds, {
      x: milliseconds,
      y: row(responses[field].mean, component),
      curve: 'monotone-x',
      stroke: colour,
      strokeWidth: compact ? 1.5 : 2,
      strokeDasharray,
    }),
  );
  return chart(`${title}: target and non-target responses, which differ most at ${Math.round(peak)} ms`, {
    document,
    width,
    height: compact ? 130 : Math.min(260, Math.round(0.6 * width)),
    marginTop: compact ? 8 : 24,
    marginBottom: compact ? 22 : 40,
    marginLeft: 42,
    marginRight: 10,
    x: {
      label: compact ? null : 'Time after the flash (ms)',
      labelAnchor: 'center',
      labelArrow: 'none',
      ticks: compact ? 3 : 5,
    },
    y: {
      label: compact ? null : 'Amplitude',
      labelArrow: 'none',
      grid: true,
      nice: true,
      ticks: compact ? 3 : 5,
    },
    marks: [Plot.ruleY([0], { strokeOpacity: 0.4 }), bands, means],
  });
}

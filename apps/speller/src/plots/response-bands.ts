import type { Band } from '@bsm/bsm-model';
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
  readonly responses: { readonly target: Band; readonly nonTarget?: Band };
  readonly rate: Hertz;
  /** The time of the first sample after the flash; 0 by default. */
  readonly start?: Seconds;
  /** How many of the leading components to show; 4 by default. */
  readonly components?: number;
  /** A title for each row, in place of its component number. */
  readonly titles?: readonly string[];
  /** The amplitudes that the vertical axis spans; by default, those of each panel's bands. */
  readonly range?: readonly [number, number];
  /** Small, with no legend or titles, for one of many. */
  readonly compact?: boolean;
}

const TARGET = { label: 'Target', colour: COLOURS[1], strokeDasharray: undefined };
const NON_TARGET = { label: 'Non-target', colour: COLOURS[0], strokeDasharray: '5 3' };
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
  return figure(frame, ...(compact ? [] : [responseLegend(frame)]), panels(frame, entries));
}

/** One legend for many compact plots. */
export function responseLegend(frame: Frame): HTMLElement {
  const key = [TARGET, NON_TARGET].map(({ label, colour, strokeDasharray }) => ({
    label: `${label}, with 95% band`,
    swatch: [
      swatchArea({ fill: colour, fillOpacity: BAND_OPACITY }),
      swatchLine({ stroke: colour, strokeDasharray }),
    ],
  }));
  return legend(frame, key);
}

function responseChart(
  { responses: { target, nonTarget }, rate, start = 0, range, compact }: ResponseData,
  component: number,
  title: string,
  { document, width }: Frame,
): Element {
  const baseline = nonTarget && row(nonTarget.mean, component);
  const contrast = row(target.mean, component).map((value, sample) =>
    Math.abs(value - (baseline?.[sample] ?? 0)),
  );
  const milliseconds = Array.from(contrast, (_, sample) => 1000 * (start + sample / rate));
  const curves = [...(nonTarget ? [{ ...NON_TARGET, ...nonTarget }] : []), { ...TARGET, ...target }];
  const along = { x: milliseconds, curve: 'monotone-x' } as const;
  const bands = curves.map(({ lower, upper, colour }) =>
    Plot.areaY(milliseconds, {
      ...along,
      y1: row(lower, component),
      y2: row(upper, component),
      fill: colour,
      fillOpacity: BAND_OPACITY,
    }),
  );
  const means = curves.map(({ mean, colour, strokeDasharray }) =>
    Plot.line(milliseconds, {
      ...along,
      y: row(mean, component),
      stroke: colour,
      strokeWidth: compact ? 1.5 : 2,
      strokeDasharray,
    }),
  );
  const peak = Math.round(milliseconds[argMax(contrast)]);
  return chart(`${title}: the response to targets over time, which stands out most at ${peak} ms`, {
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
      domain: range,
      label: compact ? null : 'Amplitude',
      labelArrow: 'none',
      grid: true,
      nice: range === undefined,
      ticks: compact ? 3 : 5,
      tickFormat: shortNumber,
    },
    marks: [Plot.ruleY([0], { strokeOpacity: 0.4 }), bands, means],
  });
}

/** A tick label that fits its margin whether the signal is in volts or in raw counts. */
function shortNumber(value: number): string {
  const size = Math.abs(value);
  const isPlain = size === 0 || (size >= 0.01 && size < 10_000);
  return (
    isPlain ? `${Number(value.toPrecision(3))}` : value.toExponential(1).replace(/\.0|\+/g, '')
  ).replace(/^-/, '−');
}

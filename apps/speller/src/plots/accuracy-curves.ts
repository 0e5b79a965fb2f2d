import * as Plot from '@observablehq/plot';
import {
  COLOURS,
  chart,
  figure,
  legend,
  note,
  percent,
  swatchArea,
  swatchDot,
  swatchLine,
  type Frame,
} from './figure';

interface Point {
  readonly sequences: number;
  /** From 0 to 1. */
  readonly accuracy: number;
  readonly standardError?: number | null;
}

export interface AccuracyCurve {
  readonly name: string;
  readonly points: readonly Point[];
}

export interface AccuracyData {
  /** A curve's colour and symbol follow from its position, so keep one order across plots. */
  readonly curves: readonly AccuracyCurve[];
  /** What the horizontal axis counts; `Sequences` by default. */
  readonly counted?: string;
  /** Small, with no legend or axis titles, for one of many. */
  readonly compact?: boolean;
}

const SYMBOLS = ['circle', 'square', 'triangle', 'diamond', 'cross', 'star', 'wye'] as const;
/** In pixels. */
const TICK_SPACING = 30;
const BAND_OPACITY = 0.14;

/** The share of characters right against the number of sequences, with a band of one standard error each way. */
export function accuracyCurves(
  { curves, counted = 'Sequences', compact = false }: AccuracyData,
  frame: Frame,
): HTMLElement {
  const { document, width } = frame;
  const covers = curves.map((curve, index) => curves.slice(0, index).find((other) => coincide(curve, other)));
  const styled = curves
    .map(({ points }, index) => ({
      points,
      ...styleOf(index),
      uncertain: points.filter(({ standardError }) => standardError),
    }))
    .filter((_, index) => !covers[index]);
  const place = { x: 'sequences', y: 'accuracy', sort: 'sequences' };
  const band = { x: 'sequences', sort: 'sequences', y1: bound(-1), y2: bound(1) };
  // The first curve is drawn last, on top.
  const layers = [...styled].reverse();
  const svg = chart(description(curves, counted), {
    document,
    width,
    height: compact ? 150 : Math.min(400, Math.max(240, Math.round(0.5 * width))),
    marginTop: compact ? 8 : 28,
    marginBottom: compact ? 22 : 42,
    marginLeft: 44,
    marginRight: 10,
    x: {
      ...sequenceTicks(curves, width),
      inset: 8,
      label: compact ? null : counted,
      labelAnchor: 'center',
      labelArrow: 'none',
    },
    y: {
      domain: [0, 1],
      ticks: compact ? 2 : 5,
      tickFormat: percent,
      grid: true,
      label: compact ? null : 'Characters right',
      labelArrow: 'none',
    },
    marks: [
      Plot.ruleY([0], { strokeOpacity: 0.4 }),
      layers.map(({ uncertain, colour }) =>
        uncertain.length === 1
          ? Plot.ruleX(uncertain, { ...band, stroke: colour, strokeWidth: 14, strokeOpacity: BAND_OPACITY })
          : Plot.areaY(uncertain, { ...band, fill: colour, fillOpacity: BAND_OPACITY }),
      ),
      layers.map(({ points, colour, symbol }) => [
        Plot.line(points, { ...place, stroke: colour, strokeWidth: compact ? 1.2 : 2 }),
        Plot.dot(points, { ...place, fill: colour, symbol, r: compact ? 2 : 3.6 }),
      ]),
    ],
  });
  if (compact) return figure(frame, svg);

  const key = keyOf(curves.map(({ name }) => name));
  if (styled.some(({ uncertain }) => uncertain.length > 0))
    key.push({
      label: '± 1 standard error',
      swatch: swatchArea({ fill: 'currentColor', fillOpacity: BAND_OPACITY }),
    });
  const remarks = covers.flatMap((cover, index) =>
    cover ? [note(frame, `The curve of ${curves[index].name} is the same as that of ${cover.name}.`)] : [],
  );
  return figure(frame, legend(frame, key), svg, ...remarks);
}

/** One legend for many compact plots of the same curves. */
export function accuracyLegend(names: readonly string[], frame: Frame): HTMLElement {
  return legend(frame, keyOf(names));
}

function coincide({ points }: AccuracyCurve, { points: others }: AccuracyCurve): boolean {
  const isShared = ({ sequences, accuracy }: Point, index: number): boolean =>
    sequences === others[index].sequences && accuracy === others[index].accuracy;
  return points.length === others.length && points.every(isShared);
}

function styleOf(index: number): { colour: string; symbol: Plot.SymbolName } {
  return { colour: COLOURS[index % COLOURS.length], symbol: SYMBOLS[index % SYMBOLS.length] };
}

function keyOf(names: readonly string[]): { label: string; swatch: Plot.Markish }[] {
  return names.map((label, index) => {
    const { colour, symbol } = styleOf(index);
    return { label, swatch: [swatchLine({ stroke: colour }), swatchDot({ fill: colour, symbol, r: 3.6 })] };
  });
}

function bound(side: number): (point: Point) => number {
  return ({ accuracy, standardError }) => Math.min(1, Math.max(0, accuracy + side * (standardError ?? 0)));
}

/** Ticks at counts that were tried, thinned to fit. */
function sequenceTicks(curves: readonly AccuracyCurve[], width: number): Plot.ScaleOptions {
  const counts = [...new Set(curves.flatMap(({ points }) => points.map(({ sequences }) => sequences)))];
  counts.sort((a, b) => a - b);
  const last = counts[counts.length - 1];
  const leastStep = ((last - counts[0]) * TICK_SPACING) / width;
  const ticks: number[] = [];
  for (const count of counts) {
    const hasRoom = count - (ticks.at(-1) ?? -Infinity) >= leastStep && last - count >= leastStep;
    if (hasRoom || count === last) ticks.push(count);
  }
  return { type: 'linear', ticks, tickFormat: (count: number) => `${count}` };
}

function description(curves: readonly AccuracyCurve[], counted: string): string {
  const ranges = curves.map(({ name, points }) => {
    const ends = [...new Set([points.at(0), points.at(-1)])].filter((point) => point !== undefined);
    return `${name}: ${ends.map(({ accuracy, sequences }) => `${percent(accuracy)} at ${sequences}`).join(' to ')}`;
  });
  return `Characters right against ${counted.toLowerCase()}. ${ranges.join('; ')}`;
}

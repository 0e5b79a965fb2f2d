import * as Plot from '@observablehq/plot';

/** Where a plot is drawn: a browser's document or a stand-in for one, and the width to fill, in pixels. */
export interface Frame {
  readonly document: Document;
  readonly width: number;
}

/** After Okabe and Ito's colour-blind-safe set, in tones that show on both white and near-black. */
export const COLOURS = ['#1f7fcb', '#d55e00', '#009e73', '#c8649b', '#c98a00', '#858585', '#3fa9dc'] as const;

const GAP = 16;

/** One chart, which assistive technology reads as a single image called `name`. */
export function chart(name: string, options: Plot.PlotOptions): Element {
  const svg = Plot.plot(options);
  svg.setAttribute('font-size', '12');
  svg.setAttribute('overflow', 'visible');
  for (const part of svg.querySelectorAll('[aria-label]')) {
    part.setAttribute('data-mark', part.getAttribute('aria-label') ?? '');
    part.removeAttribute('aria-label');
  }
  svg.setAttribute('role', 'img');
  svg.setAttribute('aria-label', name);
  return svg;
}

export function element(
  document: Document,
  tag: string,
  style: string,
  ...children: (Node | string)[]
): HTMLElement {
  const made = document.createElement(tag);
  made.setAttribute('style', style);
  made.append(...children);
  return made;
}

export function figure({ document }: Frame, ...children: Node[]): HTMLElement {
  return element(
    document,
    'figure',
    'margin: 0; display: grid; gap: 8px; font: 13px system-ui, sans-serif',
    ...children,
  );
}

export function note({ document }: Frame, text: string): HTMLElement {
  return element(document, 'div', 'opacity: 0.8', text);
}

/** The width of each of `count` panels that fill rows of the frame, none narrower than `least` unless the frame is. */
export function panelWidth({ width }: Frame, count: number, least: number): number {
  const fitting = Math.max(1, Math.floor((width + GAP) / (least + GAP)));
  const columns = Math.ceil(count / Math.ceil(count / fitting));
  return Math.floor((width + GAP) / columns) - GAP;
}

/** Charts side by side, each under its title. */
export function panels(
  { document }: Frame,
  entries: readonly { title?: string; chart: Element }[],
): HTMLElement {
  const cells = entries.map(({ title, chart }) => {
    const heading = title ? [element(document, 'div', 'font-weight: 600; text-align: center', title)] : [];
    return element(document, 'div', 'min-width: 0', ...heading, chart);
  });
  return element(
    document,
    'div',
    `display: flex; flex-wrap: wrap; justify-content: space-around; gap: ${GAP}px`,
    ...cells,
  );
}

/** A swatch is drawn with the chart's own marks, on a canvas from 0 to 1 each way. */
export function legend(
  { document }: Frame,
  entries: readonly { label: string; swatch: Plot.Markish }[],
): HTMLElement {
  const unit = { domain: [0, 1], axis: null };
  const items = entries.map(({ label, swatch }) => {
    const svg = Plot.plot({ document, width: 26, height: 14, margin: 1, x: unit, y: unit, marks: [swatch] });
    for (const part of svg.querySelectorAll('[aria-label]')) part.removeAttribute('aria-label');
    svg.setAttribute('aria-hidden', 'true');
    return element(document, 'span', 'display: inline-flex; align-items: center; gap: 6px', svg, label);
  });
  return element(document, 'div', 'display: flex; flex-wrap: wrap; gap: 4px 18px; font-size: 13px', ...items);
}

export function swatchLine(options: Plot.RuleYOptions): Plot.Markish {
  return Plot.ruleY([0.5], { strokeWidth: 2, ...options });
}

export function swatchDot(options: Plot.DotOptions): Plot.Markish {
  return Plot.dot([[0.5, 0.5]], options);
}

export function swatchArea(options: Plot.RectOptions): Plot.Markish {
  return Plot.rect([0], { x1: 0, x2: 1, y1: 0, y2: 1, ...options });
}

export function percent(share: number): string {
  return `${Math.round(100 * share)}%`;
}

/** Shortens a name in the middle, since names from files tend to differ at the end. */
export function shortened(name: string, most: number): string {
  const characters = [...name];
  if (characters.length <= most) return name;
  const half = Math.floor((most - 1) / 2);
  return `${characters.slice(0, half).join('')}…${characters.slice(-half).join('')}`;
}

import { writeFileAtomically } from '@bsm/recordings/node';
import type { Frame } from '@bsm/speller/plots';
import { parseHTML } from 'linkedom';
import { version } from '../../package.json';
import { CONTENT_WIDTH, GRID_GAP, STYLE } from './style';

/** A string always becomes text, never markup. */
export type Content = Node | string | undefined | readonly Content[];

export interface Cell {
  readonly title: string;
  readonly detail?: string;
  readonly draw: (frame: Frame) => Content;
}

const SKELETON = `<!doctype html><html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
</head><body></body></html>`;

/** A report under construction: one static page that needs no script and no other file. */
export class Page {
  private readonly document = parseHTML(SKELETON).document;
  private readonly main = this.element('main');
  /** For a plot that fills a section. */
  readonly frame: Frame = { document: this.document, width: CONTENT_WIDTH };

  /** The serialiser does not escape a title element, so `kind` must not hold anybody's name; `subject` may. */
  constructor(
    kind: 'Evaluation' | 'Calibration' | 'Study',
    subject: string,
    facts: Readonly<Record<string, string>>,
  ) {
    const entries = Object.entries(facts).map(([name, value]) =>
      this.element('div', this.element('dt', name), this.element('dd', value)),
    );
    this.main.append(
      this.element('header', this.element('h1', `${kind}: ${subject}`), this.element('dl', entries)),
    );
    this.document.head.append(this.element('title', `${kind} report`), this.element('style', STYLE));
    const footer = this.element('footer', `Made by bsm ${version}. Research software, not a medical device.`);
    this.document.body.append(this.main);
    this.main.append(footer);
  }

  section(title: string, explanation: string, ...content: Content[]): void {
    const section = this.element(
      'section',
      this.element('h2', title),
      this.element('p', explanation),
      content,
    );
    this.main.insertBefore(section, this.main.lastChild);
  }

  element(tag: string, ...content: Content[]): HTMLElement {
    const element = this.document.createElement(tag);
    const add = (part: Content): void => {
      if (typeof part === 'string' || (part && 'nodeType' in part)) element.append(part);
      else part?.forEach(add);
    };
    add(content);
    return element;
  }

  warning(text: string): HTMLElement {
    return withAttribute(this.element('p', text), 'class', 'warning');
  }

  /** Folded away until it is clicked. */
  details(summary: string, ...content: Content[]): HTMLElement {
    return this.element('details', this.element('summary', summary), content);
  }

  /** The first cell of each row names it. */
  table(
    caption: string | undefined,
    header: readonly string[],
    rows: readonly (readonly Content[])[],
  ): HTMLElement {
    const heading = (scope: string, content: Content): HTMLElement =>
      withAttribute(this.element('th', content), 'scope', scope);
    const body = rows.map(([name, ...cells]) =>
      this.element(
        'tr',
        heading('row', name),
        cells.map((cell) => this.element('td', cell)),
      ),
    );
    const table = this.element(
      'table',
      caption === undefined ? undefined : this.element('caption', caption),
      this.element(
        'thead',
        this.element(
          'tr',
          header.map((name) => heading('col', name)),
        ),
      ),
      this.element('tbody', body),
    );
    return withAttribute(this.element('div', table), 'class', 'scroll');
  }

  /** A mean with its standard error, where there is one. */
  estimate(
    { mean, standardError }: { mean: number; standardError: number | null },
    digits: number,
    scale = 1,
  ): Content {
    const error =
      standardError === null
        ? undefined
        : this.element('small', ` ± ${(scale * standardError).toFixed(digits)}`);
    return [(scale * mean).toFixed(digits), error];
  }

  /** Small plots in rows, each under its title. */
  grid(cells: readonly Cell[], columns = 4): HTMLElement {
    const width = Math.floor((CONTENT_WIDTH + GRID_GAP) / columns) - GRID_GAP;
    const boxes = cells.map(({ title, detail, draw }) => {
      const caption = detail === undefined ? undefined : this.element('small', detail);
      const box = this.element('div', this.element('h3', title), caption, draw({ ...this.frame, width }));
      return withAttribute(box, 'style', `width: ${width}px`);
    });
    return withAttribute(this.element('div', boxes), 'class', 'grid');
  }

  save(path: string): Promise<void> {
    // In an attribute the serialiser escapes quotes but not ampersands. Only this attribute holds names.
    for (const chart of this.document.querySelectorAll('[aria-label*="&"]'))
      chart.setAttribute('aria-label', chart.getAttribute('aria-label')?.replaceAll('&', '&amp;') ?? '');
    return writeFileAtomically(path, `<!doctype html>\n${this.document.documentElement.outerHTML}\n`);
  }
}

function withAttribute(element: HTMLElement, name: string, value: string): HTMLElement {
  element.setAttribute(name, value);
  return element;
}

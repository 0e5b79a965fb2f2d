import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Frame } from '../../plots';

/** The page's font size, in pixels, that goes with a figure's own. */
const FIGURE_REM = 16.5;

/** Draws a figure to the width of its place, and again when that or `data` changes. */
export function Plot<Data>({
  data,
  draw,
}: {
  data: Data;
  draw: (data: Data, frame: Frame) => HTMLElement;
}): JSX.Element {
  const place = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const element = place.current;
    if (!element) return undefined;
    let drawnWidth = 0;
    const observer = new ResizeObserver(() => {
      const width = element.clientWidth;
      if (width === drawnWidth || width === 0) return;
      drawnWidth = width;
      // Figures are laid out in pixels, and must grow with the rest of the page.
      const zoom = parseFloat(getComputedStyle(element).fontSize) / FIGURE_REM;
      const figure = draw(data, { document, width: Math.floor(width / zoom) - 1 });
      figure.style.zoom = `${zoom}`;
      requestAnimationFrame(() => element.replaceChildren(figure));
    });
    observer.observe(element);
    return () => observer.disconnect();
  }, [data, draw]);
  return <div ref={place} class="plot" />;
}

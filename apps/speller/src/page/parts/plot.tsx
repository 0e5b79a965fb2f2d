import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Frame } from '../../plots';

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
      requestAnimationFrame(() => element.replaceChildren(draw(data, { document, width })));
    });
    observer.observe(element);
    return () => observer.disconnect();
  }, [data, draw]);
  return <div ref={place} class="plot" />;
}

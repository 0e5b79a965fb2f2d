import type { Hertz } from '@bsm/core';

export const TRACE_SECONDS = 6;
/** Half a row's height, in multiples of the typical channel's RMS. */
const REACH = 3.5;

/** Draws each channel on its own canvas, all to one scale, so that a bad electrode stands out. */
export class TracePainter {
  private history: number[][];

  constructor(private readonly canvases: readonly HTMLCanvasElement[]) {
    this.history = canvases.map(() => []);
  }

  add(channels: readonly (readonly number[])[], rate: Hertz): void {
    const length = TRACE_SECONDS * rate;
    this.history = this.history.map((values, channel) =>
      values.concat(channels[channel] ?? []).slice(-length),
    );
    const sizes = this.history.map((values) => Math.hypot(...values) / Math.sqrt(values.length));
    const active = sizes.filter((size) => size > 0).sort((a, b) => a - b);
    const reach = REACH * (active[Math.floor(active.length / 2)] ?? 1);
    this.canvases.forEach((canvas, channel) => paint(canvas, this.history[channel], length, reach));
  }
}

function paint(canvas: HTMLCanvasElement, values: readonly number[], length: number, reach: number): void {
  const width = (canvas.width = canvas.clientWidth * devicePixelRatio);
  const height = (canvas.height = canvas.clientHeight * devicePixelRatio);
  const context = canvas.getContext('2d');
  if (!context) return;
  context.strokeStyle = getComputedStyle(canvas).color;
  context.lineWidth = 1.2 * devicePixelRatio;
  context.lineJoin = 'round';
  values.forEach((value, index) => {
    const level = Math.max(-0.98, Math.min(0.98, value / reach));
    context.lineTo((width * (length - values.length + index)) / (length - 1), (height * (1 - level)) / 2);
  });
  context.stroke();
}

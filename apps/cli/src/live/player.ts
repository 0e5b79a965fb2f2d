import { setTimeout } from 'node:timers/promises';
import { type Marker, type Seconds, type SignalChunk, sliceChunk } from '@bsm/core';
import { lslClock, type Outlet } from '@bsm/lsl-source';

export interface Programme {
  readonly chunks: AsyncIterable<SignalChunk>;
  /** In time order. */
  readonly markers: readonly Marker[];
  readonly speed: number;
}

/** About as often as an amplifier delivers. */
const PUSH_INTERVAL: Seconds = 0.02;

/** Sends a recording as if it began now. Timestamps keep their spacing at any speed. */
export async function play(
  { chunks, markers, speed }: Programme,
  outlets: { readonly signal: Outlet<SignalChunk>; readonly markers: Outlet<Marker> },
): Promise<void> {
  const began = lslClock();
  let firstTime: Seconds | undefined;
  let sent = 0;
  const sendMarkersUpTo = (time: Seconds, shift: Seconds): void => {
    for (; sent < markers.length && markers[sent].time <= time; sent++) {
      outlets.markers.push({ ...markers[sent], time: markers[sent].time + shift });
    }
  };

  for await (const chunk of chunks) {
    const step = Math.max(1, Math.round(PUSH_INTERVAL * speed * chunk.info.rate));
    for (let start = 0; start < chunk.timestamps.length; start += step) {
      const piece = sliceChunk(chunk, start, start + step);
      const lastTime = piece.timestamps[piece.timestamps.length - 1];
      firstTime ??= piece.timestamps[0];
      const shift = began - firstTime;
      const early = began + (lastTime - firstTime) / speed - lslClock();
      if (early > 0) await setTimeout(early * 1000);
      sendMarkersUpTo(lastTime, shift);
      outlets.signal.push({ ...piece, timestamps: piece.timestamps.map((time) => time + shift) });
      await Promise.all([outlets.signal.drained(), outlets.markers.drained()]);
    }
  }
  sendMarkersUpTo(Infinity, began - (firstTime ?? 0));
}

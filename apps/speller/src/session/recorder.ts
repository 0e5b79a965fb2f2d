import type { Marker, SignalChunk } from '@bsm/core';
import { createXdfWriter, type XdfWriter } from '@bsm/recordings/node';
import { encodeMarker } from '@bsm/speller-decoder';
import { filter, type Subscription } from 'rxjs';
import type { PartContext } from './context';
import type { Part } from './record';

export type MarkedEvent = Parameters<typeof encodeMarker>[0];

/** Gets exactly what the file gets, which is why decoding the file repeats the session. */
export interface Listener {
  onChunk(chunk: SignalChunk): void;
  onMarker?(marker: Marker): void;
}

/** Writes one part of a session as XDF. */
export class Recorder {
  /** How many trials have had a flash. */
  trials = 0;
  private readonly markers: ReturnType<XdfWriter['addMarkers']>;
  private readonly subscription: Subscription;
  private lastMarkerTime = -Infinity;

  private constructor(
    readonly name: string,
    private readonly writer: XdfWriter,
    private readonly context: PartContext,
    private readonly listener: Listener,
  ) {
    const { stream, info, chunks$ } = context;
    const signal = writer.addSignal({ name: stream.name, type: 'EEG', info, dejittered: true });
    this.markers = writer.addMarkers({ name: 'BSM Speller', type: 'Markers' });
    this.subscription = chunks$.pipe(filter((chunk) => chunk.info === info)).subscribe((chunk) => {
      this.attempt(() => signal.write(chunk));
      listener.onChunk(chunk);
    });
  }

  static async open(
    part: Pick<Part, 'name' | 'decodeArguments'>,
    context: PartContext,
    listener: Listener,
  ): Promise<Recorder> {
    const { store, keyboard, settings } = context;
    // The record comes first, so that after a crash this name is not used again.
    store.update({ parts: [...store.record.parts, { ...part, keyboard, settings }] });
    await store.flush();
    return new Recorder(part.name, createXdfWriter(store.file(`${part.name}.xdf`)), context, listener);
  }

  mark(event: MarkedEvent): void {
    // Only a flash's time is measured. The others just have to keep their order.
    const time = event.kind === 'flash' ? event.time : Math.max(event.time, this.lastMarkerTime);
    const marker = { time, value: encodeMarker(event) };
    this.lastMarkerTime = time;
    this.attempt(() => this.markers.write(marker));
    this.context.publish(marker);
    this.listener.onMarker?.(marker);
  }

  stopSignal(): void {
    this.subscription.unsubscribe();
  }

  close(): Promise<void> {
    this.stopSignal();
    return this.writer.close();
  }

  private attempt(write: () => void): void {
    try {
      write();
    } catch (error) {
      this.context.onError(error);
    }
  }
}

export function nextPartName(kind: 'calibration' | 'spelling', parts: readonly Part[]): string {
  return `${kind}-${parts.filter(({ name }) => name.startsWith(kind)).length + 1}`;
}

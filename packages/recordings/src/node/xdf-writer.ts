import { BsmError, type Marker, requirePositive, type Seconds, type SignalChunk } from '@bsm/core';
import { checkLimit } from '../limits';
import type { ClockOffset } from '../xdf/clock';
import * as xdf from '../xdf/encode';
import type { XdfSignalOptions, XdfStreamOptions } from '../xdf/encode';
import { GrowingFile } from './growing-file';

export interface XdfWriterOptions {
  /** Replace a file that exists. Without this, one is an error. */
  readonly overwrite?: boolean;
}

export interface XdfStreamWriter<Item> {
  /** Throws if the file cannot take it; what was written before stays readable. */
  write(item: Item): void;
  /** For stamps on a sender's clock: at `time` on that clock, the recorder's read `time + offset`. */
  writeClockOffset(time: Seconds, offset: Seconds): void;
}

export interface XdfWriter {
  addSignal(options: XdfSignalOptions): XdfStreamWriter<SignalChunk>;
  /** Values are stored as text. */
  addMarkers(options: XdfStreamOptions): XdfStreamWriter<Marker>;
  /** Adds each stream's totals and waits for the disk. A file that was never closed can be read all the same. */
  close(): Promise<void>;
}

/** Damage to the file costs the samples up to the next boundary. */
const BOUNDARY_INTERVAL_BYTES = 2 ** 17;

class Totals implements xdf.StreamTotals {
  first = 0;
  last = 0;
  count = 0;
  readonly offsets: ClockOffset[] = [];

  add(stamps: ArrayLike<Seconds>): void {
    if (this.count === 0) this.first = stamps[0];
    this.last = stamps[stamps.length - 1];
    this.count += stamps.length;
  }
}

function checkChunk({ name, info }: XdfSignalOptions, chunk: SignalChunk): void {
  const { channels } = chunk.info;
  const same =
    channels.length === info.channels.length &&
    channels.every((label, index) => label === info.channels[index]);
  if (!same || chunk.info.rate !== info.rate) {
    throw new BsmError(
      'channel-mismatch',
      `The stream ${name} began with ${info.channels.join(', ')} at ${info.rate} Hz and now has ${channels.join(', ')} at ${chunk.info.rate} Hz; add another stream for it.`,
    );
  }
  if (chunk.samples.length !== chunk.timestamps.length * channels.length) {
    throw new BsmError(
      'invalid-data',
      `A chunk of ${name} needs ${channels.length} values for each timestamp.`,
    );
  }
}

/**
 * Starts an XDF file. Each write reaches the system before it returns, so killing the process loses nothing.
 *
 * @example
 * const writer = createXdfWriter('session.xdf');
 * const eeg = writer.addSignal({ name: 'Amplifier', type: 'EEG', info, dejittered: true });
 * await signal$.forEach((chunk) => eeg.write(chunk));
 * await writer.close();
 */
export function createXdfWriter(path: string, { overwrite = false }: XdfWriterOptions = {}): XdfWriter {
  const file = new GrowingFile(path, overwrite);
  const streams: Totals[] = [];
  let sinceBoundary = 0;
  let closing: Promise<void> | undefined;
  file.append(xdf.encodeFileStart(new Date()));

  function append(bytes: Uint8Array): void {
    file.append(bytes);
    sinceBoundary += bytes.length;
    if (sinceBoundary < BOUNDARY_INTERVAL_BYTES) return;
    file.append(xdf.encodeBoundary());
    sinceBoundary = 0;
  }

  function addStream<Item>(
    encodeHeader: (id: number) => Uint8Array,
    encodeItem: (id: number, item: Item) => Uint8Array,
    stampsOf: (item: Item) => ArrayLike<Seconds>,
  ): XdfStreamWriter<Item> {
    const id = streams.length + 1;
    const header = encodeHeader(id);
    checkLimit(path, 'streams', id);
    checkLimit(path, 'header', header.length);
    append(header);
    const totals = new Totals();
    streams.push(totals);
    return {
      write(item) {
        if (stampsOf(item).length === 0) return;
        append(encodeItem(id, item));
        totals.add(stampsOf(item));
      },
      writeClockOffset(time, offset) {
        append(xdf.encodeClockOffset(id, { time, offset }));
        totals.offsets.push({ time, offset });
      },
    };
  }

  async function finish(): Promise<void> {
    try {
      streams.forEach((totals, index) => file.append(xdf.encodeFooter(index + 1, totals)));
    } finally {
      await file.close();
    }
  }

  return {
    addSignal(options) {
      checkLimit(path, 'channels', requirePositive('The number of channels', options.info.channels.length));
      checkLimit(path, 'rate', requirePositive('The rate', options.info.rate));
      return addStream<SignalChunk>(
        (id) => xdf.encodeSignalHeader(id, options),
        (id, chunk) => {
          checkChunk(options, chunk);
          return xdf.encodeSamples(id, chunk);
        },
        ({ timestamps }) => timestamps,
      );
    },
    addMarkers: (options) =>
      addStream<Marker>(
        (id) => xdf.encodeMarkerHeader(id, options),
        (id, marker) => {
          checkLimit(path, 'string', Buffer.byteLength(String(marker.value)));
          return xdf.encodeMarker(id, marker);
        },
        ({ time }) => [time],
      ),
    close: () => (closing ??= finish()),
  };
}

import { BsmError } from '@bsm/core';
import { quote } from '../faults';
import type { ReadOptions } from '../options';
import { isEeg, type Stream } from './survey';

export function listStreams(streams: readonly Stream[]): string {
  return streams
    .map(
      ({ header: { id, name, type, width, rate } }) =>
        `#${id} ${quote(name)} (type ${quote(type)}, ${width} channels, ${rate} Hz)`,
    )
    .join(', ');
}

/** Narrows the streams to those that pass the test, unless none does. */
function preferring(streams: readonly Stream[], test: (stream: Stream) => boolean): readonly Stream[] {
  return streams.some(test) ? streams.filter(test) : streams;
}

/** A name counts before a source id, a number or a type. */
function matching(signals: readonly Stream[], wanted: string): readonly Stream[] {
  const same = (text: string): boolean => text.toLowerCase() === wanted.toLowerCase();
  const matches = signals.filter(({ header: { id, name, type, sourceId } }) =>
    [name, type, sourceId, `#${id}`, `${id}`].some(same),
  );
  return preferring(matches, ({ header }) => header.name === wanted);
}

/** The signal that was asked for, else the only one with samples, else the only EEG. */
export function chooseSignal(fileName: string, streams: readonly Stream[], options: ReadOptions): Stream {
  const signals = streams.filter(({ role }) => role === 'signal');
  if (signals.length === 0) {
    const found = streams.length > 0 ? `only the markers ${listStreams(streams)}` : 'no stream';
    throw new BsmError(
      'too-little-data',
      `${fileName} holds ${found}; record it again with the EEG stream included.`,
    );
  }
  const wanted = options.stream === undefined ? signals : matching(signals, options.stream);
  if (wanted.length === 0) {
    throw new BsmError(
      'stream-not-found',
      `${fileName} has no signal ${quote(options.stream ?? '')}; choose among ${listStreams(signals)}.`,
    );
  }
  const filled = preferring(wanted, ({ sampleCount }) => sampleCount > 0);
  const [chosen, ...rivals] = preferring(filled, ({ header }) => isEeg(header));
  if (rivals.length > 0) {
    throw new BsmError(
      'ambiguous',
      `${fileName} holds several signals; choose a stream by name or number among ${listStreams([chosen, ...rivals])}.`,
    );
  }
  const others = filled.filter((stream) => stream !== chosen);
  if (others.length > 0) {
    const message = `Of the signals in ${fileName}, ${quote(chosen.header.name)} was read and not ${listStreams(others)}.`;
    options.onNotice?.({ code: 'skipped-content', message });
  }
  return chosen;
}

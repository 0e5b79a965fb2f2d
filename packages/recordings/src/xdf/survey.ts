import type { Marker, NoticeOptions } from '@bsm/core';
import { cutShort, reportLoss } from '../faults';
import type { Source } from '../io/source';
import { checkLimit } from '../limits';
import { spellerState } from '../triggers';
import { chunksOf } from './chunks';
import type { ClockOffset } from './clock';
import { type Batch, isTime, SampleFinder, valuesAt } from './samples';
import type { StreamHeader } from './stream-header';

export interface Stream {
  readonly header: StreamHeader;
  readonly role: 'signal' | 'markers';
  readonly offsets: ClockOffset[];
  /** On the sender's clock. */
  readonly markers: Marker[];
  /** As many as its chunks claim. */
  sampleCount: number;
}

/** OpenViBE calls its EEG `signal`. */
export function isEeg({ type }: StreamHeader): boolean {
  return /^(eeg|signal)$/i.test(type);
}

function roleOf(header: StreamHeader): Stream['role'] {
  if (!header.numbers || /marker|event|trig|stim/i.test(header.type)) return 'markers';
  return header.rate === 0 && header.width === 1 && !isEeg(header) ? 'markers' : 'signal';
}

/** No stimuli come this fast, so a numeric marker stream that does is a trigger line, holding each code. */
const TRIGGER_LINE_RATE = 50;

class MarkerCollector {
  readonly finder: SampleFinder;
  private previous: Marker['value'][] = [];
  private previousTime = -Infinity;

  constructor(
    fileName: string,
    private readonly stream: Stream,
  ) {
    this.finder = new SampleFinder(fileName, stream.header);
  }

  /** Returns how many markers it added. */
  add({ view, stamps, offsets }: Batch): number {
    const { header, markers } = this.stream;
    const before = markers.length;
    stamps.forEach((time, sample) => {
      const values = valuesAt(header, view, offsets[sample]);
      const held =
        header.numbers &&
        header.rate >= TRIGGER_LINE_RATE &&
        time - this.previousTime < 1.5 / TRIGGER_LINE_RATE;
      values.forEach((value, index) => {
        if (Number.isNaN(value) || (held && value === this.previous[index])) return;
        const label = header.channels[index]?.label || `Ch${index + 1}`;
        const channel = spellerState(label) ?? (header.width > 1 ? label : undefined);
        markers.push({ time, value, ...(channel && { channel }) });
      });
      [this.previous, this.previousTime] = [values, time];
    });
    return markers.length - before;
  }
}

/** Reads all but the samples of signals. */
export async function survey(source: Source, options: NoticeOptions): Promise<Stream[]> {
  const streams = new Map<StreamHeader, Stream>();
  const collectors = new Map<StreamHeader, MarkerCollector>();
  let [markerCount, unreadableBytes] = [0, 0];

  for await (const chunk of chunksOf(source)) {
    if (chunk.kind === 'cut-short')
      options.onNotice?.(cutShort(source.name, 'its end is incomplete or unreadable'));
    else if (chunk.kind === 'unreadable') unreadableBytes += chunk.bytes;
    else if (chunk.kind === 'header') {
      const header = chunk.stream;
      const stream: Stream = { header, role: roleOf(header), offsets: [], markers: [], sampleCount: 0 };
      streams.set(header, stream);
      if (stream.role === 'markers') collectors.set(header, new MarkerCollector(source.name, stream));
    } else if (chunk.kind === 'clock') {
      const { time, offset } = chunk;
      if (isTime(time) && isTime(offset)) streams.get(chunk.stream)?.offsets.push({ time, offset });
    } else {
      const stream = streams.get(chunk.stream);
      if (stream) stream.sampleCount += chunk.count;
      const collector = collectors.get(chunk.stream);
      if (!collector) continue;
      if (!chunk.stream.numbers)
        checkLimit(source.name, 'markers', markerCount + chunk.count * chunk.stream.width);
      for await (const batch of collector.finder.batches(chunk)) {
        checkLimit(source.name, 'markers', (markerCount += collector.add(batch)));
      }
    }
  }

  const lostMarkers = [...collectors.values()].reduce((lost, { finder }) => lost + finder.lost, 0);
  reportLoss(source.name, unreadableBytes, 'unreadable bytes', options);
  reportLoss(source.name, lostMarkers, 'markers', options);
  return [...streams.values()];
}

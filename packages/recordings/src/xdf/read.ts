import {
  BsmError,
  type ContinuousRecording,
  type Hertz,
  type MarkerTrack,
  type SignalChunk,
  type SignalInfo,
} from '@bsm/core';
import { checkRate, quote, reportLoss } from '../faults';
import { NUMBER_TYPES } from '../io/numbers';
import type { Source } from '../io/source';
import type { ReadOptions } from '../options';
import { chunkLength, distinctNames, normalUnit, streamsOf } from '../signal';
import { dejitter, nominalRateOf, ratesAgree } from '../time/dejitter';
import { Stamps } from '../time/stamps';
import { type Timeline, timesAt } from '../time/timeline';
import { describeChannels, trackOf, triggerTracks } from '../triggers';
import { chooseSignal, listStreams } from './choose';
import { chunksOf } from './chunks';
import { clockCorrector, type ClockSpan, clockSpans } from './clock';
import { type Batch, SampleFinder } from './samples';
import type { StreamHeader } from './stream-header';
import { type Stream, survey } from './survey';

/** The chosen signal, with what is needed to read it again. */
interface Signal {
  readonly source: Source;
  readonly header: StreamHeader;
  readonly spans: readonly ClockSpan[];
}

interface Timing {
  readonly rate: Hertz;
  readonly sampleCount: number;
  /** Absent where the file's own stamps are kept. */
  readonly timeline?: Timeline;
}

async function* batchesOf({ source, header }: Signal, finder: SampleFinder): AsyncGenerator<Batch> {
  for await (const chunk of chunksOf(source)) {
    if (chunk.kind === 'samples' && chunk.stream.id === header.id) yield* finder.batches(chunk);
  }
}

function spansOf(fileName: string, { header, offsets }: Stream, { onNotice }: ReadOptions): ClockSpan[] {
  const spans = clockSpans(fileName, offsets);
  for (const { start, line } of spans.slice(1)) {
    const message = `The clock of ${quote(header.name)} in ${fileName} was reset; its times were mapped to the recorder's.`;
    onNotice?.({ code: 'clock-reset', message, time: start + line.level });
  }
  return spans;
}

/** Crystals differ from their nominal rate by far less than this share. */
const SUSPECT_RATE_ERROR = 0.02;

function rateOf({ source, header }: Signal, measured: Hertz | undefined, options: ReadOptions): Hertz {
  const stated = header.rate || options.rate;
  const stream = `${quote(header.name)} in ${source.name}`;
  if (measured === undefined) {
    if (stated) return stated;
    throw new BsmError(
      'invalid-data',
      `${stream} declares no rate and its timestamps show none; give the rate.`,
    );
  }
  const rate =
    stated && ratesAgree(stated, measured) ? stated : checkRate(source.name, nominalRateOf(measured));
  if (stated && Math.abs(measured / stated - 1) > SUSPECT_RATE_ERROR) {
    const message = `${stream} should run at ${stated} Hz, but its timestamps show ${measured.toFixed(2)} Hz; they were followed.`;
    options.onNotice?.({ code: 'assumption', message });
  }
  return rate;
}

async function timingOf(signal: Signal, options: ReadOptions): Promise<Timing> {
  const { source, header, spans } = signal;
  const keepStamps = header.dejittered && header.rate > 0;
  const finder = new SampleFinder(source.name, header);
  const correct = clockCorrector(spans);
  const stamps = new Stamps(source.name);
  let sampleCount = 0;
  for await (const batch of batchesOf(signal, finder)) {
    sampleCount += batch.stamps.length;
    if (!keepStamps) for (const stamp of batch.stamps) stamps.push(correct(stamp));
  }
  reportLoss(source.name, finder.lost, 'samples', options);
  const smooth = keepStamps ? undefined : dejitter(source.name, stamps.all(), header.rate || options.rate);
  return { rate: rateOf(signal, smooth?.rate, options), sampleCount, timeline: smooth?.timeline };
}

function infoOf({ width, channels }: StreamHeader, rate: Hertz): SignalInfo {
  const described = Array.from({ length: width }, (_, index) => channels.at(index));
  return describeChannels(
    rate,
    distinctNames(described.map((channel) => channel?.label)),
    described.map((channel) => normalUnit(channel?.unit ?? '')),
    described.map((channel) => channel?.type ?? ''),
  );
}

/** Chunks of one size, however the file was cut. */
async function* signalChunks(signal: Signal, info: SignalInfo, timing: Timing): AsyncGenerator<SignalChunk> {
  const { width, numbers: { read, size } = NUMBER_TYPES.float64 } = signal.header;
  const { sampleCount, timeline } = timing;
  const correct = clockCorrector(signal.spans);
  const chunkFrom = (first: number): SignalChunk => {
    const length = Math.min(chunkLength(width), sampleCount - first);
    const timestamps = timeline ? timesAt(timeline, first, length) : new Float64Array(length);
    return { info, samples: new Float64Array(length * width), timestamps };
  };

  let [first, filled] = [0, 0];
  let chunk = chunkFrom(first);
  for await (const { view, stamps, offsets } of batchesOf(
    signal,
    new SampleFinder(signal.source.name, signal.header),
  )) {
    for (let sample = 0; sample < stamps.length; sample++) {
      const { samples, timestamps } = chunk;
      for (let channel = 0; channel < width; channel++) {
        samples[filled * width + channel] = read(view, offsets[sample] + channel * size, true);
      }
      if (!timeline) timestamps[filled] = correct(stamps[sample]);
      if (++filled !== timestamps.length) continue;
      yield chunk;
      [first, filled] = [first + filled, 0];
      chunk = chunkFrom(first);
    }
  }
}

/** Markers keep their own times, whatever rate their stream declares. */
function markerTrack(fileName: string, stream: Stream, options: ReadOptions): MarkerTrack {
  const correct = clockCorrector(spansOf(fileName, stream, options));
  const markers = stream.markers.map((marker) => ({ ...marker, time: correct(marker.time) }));
  return trackOf(stream.header.name, markers, stream.header.type);
}

/** An XDF file: one of its signals and all of its marker streams, on the recorder's clock. */
export async function readXdf(source: Source, options: ReadOptions): Promise<ContinuousRecording> {
  const streams = await survey(source, options);
  const chosen = chooseSignal(source.name, streams, options);
  const empty = streams.filter(({ sampleCount }) => sampleCount === 0);
  if (empty.length > 0) {
    options.onNotice?.({
      code: 'skipped-content',
      message: `${source.name} has no samples of ${listStreams(empty)}.`,
    });
  }

  const signal = { source, header: chosen.header, spans: spansOf(source.name, chosen, options) };
  const timing = await timingOf(signal, options);
  const info = infoOf(chosen.header, timing.rate);
  const markerStreams = streams.filter(({ role }) => role === 'markers');
  return {
    kind: 'continuous',
    format: 'XDF',
    info,
    sampleCount: timing.sampleCount,
    ...streamsOf(() => signalChunks(signal, info, timing)),
    tracks: [
      ...markerStreams.map((stream) => markerTrack(source.name, stream, options)),
      ...(await triggerTracks(source.name, info, signalChunks(signal, info, timing), options)),
    ],
    setup: {},
  };
}

import { BsmError, type ContinuousRecording, type NoticeOptions, type SignalChunk } from '@bsm/core';
import { cutShort, damaged, quote } from '../faults';
import { frameBlocks, type SampleBlock } from '../io/frames';
import { type Source, viewOf } from '../io/source';
import { chunkLength, streamsOf } from '../signal';
import { timesAt } from '../time/timeline';
import { triggerTracks } from '../triggers';
import { type BrainVisionHeader, readHeader } from './header';
import { type Entry, readEntries, timelineOf, tracksOf } from './markers';

/** The file that the header names, else the one named like the header, as when all three were renamed. */
async function findPart(
  header: Source,
  named: string,
  { onNotice }: NoticeOptions,
): Promise<Source | undefined> {
  const withoutFolder = (path: string): string =>
    path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
  const stem = withoutFolder(header.name).replace(/\.[^.]*$/, '');
  const name = withoutFolder(named).replace('$b', () => stem);
  const found = await header.companion(name);
  if (found) return found;
  const renamed = await header.companion(stem + name.slice(name.lastIndexOf('.')));
  if (renamed) {
    const message = `${header.name} names ${quote(name)}, which is missing; ${renamed.name} was read in its place.`;
    onNotice?.({ code: 'assumption', message });
  }
  return renamed;
}

async function entriesOf(
  source: Source,
  { markerFile }: BrainVisionHeader,
  options: NoticeOptions,
): Promise<Entry[]> {
  if (markerFile === undefined) return [];
  const file = await findPart(source, markerFile, options);
  if (file) return readEntries(file, options);
  const message = `The marker file ${quote(markerFile)} is not beside ${source.name}, so there are no markers.`;
  options.onNotice?.({ code: 'skipped-content', message });
  return [];
}

function countSamples(data: Source, header: BrainVisionHeader, { onNotice }: NoticeOptions): number {
  const present = data.size / (header.info.channels.length * header.type.size);
  const claimed = header.sampleCount > 0 ? header.sampleCount : Math.ceil(present);
  if (present === claimed) return present;
  if (header.vectorized) throw damaged(data.name, `it does not hold ${claimed} samples of each channel`);
  if (present < claimed)
    onNotice?.(cutShort(data.name, `it holds ${Math.floor(present)} of ${claimed} samples`));
  else
    onNotice?.({
      code: 'assumption',
      message: `${data.name} holds more than the ${claimed} samples that its header counts; all were read.`,
    });
  return Math.floor(present);
}

/** Each channel is a read of its own, so several chunks are fetched at once. */
const CHUNKS_PER_READ = 16;

async function* vectorizedBlocks(
  data: Source,
  header: BrainVisionHeader,
  length: number,
): AsyncGenerator<SampleBlock> {
  const { gains, type, littleEndian } = header;
  const width = gains.length;
  const perChunk = chunkLength(width);
  const file = await data.open();
  try {
    for (let start = 0; start < length; start += CHUNKS_PER_READ * perChunk) {
      const fetched = Math.min(CHUNKS_PER_READ * perChunk, length - start);
      const channels = await Promise.all(
        gains.map((_, channel) =>
          file.read((channel * length + start) * type.size, fetched * type.size).then(viewOf),
        ),
      );
      for (let from = 0; from < fetched; from += perChunk) {
        const count = Math.min(perChunk, fetched - from);
        const samples = new Float64Array(count * width);
        channels.forEach((view, channel) => {
          for (let sample = 0; sample < count; sample++) {
            samples[sample * width + channel] =
              type.read(view, (from + sample) * type.size, littleEndian) * gains[channel];
          }
        });
        yield { first: start + from, count, samples };
      }
    }
  } finally {
    await file.close();
  }
}

function multiplexedBlocks(
  data: Source,
  header: BrainVisionHeader,
  count: number,
): AsyncGenerator<SampleBlock> {
  const { gains, type, littleEndian } = header;
  const records = { offset: 0, size: gains.length * type.size, count };
  return frameBlocks(
    data,
    { ...records, type, littleEndian, gains, offsets: gains.map(() => 0) },
    gains.length,
  );
}

/** A BrainVision header, with the data and marker files beside it. */
export async function readBrainVision(source: Source, options: NoticeOptions): Promise<ContinuousRecording> {
  const header = await readHeader(source);
  const { info, dataFile } = header;
  const data = await findPart(source, dataFile, options);
  if (!data) {
    throw new BsmError(
      'file-access',
      `${source.name} keeps its samples in ${quote(dataFile)}; put that file beside it.`,
    );
  }
  const sampleCount = countSamples(data, header, options);
  const entries = await entriesOf(source, header, options);
  const timeline = timelineOf(source.name, entries, info.rate);
  const blocks = header.vectorized ? vectorizedBlocks : multiplexedBlocks;
  const streams = streamsOf(async function* (): AsyncGenerator<SignalChunk> {
    for await (const { first, count, samples } of blocks(data, header, sampleCount)) {
      yield { info, samples, timestamps: timesAt(timeline, first, count) };
    }
  });
  const tracks = [
    ...tracksOf(entries, timeline),
    ...(await triggerTracks(source.name, info, streams.chunks, options)),
  ];
  return { kind: 'continuous', format: 'BrainVision', info, sampleCount, ...streams, tracks, setup: {} };
}

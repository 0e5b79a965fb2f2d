import type { ContinuousRecording, NoticeOptions } from '@bsm/core';
import { cutShort, damaged } from '../faults';
import { recordBlocks, type Records, type Source } from '../io/source';
import type { ReadOptions } from '../options';
import { chunkLength, distinctNames, streamsOf } from '../signal';
import { timesAt } from '../time/timeline';
import { describeChannels } from '../triggers';
import { codeOf, readEvents } from './events';
import { type EdfHeader, readHeader } from './header';
import { assignRoles, type Roles } from './roles';

function recordsOf({ name, size }: Source, header: EdfHeader, { onNotice }: NoticeOptions): Records {
  const { length, recordBytes, recordCount } = header;
  const present = (size - length) / recordBytes;
  if (present < 1 && recordCount > 0)
    throw damaged(name, `it holds none of the ${recordCount} records it claims`);
  // A recorder that was stopped abruptly leaves the count at -1 or 0.
  const claimed = recordCount > 0 ? recordCount : Math.ceil(present);
  const count = Math.min(claimed, Math.floor(present));
  if (count < claimed) onNotice?.(cutShort(name, `it holds ${count} of ${claimed} records`));
  if (present > claimed) {
    const message = `${name} goes on for ${size - length - count * recordBytes} bytes after the records that its header counts; those bytes were left out.`;
    onNotice?.({ code: 'skipped-content', message });
  }
  return { offset: length, size: recordBytes, count };
}

/** Interleaves `count` samples from the one numbered `from` in a block of records, which keep channels apart. */
function decodeSamples(
  view: DataView,
  header: EdfHeader,
  roles: Roles,
  from: number,
  count: number,
): Float64Array {
  const { read, size } = header.type;
  const width = roles.channels.length;
  const samples = new Float64Array(count * width);
  roles.channels.forEach((signal, channel) => {
    const { length, gain, intercept } = signal;
    const isCode = roles.triggers.includes(signal);
    let recordOffset = Math.floor(from / length) * header.recordBytes + signal.offset;
    let within = from % length;
    for (let sample = 0; sample < count; sample++) {
      const stored = read(view, recordOffset + within * size, true);
      samples[sample * width + channel] = isCode ? codeOf(stored, signal, header) : stored * gain + intercept;
      if (++within < length) continue;
      within = 0;
      recordOffset += header.recordBytes;
    }
  });
  return samples;
}

/** An EDF, EDF+, BDF or BDF+ file. */
export async function readEdf(source: Source, options: ReadOptions): Promise<ContinuousRecording> {
  const header = await readHeader(source);
  const roles = assignRoles(source.name, header, options);
  const records = recordsOf(source, header, options);
  const { timeline, tracks } = await readEvents(source, { header, roles, records }, options);
  const { rate, channels } = roles;
  const info = describeChannels(
    rate,
    distinctNames(channels.map(({ label }) => label)),
    channels.map(({ unit }) => unit),
  );
  const perRecord = channels[0].length;
  const perChunk = chunkLength(channels.length);

  return {
    kind: 'continuous',
    format: header.format,
    info,
    sampleCount: records.count * perRecord,
    ...streamsOf(async function* () {
      for await (const block of recordBlocks(source, records)) {
        const length = block.count * perRecord;
        for (let from = 0; from < length; from += perChunk) {
          const count = Math.min(perChunk, length - from);
          const timestamps = timesAt(timeline, block.first * perRecord + from, count);
          yield { info, samples: decodeSamples(block.view, header, roles, from, count), timestamps };
        }
      }
    }),
    tracks,
    setup: {},
  };
}

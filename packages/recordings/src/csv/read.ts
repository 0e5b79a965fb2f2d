import type { ContinuousRecording, NoticeOptions, SignalChunk, SignalInfo } from '@bsm/core';
import { BLOCK_BYTES, readRange, type Source } from '../io/source';
import { detectEncoding } from '../io/text';
import { LIMITS } from '../limits';
import type { ReadOptions } from '../options';
import { chunkLength, distinctNames, streamsOf } from '../signal';
import { timeAt, type Timeline, timesAt } from '../time/timeline';
import { trackOf } from '../triggers';
import { detectLayout } from './layout';
import { type Line, lineBlocks } from './lines';
import { assignRoles } from './roles';
import { rowBlocks, type Table, valueIn } from './rows';
import { survey } from './survey';
import { timingOf } from './timing';

/** The layout is judged by this many lines. */
const FIRST_LINES = 400;

/** Gives nothing for a file that is not text. */
async function encodingOf(source: Source): Promise<string | undefined> {
  const start = await readRange(source, 0, BLOCK_BYTES);
  const encoding = detectEncoding(source.name, start);
  const text = new TextDecoder(encoding).decode(start, { stream: true });
  const controls = text.match(/[^\P{Cc}\s]/gu)?.length ?? 0;
  if (controls > 1 + text.length / 20) return undefined;
  // One stray byte among good UTF-8 does not make a code page.
  const hasGoodLetters = /[^\p{ASCII}\ufffd]/u.test(text);
  return encoding === 'utf-8' && text.includes('\ufffd') && !hasGoodLetters ? 'windows-1252' : encoding;
}

async function firstLines(source: Source, encoding: string): Promise<Line[]> {
  const lines: Line[] = [];
  let length = 0;
  for await (const block of lineBlocks(source, encoding)) {
    for (const line of block) {
      length += line.text.length;
      if (lines.push(line) === FIRST_LINES || length > LIMITS.header.most) return lines;
    }
  }
  return lines;
}

async function openTable(source: Source, options: NoticeOptions): Promise<Table | undefined> {
  const encoding = await encodingOf(source);
  if (!encoding) return undefined;
  const lines = await firstLines(source, encoding);
  const isJson = /^\s*(\{|\[\s*([[{"\d-]|$))/.test(lines.at(0)?.text ?? '');
  const layout = isJson ? undefined : detectLayout(source.name, lines);
  if (!layout) return undefined;
  if (encoding === 'windows-1252') {
    const message = `${source.name} is not UTF-8, so its text was read as Western European; its numbers are not affected.`;
    options.onNotice?.({ code: 'assumption', message });
  }
  return { source, encoding, layout, roles: assignRoles(source.name, layout, options) };
}

async function* signalChunks(
  table: Table,
  info: SignalInfo,
  timeline: Timeline,
): AsyncGenerator<SignalChunk> {
  const { channels } = table.roles;
  const width = channels.length;
  let first = 0;
  for await (const block of rowBlocks(table)) {
    const rows = block.filter(({ isSample }) => isSample);
    for (let start = 0; start < rows.length; start += chunkLength(width)) {
      const count = Math.min(chunkLength(width), rows.length - start);
      const samples = new Float64Array(count * width);
      for (let sample = 0; sample < count; sample++) {
        for (let channel = 0; channel < width; channel++) {
          samples[sample * width + channel] = valueIn(
            table.source.name,
            rows[start + sample],
            channels[channel],
          );
        }
      }
      yield { info, samples, timestamps: timesAt(timeline, first, count) };
      first += count;
    }
  }
}

/** A table in text with a row for each sample. Gives nothing for a file that is not one. */
export async function readCsv(
  source: Source,
  options: ReadOptions,
): Promise<ContinuousRecording | undefined> {
  const table = await openTable(source, options);
  if (!table) return undefined;
  const { sampleCount, stamps, tracks } = await survey(table, options);
  const { rate, timeline } = timingOf(table, stamps, options);
  const { channels } = table.roles;
  const info = {
    rate,
    channels: distinctNames(channels.map(({ name }) => name)),
    units: channels.map(({ unit }) => unit),
  };
  return {
    kind: 'continuous',
    format: 'CSV',
    info,
    sampleCount,
    ...streamsOf(() => signalChunks(table, info, timeline)),
    tracks: tracks.map((track) =>
      trackOf(
        track.name,
        track.markers.map((marker) => ({ ...marker, time: timeAt(timeline, marker.time) })),
      ),
    ),
    setup: {},
  };
}

import type { Hertz, Marker, MarkerTrack, NoticeOptions, Seconds } from '@bsm/core';
import { reportLoss } from '../faults';
import { parseNumber } from '../io/numbers';
import type { Source } from '../io/source';
import { checkLimit } from '../limits';
import { PAUSE_BETWEEN_RUNS } from '../signal';
import { type Piece, timeAt, type Timeline } from '../time/timeline';
import { trackOf } from '../triggers';
import { fieldsOf, readSections } from './sections';

export interface Entry {
  readonly type: string;
  readonly description: string;
  /** From 0. */
  readonly sample: number;
  /** In Unix time; NaN where there is none. */
  readonly date: Seconds;
}

/** YYYYMMDDhhmmss, then microseconds. Some exporters write zeros for no date. */
function parseDate(text = ''): Seconds {
  const fields = /^([12]\d{3})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d{6})$/.exec(text);
  if (!fields) return NaN;
  const [year, month, day, hour, minute, second, microsecond] = fields.slice(1).map(Number);
  return Date.UTC(year, month - 1, day, hour, minute, second) / 1000 + microsecond / 1e6;
}

/** Each is `MkN=type,description,position,length,channel,date`, with positions from 1. */
export async function readEntries(source: Source, options: NoticeOptions): Promise<Entry[]> {
  const lines = (await readSections(source, 'text')).get('marker infos')?.values() ?? [];
  const entries = [...lines].map((line) => {
    const [type = '', description = '', position, , , date] = fieldsOf(line);
    return { type, description, sample: Math.max(0, parseNumber(position) - 1), date: parseDate(date) };
  });
  const placed = entries.filter(({ sample }) => Number.isSafeInteger(sample));
  reportLoss(source.name, entries.length - placed.length, 'markers', options);
  return placed.sort((a, b) => a.sample - b.sample);
}

/** Recording was paused before each new segment, for as long as the segments' dates tell. */
export function timelineOf(fileName: string, entries: readonly Entry[], rate: Hertz): Timeline {
  const period = 1 / rate;
  const timeline: Piece[] = [{ first: 0, start: 0, period }];
  let previous: Entry | undefined;
  for (const segment of entries.filter(({ type }) => /^new segment$/i.test(type))) {
    const pause = previous ? segment.date - previous.date - (segment.sample - previous.sample) * period : NaN;
    previous = segment;
    if (segment.sample === 0 || Math.abs(pause) < 1.5 * period) continue;
    const start = timeAt(timeline, segment.sample) + (pause > 0 ? pause : PAUSE_BETWEEN_RUNS);
    checkLimit(fileName, 'breaks', timeline.push({ first: segment.sample, start, period }));
  }
  return timeline;
}

/** One track for each type of marker. A code such as `S 12` becomes its number. */
export function tracksOf(entries: readonly Entry[], timeline: Timeline): MarkerTrack[] {
  const byType = new Map<string, Marker[]>();
  for (const { type, description, sample } of entries) {
    const code = /^(stimulus|response)$/i.test(type) ? /^[SR]? *(\d{1,9})$/i.exec(description) : null;
    const markers = byType.get(type) ?? [];
    markers.push({ time: timeAt(timeline, sample), value: code ? Number(code[1]) : description || type });
    byType.set(type, markers);
  }
  return [...byType].map(([type, markers]) => trackOf(type, markers));
}

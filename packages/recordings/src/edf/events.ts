import type { Hertz, Marker, MarkerTrack, NoticeOptions, Seconds } from '@bsm/core';
import { damaged, reportLoss } from '../faults';
import { recordBlocks, type Records, type Source } from '../io/source';
import { checkLimit } from '../limits';
import { type Piece, timeAt, type Timeline } from '../time/timeline';
import { ChangeLog, trackOf } from '../triggers';
import { type AnnotationList, parseAnnotations } from './annotations';
import type { EdfHeader, EdfSignal } from './header';
import type { Roles } from './roles';

/** BioSemi keeps the trigger lines in the low 16 bits of its status, and the amplifier's state above them. */
const TRIGGER_LINES = 0xffff;

/** The code that a stored value of a trigger or state channel stands for. */
export function codeOf(stored: number, signal: EdfSignal, { isBdf }: EdfHeader): number {
  if (isBdf && /^status$/i.test(signal.label)) return stored & TRIGGER_LINES;
  // `|| 0` turns -0 into 0.
  return Math.round(stored * signal.gain + signal.intercept) || 0;
}

/** Follows the annotations from record to record. Time 0 is the first sample. */
class Annotations {
  readonly timeline: Piece[];
  readonly markers: Marker[] = [];
  malformed = 0;
  private origin: Seconds = 0;

  constructor(
    private readonly fileName: string,
    private readonly discontinuous: boolean,
    private readonly rate: Hertz,
  ) {
    this.timeline = [{ first: 0, start: 0, period: 1 / rate }];
  }

  /** `first` is the record's first sample. */
  add(first: number, lists: readonly AnnotationList[]): void {
    const recordStart = lists.at(0)?.onset ?? NaN;
    if (first === 0 && lists.at(0)?.texts.length === 0) this.origin = recordStart || 0;
    if (this.discontinuous) this.place(first, recordStart - this.origin);
    for (const { onset, texts } of lists) {
      if (Number.isNaN(onset)) this.malformed++;
      else for (const value of texts) this.markers.push({ time: onset - this.origin, value });
      checkLimit(this.fileName, 'markers', this.markers.length);
    }
  }

  private place(first: number, start: Seconds): void {
    if (Number.isNaN(start)) throw damaged(this.fileName, 'a record does not say when it starts');
    if (Math.abs(start - timeAt(this.timeline, first)) * this.rate < 0.5) return;
    checkLimit(this.fileName, 'breaks', this.timeline.push({ first, start, period: 1 / this.rate }));
  }
}

/** Reads the annotations, triggers and states, and when each record starts. */
export async function readEvents(
  source: Source,
  { header, roles, records }: { header: EdfHeader; roles: Roles; records: Records },
  options: NoticeOptions,
): Promise<{ timeline: Timeline; tracks: MarkerTrack[] }> {
  const { read, size } = header.type;
  const annotations = new Annotations(source.name, header.discontinuous, roles.rate);
  const log = new ChangeLog(
    source.name,
    roles.triggers.map(({ label }) => label),
    options,
  );
  const hasEvents = header.discontinuous || roles.annotations.length + roles.triggers.length > 0;

  for await (const { view, first, count } of hasEvents ? recordBlocks(source, records) : []) {
    for (let record = 0; record < count; record++) {
      const offset = record * records.size;
      const firstSample = (first + record) * roles.channels[0].length;
      const lists = roles.annotations.flatMap((signal) =>
        parseAnnotations(
          source.name,
          new Uint8Array(view.buffer, view.byteOffset + offset + signal.offset, signal.length * size),
        ),
      );
      annotations.add(firstSample, lists);
      const start = timeAt(annotations.timeline, firstSample);
      roles.triggers.forEach((signal, trigger) => {
        for (let sample = 0; sample < signal.length; sample++) {
          const code = codeOf(read(view, offset + signal.offset + sample * size, true), signal, header);
          log.observe(trigger, code, start + (sample * header.recordSeconds) / signal.length);
        }
      });
    }
  }

  reportLoss(source.name, annotations.malformed, 'annotations', options);
  const annotated = annotations.markers.length > 0 ? [trackOf('Annotations', annotations.markers)] : [];
  return { timeline: annotations.timeline, tracks: [...annotated, ...log.tracks()] };
}

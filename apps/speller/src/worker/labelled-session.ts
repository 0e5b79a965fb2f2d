import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { BsmError, type NoticeOptions, type Seconds, type SignalChunk, type SpellerEvent } from '@bsm/core';
import { toSession, type Session } from '@bsm/pipeline';
import { openRecording } from '@bsm/recordings/node';
import { concat, firstValueFrom, lastValueFrom, map, type Observable } from 'rxjs';
import type { Label } from '../session/record';

export interface LabelledParts {
  readonly folder: string;
  /** In the order in which they were recorded. */
  readonly labels: readonly Label[];
}

/** Enough for the filters to see a break between two parts. */
const GAP: Seconds = 10;

/** The labelled trials of a session's recordings, laid end to end on one clock. */
export async function labelledSession(
  { folder, labels }: LabelledParts,
  options: NoticeOptions,
): Promise<Session> {
  const names = [...new Set(labels.map(({ part }) => part))];
  const parts = await Promise.all(names.map((name) => readPart(folder, name, options)));
  const latest = parts.at(-1);
  if (!latest)
    throw new BsmError(
      'too-little-data',
      'Nothing was selected, so there is nothing to learn from; spell first.',
    );

  const events: SpellerEvent[] = [];
  const signals: Observable<SignalChunk>[] = [];
  let [time, nextTrial] = [0, 0];
  for (const { name, session, info, start, end } of parts) {
    if (!isDeepStrictEqual([info, session.keyboard], [latest.info, latest.session.keyboard])) {
      const message = `${name}.xdf was left out, because its channels or keyboard differ from the latest.`;
      options.onNotice?.({ code: 'skipped-content', message });
      continue;
    }
    const shift = time - start;
    for (const { trial, key } of labels.filter(({ part }) => part === name)) {
      const own = session.events.filter((event) => event.trial === trial);
      events.push(
        ...own.map((event) => labelled({ ...event, time: event.time + shift, trial: nextTrial }, key)),
      );
      nextTrial++;
    }
    const shifted = ({ samples, timestamps }: SignalChunk): SignalChunk => ({
      info: latest.info,
      samples,
      timestamps: timestamps.map((stamp) => stamp + shift),
    });
    signals.push(session.signal$.pipe(map(shifted)));
    time = end + shift + GAP;
  }
  return { keyboard: latest.session.keyboard, events, signal$: concat(...signals) };
}

interface ReadPart {
  readonly name: string;
  readonly session: Extract<Session, { signal$: unknown }>;
  readonly info: SignalChunk['info'];
  readonly start: Seconds;
  readonly end: Seconds;
}

async function readPart(folder: string, name: string, options: NoticeOptions): Promise<ReadPart> {
  const session = toSession(await openRecording(join(folder, `${name}.xdf`), options), options);
  if (!('signal$' in session))
    throw new BsmError('damaged-file', `${name}.xdf is not the speller's recording; put that one back.`);
  const { info, timestamps: first } = await firstValueFrom(session.signal$);
  const { timestamps: last } = await lastValueFrom(session.signal$);
  return { name, session, info, start: first[0], end: last[last.length - 1] };
}

function labelled(event: SpellerEvent, key: number): SpellerEvent {
  if (event.kind === 'trial-start') return { ...event, cue: key };
  return event.kind === 'flash' ? { ...event, target: event.keys.includes(key) } : event;
}

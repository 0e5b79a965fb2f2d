import { existsSync } from 'node:fs';
import { BsmError } from '@bsm/core';
import type { InletStatus } from '@bsm/lsl-source';
import { createXdfWriter, type XdfWriter } from '@bsm/recordings/node';
import { Command } from 'commander';
import {
  catchError,
  EMPTY,
  filter,
  lastValueFrom,
  merge,
  mergeMap,
  NEVER,
  type Observable,
  Subject,
  switchMap,
  take,
  takeUntil,
  timer,
} from 'rxjs';
import { requireOutputPath } from '../files';
import { interrupt$ } from '../live/interrupt';
import { appearingStreams, type RecordedStream, recordStream } from '../live/recorder';
import { tellStatus } from '../live/status';
import { type LslFlags, lslOptions, withLslOptions } from '../options/lsl';
import { names, positiveNumber } from '../options/values';
import { onNotice, tell } from '../output/notices';
import { type JsonFlag, jsonOption, print, table } from '../output/print';

interface Flags extends LslFlags, JsonFlag {
  readonly streams?: string[];
  readonly duration?: number;
  readonly untilClosed?: boolean;
  readonly timeout: number;
}

export function recordCommand(): Command {
  const command = new Command('record')
    .description('record LSL streams as XDF, until Ctrl-C')
    .argument('<file>', 'a new .xdf file')
    .option(
      '--streams <names>',
      'the names or types to record (default: all, also those that appear later)',
      names,
    )
    .option('--duration <seconds>', 'stop this long after the first stream has connected', positiveNumber)
    .option('--until-closed', 'stop when every sender has closed')
    .addOption(jsonOption());
  return withLslOptions(command)
    .option('--timeout <seconds>', 'how long to wait for the streams to appear', positiveNumber, 15)
    .action(recordStreams);
}

async function recordStreams(path: string, flags: Flags): Promise<void> {
  await requireOutputPath(path);
  if (existsSync(path))
    throw new BsmError(
      'file-access',
      `${path} exists, and a recording is never replaced; choose another name.`,
    );

  const statuses = new Subject<InletStatus>();
  statuses.subscribe((status) => tellStatus(status, { recover: !flags.untilClosed }));
  const options = {
    ...lslOptions(flags),
    timeout: flags.timeout,
    onNotice,
    onStatus: (status: InletStatus): void => statuses.next(status),
  };
  const streams: RecordedStream[] = [];
  // The file is made with the first stream, so that a failed start leaves nothing behind.
  let writer: XdfWriter | undefined;
  const recording$ = appearingStreams(flags.streams, options).pipe(
    mergeMap((stream) => {
      const tally = { name: stream.name, samples: 0 };
      streams.push(tally);
      return recordStream(stream, () => (writer ??= createXdfWriter(path)), tally, options).pipe(
        catchError(carryOn),
      );
    }),
    takeUntil(merge(interrupt$, endOf(statuses, flags))),
  );
  try {
    await lastValueFrom(recording$, { defaultValue: undefined });
  } finally {
    await writer?.close();
  }
  print(flags, { streams }, () =>
    table([['stream', 'samples'], ...streams.map(({ name, samples }) => [name, `${samples}`])]),
  );
}

/** One faulty sender must not end the recording of the others. A fault of the file does. */
function carryOn(error: unknown): Observable<never> {
  if (!(error instanceof BsmError) || error.code === 'file-access') throw error;
  tell(`error: ${error.message}`);
  process.exitCode = 1;
  return EMPTY;
}

function endOf(statuses$: Observable<InletStatus>, { duration, untilClosed }: Flags): Observable<unknown> {
  const connected$ = statuses$.pipe(filter(({ state }) => state === 'connected'));
  const elapsed$ =
    duration === undefined
      ? NEVER
      : connected$.pipe(
          take(1),
          switchMap(() => timer(duration * 1000)),
        );
  const open = new Set<string | undefined>();
  const allClosed$ = statuses$.pipe(
    filter(({ state, stream }) => {
      if (state === 'connected') open.add(stream?.uid);
      return state === 'lost' && open.delete(stream?.uid) && open.size === 0;
    }),
  );
  return merge(elapsed$, untilClosed ? allClosed$ : NEVER);
}

import { BsmError } from '@bsm/core';
import { signalQuality, type ChannelQuality } from '@bsm/filters';
import { chooseBackend, findStreams, lslSignal, type StreamDescription } from '@bsm/lsl-source';
import { Command } from 'commander';
import { catchError, firstValueFrom, of, timeout } from 'rxjs';
import { type LslFlags, lslOptions, withLslOptions } from '../options/lsl';
import { positiveNumber } from '../options/values';
import { tell } from '../output/notices';
import { type JsonFlag, jsonOption, print, table } from '../output/print';

interface Flags extends LslFlags, JsonFlag {
  readonly name?: string;
  readonly type?: string;
  readonly timeout: number;
  readonly quality?: boolean;
}

interface Listed extends StreamDescription {
  /** Empty if the stream sent nothing in time. */
  readonly quality?: readonly ChannelQuality[];
}

const QUALITY_WINDOW_SECONDS = 2;
const QUALITY_PATIENCE_MS = 10_000;

export function streamsCommand(): Command {
  const command = new Command('streams')
    .description('list the LSL streams in reach, and say which back end is in use')
    .option('--name <name>', 'only streams of this name')
    .option('--type <type>', 'only streams of this type')
    .option('--quality', 'also sample each signal, and judge its channels')
    .addOption(jsonOption());
  return withLslOptions(command)
    .option('--timeout <seconds>', 'how long to listen', positiveNumber, 1.5)
    .action(listStreams);
}

async function listStreams(flags: Flags): Promise<void> {
  const backend = chooseBackend(lslOptions(flags));
  const found = await findStreams({
    ...lslOptions(flags),
    name: flags.name,
    type: flags.type,
    timeout: flags.timeout,
  });
  const streams: Listed[] = flags.quality
    ? await Promise.all(found.map((stream) => withQuality(stream, flags)))
    : found;
  print(flags, { backend: backend.name, scope: backend.scope, detail: backend.detail, streams }, () =>
    [
      `Back end: ${backend.name} (${backend.detail}). Scope: ${backend.scope}.`,
      streams.length === 0 ? 'No stream answered.' : describeStreams(streams),
      ...streams.flatMap(describeQuality),
    ].join('\n\n'),
  );
}

async function withQuality(stream: StreamDescription, flags: Flags): Promise<Listed> {
  if (stream.rate === 0 || stream.format === 'string') return stream;
  const { channels } = await firstValueFrom(
    lslSignal({ ...lslOptions(flags), where: ({ uid }) => uid === stream.uid }).pipe(
      signalQuality({ window: QUALITY_WINDOW_SECONDS }),
      timeout({ first: QUALITY_PATIENCE_MS, with: () => of({ channels: [] }) }),
      // One faulty sender must not hide the others.
      catchError((error: unknown) => {
        if (!(error instanceof BsmError)) throw error;
        tell(`warning: ${error.message}`);
        return of({ channels: [] });
      }),
    ),
  );
  return { ...stream, quality: channels };
}

function describeStreams(streams: readonly Listed[]): string {
  const rows = streams.map(({ name, type, sourceId, hostname, format, channelCount, rate }) => [
    name,
    type,
    sourceId,
    hostname,
    format,
    `${channelCount}`,
    rate > 0 ? `${rate} Hz` : 'irregular',
  ]);
  return table([['name', 'type', 'source id', 'host', 'format', 'channels', 'rate'], ...rows], 5);
}

function describeQuality({ name, quality }: Listed): string[] {
  if (!quality) return [];
  if (quality.length === 0) return [`"${name}" sent no signal to judge.`];
  const rows = quality.map((channel) => [channel.name, channel.status, channel.rms.toPrecision(3)]);
  return [table([[name, 'quality', 'rms'], ...rows], 2)];
}

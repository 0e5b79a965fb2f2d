import { BsmError, type Recording } from '@bsm/core';
import { copiedText, decodeDocument, isFlash, type Session, toSession } from '@bsm/pipeline';
import { readText } from '@bsm/recordings/node';
import { Command } from 'commander';
import { beginningOf } from '../files';
import {
  readRecording,
  type RecordingFlags,
  sessionOptions,
  withRecordingOptions,
} from '../options/recording';
import { describeModel, describePool, modelFacts, poolFacts } from '../output/documents';
import { tell } from '../output/notices';
import { type JsonFlag, jsonOption, print, table } from '../output/print';

type Flags = RecordingFlags & JsonFlag;

export function inspectCommand(): Command {
  const command = new Command('inspect')
    .description('describe a recording, pool or model')
    .argument('<file>')
    .addOption(jsonOption());
  return withRecordingOptions(command, { preparing: false }).action(async (path: string, flags: Flags) => {
    const isJson = (await beginningOf(path)).trimStart().startsWith('{');
    await (isJson ? inspectDocument(path, flags) : inspectRecording(path, flags));
  });
}

async function inspectDocument(path: string, flags: Flags): Promise<void> {
  const document = decodeDocument(await readText(path), path);
  if (document.kind === 'pool') print(flags, poolFacts(document.pool), () => describePool(document.pool));
  else print(flags, modelFacts(document.model), () => describeModel(document.model));
}

async function inspectRecording(path: string, flags: Flags): Promise<void> {
  const recording = await readRecording(path, flags);
  const session = await sessionIfAny(recording, flags);
  const flashes = session?.events.filter(isFlash) ?? [];
  const { rate, channels, units } = recording.info;
  const isContinuous = recording.kind === 'continuous';
  const facts = {
    kind: 'recording',
    format: recording.format,
    rate,
    channels,
    units,
    samples: isContinuous ? recording.sampleCount : recording.info.length,
    markers: isContinuous
      ? recording.tracks.map(({ name, type, markers }) => ({ name, type, count: markers.length }))
      : [],
    flashes: flashes.length,
    targets: flashes.filter(({ target }) => target).length,
    trials: new Set(flashes.map(({ trial }) => trial)).size,
    text: (session && copiedText(session)) ?? recording.setup.text ?? null,
    keyboard: session?.keyboard ?? recording.setup.keyboard ?? null,
  };
  const extent = isContinuous ? `(${(facts.samples / rate).toFixed(1)} s)` : 'in each epoch';
  print(flags, facts, () =>
    table(
      [
        ['format', facts.format],
        ['rate', `${Number(rate.toFixed(3))} Hz`],
        ['channels', `${channels.length}: ${channels.join(', ')}`],
        ['samples', `${facts.samples} ${extent}`],
        ...facts.markers.map(({ name, count }) => ['markers', `${count} in "${name}"`]),
        ['flashes', `${facts.flashes}, of which ${facts.targets} are marked as targets`],
        ['trials', `${facts.trials}`],
        ['text', facts.text ?? 'unknown'],
      ],
      2,
    ),
  );
}

/** Any EEG file can be described, whether or not it comes from a speller. */
async function sessionIfAny(recording: Recording, flags: Flags): Promise<Session | undefined> {
  const options = await sessionOptions(flags);
  try {
    return toSession(recording, options);
  } catch (error) {
    if (!(error instanceof BsmError) || flags.text !== undefined) throw error;
    tell(`note: ${error.message}`);
    return undefined;
  }
}

import { type Model, spellSession } from '@bsm/pipeline';
import { Command } from 'commander';
import { lastValueFrom, toArray } from 'rxjs';
import { writeModel } from '../files';
import { readSession, type RecordingFlags, withRecordingOptions } from '../options/recording';
import {
  requireStartingPoint,
  type SpellingFlags,
  spellOptions,
  withSpellingOptions,
} from '../options/spelling';
import { decisionFacts } from '../output/decisions';
import { tell } from '../output/notices';
import { type JsonFlag, jsonOption, print } from '../output/print';

type Flags = RecordingFlags & SpellingFlags & JsonFlag;

export function decodeCommand(): Command {
  const command = new Command('decode')
    .description('spell a recording, without reading its labels')
    .argument('<file>')
    .addOption(jsonOption());
  return withRecordingOptions(withSpellingOptions(command), { labels: false }).action(decodeRecording);
}

async function decodeRecording(path: string, flags: Flags): Promise<void> {
  requireStartingPoint(flags);
  const options = await spellOptions(flags);
  const session = await readSession(path, flags, options.model?.keyboard);

  let latestModel: (() => Model) | undefined;
  const decisions$ = spellSession(session, { ...options, onModel: (snapshot) => (latestModel = snapshot) });
  const decisions = await lastValueFrom(decisions$.pipe(toArray()));
  if (flags.out !== undefined && latestModel) await writeModel(flags.out, latestModel());

  const text = decisions.at(-1)?.text ?? '';
  const unsure = decisions.filter(({ status }) => status === 'unsure').length;
  if (unsure > 0) tell(`note: ${unsure} of ${decisions.length} trials ended unsure.`);
  print(flags, { text, decisions: decisions.map(decisionFacts) }, () => text);
}

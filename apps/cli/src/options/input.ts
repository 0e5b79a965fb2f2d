import type { CodeOrder, Seconds } from '@bsm/core';
import {
  DIALECT_NAMES,
  type DialectName,
  parseKeyboard,
  parseMarkerMapping,
  type SpellerEventsOptions,
} from '@bsm/speller-decoder';
import { type Command, Option } from 'commander';
import { readJson } from '../files';
import { onNotice } from '../output/notices';
import { anyNumber, count, names } from './values';

/** The flags that files and live streams share. */
export interface InputFlags {
  readonly eeg?: string;
  readonly markers?: string;
  readonly channels?: string[];
  readonly delay?: number;
  readonly keyboard?: string;
  readonly dialect?: DialectName;
  readonly mapping?: string;
  readonly codeOrder?: CodeOrder;
  readonly sequencesPerTrial?: number;
}

export function withInputOptions(command: Command, { preparing = true } = {}): Command {
  command.optionsGroup('Input:');
  if (preparing) {
    command
      .option('--channels <names>', 'the channels to use, such as Fz,Cz,Pz (default: all EEG)', names)
      .option('--delay <ms>', 'how much later the EEG of an instant is stamped than its marker', anyNumber);
  }
  return command
    .option('--eeg <stream>', 'the name or type of the EEG stream, if there are several')
    .option('--markers <stream>', 'the name or type of the marker stream, if there are several')
    .option('--keyboard <rows>', 'the keys that were shown, such as ABC/DEF/GH_')
    .addOption(
      new Option('--dialect <name>', 'the marker dialect (default: recognised)').choices(DIALECT_NAMES),
    )
    .addOption(
      new Option('--mapping <file>', 'a JSON file that says what the markers mean').conflicts('dialect'),
    )
    .addOption(
      new Option('--code-order <order>', 'what plain codes count first').choices([
        'rows-first',
        'columns-first',
      ]),
    )
    .option('--sequences-per-trial <n>', 'the length of a trial, if no marker or pause ends it', count);
}

export async function markerOptions(flags: InputFlags): Promise<SpellerEventsOptions> {
  return {
    keyboard: flags.keyboard === undefined ? undefined : parseKeyboard(flags.keyboard),
    dialect: flags.mapping === undefined ? flags.dialect : parseMarkerMapping(await readJson(flags.mapping)),
    codeOrder: flags.codeOrder,
    sequencesPerTrial: flags.sequencesPerTrial,
    onNotice,
  };
}

export function delayOf({ delay }: InputFlags): Seconds | undefined {
  return delay === undefined ? undefined : delay / 1000;
}

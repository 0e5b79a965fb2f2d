import { BsmError } from '@bsm/core';
import type { SpellOptions } from '@bsm/pipeline';
import { readText } from '@bsm/recordings/node';
import { type LanguageModel, languageFromText, type StopRule } from '@bsm/speller-decoder';
import { type Command, Option } from 'commander';
import { readModel, readPool, requireModelPath } from '../files';
import { onNotice } from '../output/notices';
import { count, probability } from './values';

/** The flags that `decode` and `run` share. */
export interface SpellingFlags {
  readonly model?: string;
  readonly pool?: string;
  readonly sequences?: number;
  readonly stop?: number;
  readonly minSequences?: number;
  readonly maxSequences?: number;
  readonly adapt?: boolean;
  readonly idle?: boolean;
  readonly unsure?: 'best-guess' | 'nothing';
  readonly language?: string;
  readonly typed?: string;
  readonly paused?: boolean;
  readonly out?: string;
}

const DEFAULT_STOP = 0.95;

export function withSpellingOptions(command: Command): Command {
  return command
    .optionsGroup('Spelling:')
    .addOption(new Option('--model <file>', "the user's model").conflicts('pool'))
    .option('--pool <file>', 'start from a pool with no calibration, and adapt')
    .addOption(
      new Option('--sequences <n>', 'decide after this many sequences')
        .argParser(count)
        .conflicts(['stop', 'minSequences', 'maxSequences']),
    )
    .option('--stop <p>', `decide once a key is this probable (default: ${DEFAULT_STOP})`, probability)
    .option('--min-sequences <n>', 'the least before stopping', count)
    .option('--max-sequences <n>', 'the most before giving up (default: 15)', count)
    .option('--adapt', "keep learning from the user's own spelling")
    .option('--idle', 'type nothing when the user seems to look away')
    .addOption(
      new Option('--unsure <choice>', 'what an unsure trial types (default: best-guess)').choices([
        'best-guess',
        'nothing',
      ]),
    )
    .option('--language <en|file>', 'favour likely text: English, or the language of a text file')
    .option('--typed <text>', 'the text typed before, as context for the language')
    .option('--paused', 'begin paused, until the <pause> key is chosen')
    .option('--out <file>', 'save the model with what it has learned');
}

export async function spellOptions(flags: SpellingFlags): Promise<SpellOptions> {
  const { adapt, idle, unsure, typed, paused } = flags;
  if (flags.out !== undefined) await requireModelPath(flags.out);
  return {
    model: flags.model === undefined ? undefined : await readModel(flags.model),
    pool: flags.pool === undefined ? undefined : await readPool(flags.pool),
    language: flags.language === undefined ? undefined : await readLanguage(flags.language),
    stop: stopRule(flags),
    text: typed,
    paused,
    adapt,
    idle,
    unsure,
    onNotice,
  };
}

export function requireStartingPoint({ model, pool }: SpellingFlags): void {
  if (model !== undefined || pool !== undefined) return;
  throw new BsmError('invalid-option', 'There is nothing to spell with; give --model or --pool.');
}

function stopRule({ sequences, stop = DEFAULT_STOP, minSequences, maxSequences }: SpellingFlags): StopRule {
  return sequences === undefined ? { probability: stop, minSequences, maxSequences } : { sequences };
}

async function readLanguage(language: string): Promise<LanguageModel> {
  if (language === 'en') return (await import('@bsm/speller-decoder/english')).english();
  if (/^[a-z]{2}$/.test(language)) {
    throw new BsmError(
      'invalid-option',
      `Only "en" is built in; for "${language}", give the path of a text file in that language.`,
    );
  }
  return languageFromText(await readText(language));
}

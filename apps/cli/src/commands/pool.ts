import { existsSync } from 'node:fs';
import { BsmError } from '@bsm/core';
import { addToPool, type Pool, removeFromPool } from '@bsm/pipeline';
import { Command } from 'commander';
import { concerning, readPool, requireOutputPath, writePool } from '../files';
import { personOf, readSession, type RecordingFlags, withRecordingOptions } from '../options/recording';
import { probability } from '../options/values';
import { describePool, poolFacts } from '../output/documents';
import { onNotice, tell } from '../output/notices';
import { type JsonFlag, jsonOption, percent, print } from '../output/print';
import { withProgress } from '../output/progress';

interface AddFlags extends RecordingFlags, JsonFlag {
  readonly id?: string;
  readonly minAccuracy?: number;
}

export function poolCommand(): Command {
  const add = new Command('add')
    .description('summarise people into a pool, which is created if need be')
    .argument('<pool>')
    .argument('<files...>', 'labelled recordings, one for each person')
    .option('--id <name>', "the person's name in the pool (default: the file's name)")
    .option(
      '--min-accuracy <share>',
      'leave out people whose cross-validated accuracy is lower, such as 0.5',
      probability,
    )
    .addOption(jsonOption());
  const list = new Command('list')
    .description('list the people in a pool')
    .argument('<pool>')
    .addOption(jsonOption());
  const remove = new Command('remove')
    .description('take people out of a pool')
    .argument('<pool>')
    .argument('<names...>')
    .addOption(jsonOption());

  return new Command('pool')
    .description('keep summaries of earlier users, for new ones to borrow from')
    .addCommand(withRecordingOptions(add).action(addPeople))
    .addCommand(list.action(async (path: string, flags: JsonFlag) => show(await readPool(path), flags)))
    .addCommand(remove.action(removePeople));
}

async function addPeople(path: string, files: string[], flags: AddFlags): Promise<void> {
  if (flags.id !== undefined && files.length > 1) {
    throw new BsmError('invalid-option', '--id names one person; add the files one at a time.');
  }
  await requireOutputPath(path, files);
  let pool = existsSync(path) ? await readPool(path) : undefined;
  await withProgress('summarising', async (onProgress) => {
    for (const [done, file] of files.entries()) {
      pool = await concerning(file, () => addPerson(pool, file, flags));
      onProgress((done + 1) / files.length);
    }
  });
  if (!pool) return;
  await writePool(path, pool);
  show(pool, flags);
}

async function addPerson(pool: Pool | undefined, file: string, flags: AddFlags): Promise<Pool> {
  const id = flags.id ?? personOf(file);
  const grown = await addToPool(pool, id, await readSession(file, flags), {
    onNotice: (notice) => onNotice({ ...notice, message: `${id}: ${notice.message}` }),
  });
  const { accuracy } = grown.sources[grown.sources.length - 1];
  if (flags.minAccuracy === undefined || accuracy >= flags.minAccuracy) return grown;
  tell(`${id} is left out: ${percent(accuracy)} accuracy is below ${percent(flags.minAccuracy)}.`);
  return removeFromPool(grown, id);
}

async function removePeople(path: string, ids: string[], flags: JsonFlag): Promise<void> {
  const pool = ids.reduce((rest, id) => removeFromPool(rest, id), await readPool(path));
  await writePool(path, pool);
  show(pool, flags);
}

function show(pool: Pool, flags: JsonFlag): void {
  print(flags, poolFacts(pool), () => describePool(pool));
}

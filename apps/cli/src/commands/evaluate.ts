import { BsmError } from '@bsm/core';
import { type CalibrationSize, evaluate, type EvaluatedMethod, METHODS, type Person } from '@bsm/pipeline';
import { Command } from 'commander';
import { concerning, requireOutputPath } from '../files';
import { personOf, readSession, type RecordingFlags, withRecordingOptions } from '../options/recording';
import {
  calibrationSize,
  count,
  listOf,
  nonNegativeNumber,
  oneOf,
  probability,
  wholeNumber,
} from '../options/values';
import { writeCsv } from '../output/csv';
import { describeEvaluation, evaluationRows } from '../output/evaluation';
import { onNotice } from '../output/notices';
import { type JsonFlag, jsonOption, print } from '../output/print';
import { withProgress } from '../output/progress';
import { type ReportFlag, reportOption, requireReportPath } from '../report/option';

interface Flags extends RecordingFlags, JsonFlag, ReportFlag {
  readonly method?: EvaluatedMethod[];
  readonly calibration?: CalibrationSize | 'none';
  readonly sequences?: number[];
  readonly stop?: number;
  readonly adapt?: boolean;
  readonly later?: string[];
  readonly pause?: number;
  readonly seed?: number;
  readonly people?: boolean;
  readonly csv?: string;
}

const EVALUATED_METHODS = [...METHODS, 'mdwm'] as const;

export function evaluateCommand(): Command {
  const command = new Command('evaluate')
    .description('compare methods, leaving one person out of the pool at a time')
    .argument('<files...>', 'labelled recordings, one for each person')
    .option(
      '--method <names>',
      `any of ${EVALUATED_METHODS.join(',')} (default: bsm-graded)`,
      listOf(oneOf(EVALUATED_METHODS)),
    )
    .option('--calibration <CxS|none>', 'the first C characters and S sequences (default: 5x2)', (text) =>
      text === 'none' ? text : calibrationSize(text),
    )
    .option('--sequences <counts>', 'the fixed numbers of sequences to try (default: all)', listOf(count))
    .option('--stop <p>', 'also try stopping at this probability (default when adapting: 0.95)', probability)
    .option('--adapt', 'keep learning through the test; implied by no calibration')
    .option('--later <files...>', 'test on these later recordings of the same people, matched by file name')
    .option('--pause <seconds>', 'the time between characters, for the rates (default: 2)', nonNegativeNumber)
    .option('--seed <n>', "the samplers' seed", wholeNumber)
    .option('--people', "also print each person's accuracy")
    .option('--csv <file>', "save every person's figures as a table")
    .addOption(reportOption())
    .addOption(jsonOption());
  return withRecordingOptions(command).action(evaluateMethods);
}

async function evaluateMethods(files: string[], flags: Flags): Promise<void> {
  const { method: methods, sequences, stop, adapt, pause, seed, csv, later = [] } = flags;
  const calibration = flags.calibration === 'none' ? null : flags.calibration;
  if (csv !== undefined) await requireOutputPath(csv, [...files, ...later]);
  await requireReportPath(flags, [csv]);
  const people = await readPeople(files, later, flags);
  const evaluation = await withProgress('evaluating', (onProgress) =>
    evaluate(people, { methods, calibration, sequences, stop, adapt, pause, seed, onProgress, onNotice }),
  );
  if (csv !== undefined) await writeCsv(csv, evaluationRows(evaluation));
  if (flags.report !== undefined) {
    const { evaluationReport } = await import('../report/evaluation');
    await evaluationReport(evaluation).save(flags.report);
  }
  print(flags, evaluation, () => describeEvaluation(evaluation, flags.people === true));
}

async function readPeople(
  files: readonly string[],
  laterFiles: readonly string[],
  flags: Flags,
): Promise<Person[]> {
  const stranger = laterFiles.find((later) => !files.some((file) => personOf(file) === personOf(later)));
  if (stranger !== undefined) {
    throw new BsmError(
      'invalid-option',
      `${stranger} has no earlier recording of the same name; give one, or leave it out.`,
    );
  }
  const read = (file: string): Promise<Person['session']> => concerning(file, () => readSession(file, flags));
  const people: Person[] = [];
  for (const file of files) {
    const id = personOf(file);
    const later = laterFiles.find((candidate) => personOf(candidate) === id);
    people.push({
      id,
      session: await read(file),
      later: later === undefined ? undefined : await read(later),
    });
  }
  return people;
}

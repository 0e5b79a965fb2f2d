import { calibrationJob, type CalibrationSize, fitModel } from '@bsm/pipeline';
import { Command } from 'commander';
import { readPool, requireModelPath, writeModel } from '../files';
import { type FittingFlags, withFittingOptions } from '../options/fitting';
import { personOf, readSession, type RecordingFlags, withRecordingOptions } from '../options/recording';
import { calibrationSize } from '../options/values';
import { describeModel, modelFacts } from '../output/documents';
import { onNotice } from '../output/notices';
import { type JsonFlag, jsonOption, print } from '../output/print';
import { type ReportFlag, reportOption, requireReportPath } from '../report/option';

interface Flags extends RecordingFlags, FittingFlags, JsonFlag, ReportFlag {
  readonly out: string;
  readonly pool?: string;
  readonly calibration?: CalibrationSize;
}

export function calibrateCommand(): Command {
  const command = new Command('calibrate')
    .description("fit a user's model to a labelled recording")
    .argument('<file>')
    .requiredOption('--out <file>', 'where to save the model')
    .option('--pool <file>', 'earlier users to borrow from')
    .option(
      '--calibration <CxS>',
      'use only the first C characters, and S sequences of each',
      calibrationSize,
    )
    .addOption(reportOption())
    .addOption(jsonOption());
  return withRecordingOptions(withFittingOptions(command)).action(calibrateUser);
}

async function calibrateUser(path: string, flags: Flags): Promise<void> {
  const { out, method, seed, prediction, calibration } = flags;
  await requireModelPath(out);
  await requireReportPath(flags, [out]);
  const pool = flags.pool === undefined ? undefined : await readPool(flags.pool);
  const session = await readSession(path, flags);
  const job = await calibrationJob(session, { pool, method, seed, prediction, calibration, onNotice });

  const startMs = performance.now();
  const model = fitModel(job, { onNotice });
  const fitMs = Math.round(performance.now() - startMs);

  await writeModel(out, model);
  if (flags.report !== undefined) {
    const { calibrationReport } = await import('../report/calibration');
    await calibrationReport(personOf(path), model, job).save(flags.report);
  }
  print(flags, { ...modelFacts(model), flashes: job.epochs.length, fitMs }, () =>
    [
      describeModel(model),
      `Fitted to ${job.epochs.length} flashes in ${fitMs} ms, and saved as ${out}.`,
    ].join('\n\n'),
  );
}

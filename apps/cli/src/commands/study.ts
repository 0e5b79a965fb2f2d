import { availableParallelism } from 'node:os';
import { parse } from 'node:path';
import type { CoefficientPrior } from '@bsm/bsm-model';
import { type EvaluatedMethod, METHODS, summariseStudy } from '@bsm/pipeline';
import { parseScenario, SCENARIO_NOISES, type ScenarioNoise } from '@bsm/simulator';
import { Command, InvalidArgumentError } from 'commander';
import { concerning, readJson, requireOutputPath } from '../files';
import { count, listOf, oneOf, wholeNumber } from '../options/values';
import { writeCsv } from '../output/csv';
import { onNotice } from '../output/notices';
import { type JsonFlag, jsonOption, print } from '../output/print';
import { withProgress } from '../output/progress';
import { describeStudy, studyRows } from '../output/study';
import { replicateOnWorkers } from '../replicate';
import { type ReportFlag, reportOption, requireReportPath } from '../report/option';

interface Flags extends JsonFlag, ReportFlag {
  readonly replications: number;
  readonly calibrationSequences?: number[];
  readonly method?: EvaluatedMethod[];
  readonly noise?: ScenarioNoise;
  readonly coefficientPrior?: CoefficientPrior;
  readonly mergeSources: boolean;
  readonly checkResponses: boolean;
  readonly sensitivity?: boolean;
  readonly seed?: number;
  readonly workers?: number;
  readonly csv?: string;
}

const STUDIED_METHODS = [...METHODS, 'mdwm'] as const;

/** A range wider than this is a slip of the hand. */
const WIDEST_RANGE = 100;

export function studyCommand(): Command {
  return new Command('study')
    .description("run one of the paper's simulation studies")
    .argument('<scenario>', 'a scenario file, such as docs/scenarios/two-channel-matched.json')
    .option('--replications <n>', 'how many new users to simulate', count, 100)
    .option('--calibration-sequences <counts>', 'such as 2, 2,3,4 or 1-10 (default: 2)', countsAndRanges)
    .option(
      '--method <names>',
      `any of ${STUDIED_METHODS.join(',')} (default: the five that the paper compares)`,
      listOf(oneOf(STUDIED_METHODS)),
    )
    .option('--noise <kind>', `${SCENARIO_NOISES.join(' or ')} (default: normal)`, oneOf(SCENARIO_NOISES))
    .option(
      '--coefficient-prior <kind>',
      "shaped or independent, for the paper's methods (default: shaped)",
      oneOf(['shaped', 'independent']),
    )
    .option('--no-merge-sources', 'give each source its own match indicator, as published')
    .option('--no-check-responses', 'let bsm-mixture borrow on match probability alone, as published')
    .option('--sensitivity', "also run bsm-mixture on a 3 x 3 grid of kernels around the scenario's")
    .option('--seed <n>', 'the seed of the data and the samplers', wholeNumber)
    .option('--workers <n>', 'how many threads to use; the result is the same (default: all cores)', count)
    .option('--csv <file>', 'save every figure as a table')
    .addOption(reportOption())
    .addOption(jsonOption())
    .action(runStudy);
}

async function runStudy(file: string, flags: Flags): Promise<void> {
  const { replications, workers = availableParallelism(), csv } = flags;
  if (csv !== undefined) await requireOutputPath(csv, [file]);
  await requireReportPath(flags, [csv]);
  const scenario = await concerning(file, async () => parseScenario(await readJson(file)));
  const { calibrationSequences, noise, sensitivity, seed } = flags;
  const { coefficientPrior, mergeSources, checkResponses } = flags;
  const design = { methods: flags.method, calibrationSequences, noise, sensitivity, seed };
  const options = { ...design, coefficientPrior, mergeSources, checkResponses };
  const study = summariseStudy(
    await withProgress('simulating', (onProgress) =>
      replicateOnWorkers({ scenario, options }, { replications, workers }, onProgress),
    ),
  );
  if (study.unconvergedFits > 0) {
    const message = `The chains did not converge in ${study.unconvergedFits} of the fits, which count all the same.`;
    onNotice({ code: 'not-converged', message });
  }
  if (csv !== undefined) await writeCsv(csv, studyRows(study));
  if (flags.report !== undefined) {
    const { studyReport } = await import('../report/study');
    await studyReport(parse(file).name, study, scenario, options).save(flags.report);
  }
  print(flags, study, () => describeStudy(study, scenario));
}

function countsAndRanges(text: string): number[] {
  const counts = text.split(',').flatMap((item) => {
    const [first, last = first, ...rest] = item.split('-').map((end) => count(end));
    if (rest.length > 0 || last < first || last - first >= WIDEST_RANGE) {
      throw new InvalidArgumentError(`Give a rising range of at most ${WIDEST_RANGE} values, such as 1-10.`);
    }
    return Array.from({ length: last - first + 1 }, (_, step) => first + step);
  });
  return [...new Set(counts)];
}

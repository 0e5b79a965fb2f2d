import type { Estimate, SequencesNeeded, Study, StudyCalibration, StudyCurve } from '@bsm/pipeline';
import type { Scenario } from '@bsm/simulator';
import { counted } from './counted';
import type { CsvRow } from './csv';
import { withError } from './evaluation';
import { table } from './print';

const LEVELS = ['sequencesTo85', 'sequencesTo90', 'sequencesTo95'] as const;
const LEVEL_NAMES = ['to 85%', 'to 90%', 'to 95%'];

/** The tables that `study` prints: means over replications, with standard errors. */
export function describeStudy(study: Study, scenario: Scenario): string {
  const { replications, noise, calibrations } = study;
  return [
    `Simulated data, ${noise} noise, ${counted(replications, 'replication')}. A level never reached counts as the most sequences tried.`,
    ...calibrations.map(describeCalibration),
    describeMatches(study, scenario),
    describeCalibrationNeeded(study),
    describeSensitivity(study),
  ]
    .filter((section) => section !== '')
    .join('\n\n');
}

/** One row for each figure. Columns that do not apply to it are empty. */
export function studyRows({ calibrations, calibrationNeeded, sensitivity }: Study): CsvRow[] {
  return [
    ...calibrations.flatMap(({ sequences: calibrationSequences, matches, methods }) => [
      ...matches.map((match, index) =>
        rowOf('matchProbability', { calibrationSequences, source: index + 1 }, match),
      ),
      ...methods.flatMap((curve) => curveRows(curve, { method: curve.method, calibrationSequences })),
    ]),
    ...calibrationNeeded.flatMap(({ method, testSequences, ...needed }) =>
      LEVELS.map((level) =>
        rowOf(level.replace('s', 'calibrationS'), { method, testSequences }, needed[level]),
      ),
    ),
    ...sensitivity.flatMap(({ lengthScale, gamma, ...curve }) =>
      curveRows(curve, {
        method: 'bsm-mixture',
        calibrationSequences: calibrations[0].sequences,
        targetScale: lengthScale.target,
        nonTargetScale: lengthScale.nonTarget,
        gamma,
      }),
    ),
  ];
}

function curveRows(curve: StudyCurve, conditions: CsvRow): CsvRow[] {
  return [
    ...curve.accuracy.map((right, step) =>
      rowOf('accuracy', { ...conditions, testSequences: step + 1 }, right),
    ),
    ...LEVELS.map((level) => rowOf(level, conditions, curve[level])),
  ];
}

function rowOf(figure: string, conditions: CsvRow, estimate: Estimate): CsvRow {
  const design = { method: null, calibrationSequences: null, testSequences: null, source: null };
  const kernel = { targetScale: null, nonTargetScale: null, gamma: null };
  return { figure, ...design, ...kernel, ...conditions, ...estimate };
}

function describeCalibration({ sequences, methods }: StudyCalibration): string {
  const accuracy = table([
    ['right %', ...methods.map(({ method }) => method)],
    ...methods[0].accuracy.map((_, step) => [
      `n=${step + 1}`,
      ...methods.map((curve) => withError(curve.accuracy[step], 1, 100)),
    ]),
    ...LEVELS.map((level, index) => [
      `n ${LEVEL_NAMES[index]}`,
      ...methods.map((curve) => withError(curve[level], 2)),
    ]),
  ]);
  return `After ${counted(sequences, 'calibration sequence')}, by test sequences n\n${accuracy}`;
}

function describeMatches({ calibrations }: Study, { sources, newParticipant }: Scenario): string {
  if (calibrations[0].matches.length === 0) return '';
  const matches = table([
    ['source', 'group', ...calibrations.map(({ sequences }) => `after ${sequences}`)],
    ...sources.map((group, source) => [
      `${source + 1}`,
      `${group}`,
      ...calibrations.map((calibration) => calibration.matches[source].mean.toFixed(3)),
    ]),
  ]);
  return `Match probability, by calibration sequences (the new user is in group ${newParticipant})\n${matches}`;
}

function describeCalibrationNeeded({ calibrations, calibrationNeeded }: Study): string {
  if (calibrationNeeded.length === 0) return '';
  const { methods } = calibrations[0];
  const sections = LEVELS.map((level, index) => {
    const needed = table([
      ['', ...methods.map(({ method }) => method)],
      ...methods[0].accuracy.map((_, step) => [
        `n=${step + 1}`,
        ...calibrationNeeded
          .filter((entry) => entry.testSequences === step + 1)
          .map((entry) => withError(entry[level], 2)),
      ]),
    ]);
    return `Calibration sequences ${LEVEL_NAMES[index]}, by test sequences n\n${needed}`;
  });
  return sections.join('\n\n');
}

function describeSensitivity({ calibrations, sensitivity }: Study): string {
  if (sensitivity.length === 0) return '';
  const grid = table([
    ['length scales', 'gamma', ...LEVEL_NAMES.map((name) => `n ${name}`)],
    ...sensitivity.map((kernel) => [
      `${kernel.lengthScale.target}, ${kernel.lengthScale.nonTarget}`,
      `${kernel.gamma}`,
      ...neededCells(kernel),
    ]),
  ]);
  return `bsm-mixture by kernel, after ${counted(calibrations[0].sequences, 'calibration sequence')}\n${grid}`;
}

function neededCells(needed: SequencesNeeded): string[] {
  return LEVELS.map((level) => withError(needed[level], 2));
}

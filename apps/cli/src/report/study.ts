import type { Study, StudyCalibration, StudyCurve } from '@bsm/pipeline';
import type { Scenario } from '@bsm/simulator';
import { accuracyCurves, matchProbabilities, type AccuracyCurve } from '@bsm/speller/plots';
import { counted, Page, type Content } from './page';

const LEVELS = [
  ['sequencesTo85', '85%'],
  ['sequencesTo90', '90%'],
  ['sequencesTo95', '95%'],
] as const;
const LEVEL_HEADINGS = LEVELS.map(([, level]) => `Sequences to ${level}`);

export function studyReport(name: string, study: Study, scenario: Scenario): Page {
  const { replications, noise, calibrations, unconvergedFits } = study;
  const page = new Page('Study', name, {
    Data: `Simulated, with ${noise} noise`,
    Replications: `${replications}`,
    Sources: `${scenario.sources.length}`,
    Calibration: counted(scenario.trainingCharacters, 'character'),
    Test: counted(scenario.testCharacters, 'character'),
    'Fits that did not converge': `${unconvergedFits}`,
  });
  addAccuracy(page, calibrations[0], scenario);
  if (calibrations.length > 1) addCalibrationSizes(page, study);
  if (calibrations[0].matches.length > 0) addMatches(page, study, scenario);
  if (study.sensitivity.length > 0) addSensitivity(page, study);
  return page;
}

function addAccuracy(
  page: Page,
  calibration: StudyCalibration,
  { description, testSequences }: Scenario,
): void {
  const explanation = `Figures are means over replications, with their standard errors. A level that is never reached counts as ${testSequences} sequences.`;
  page.section(
    `Accuracy after ${counted(calibration.sequences, 'calibration sequence')}`,
    explanation,
    description && page.element('p', description),
    accuracyOf(page, calibration),
  );
}

function accuracyOf(page: Page, { methods }: StudyCalibration): Content {
  const curves = methods.map((curve) => curveOf(curve.method, curve));
  const needed = methods.map((curve) => [curve.method, ...neededCells(page, curve)]);
  const rows = methods[0].accuracy.map((_, step) => [
    `${step + 1}`,
    ...methods.map(({ accuracy }) => page.estimate(accuracy[step], 1, 100)),
  ]);
  return [
    accuracyCurves({ curves, counted: 'Test sequences' }, page.frame),
    page.table(undefined, ['Method', ...LEVEL_HEADINGS], needed),
    page.details(
      'Characters right (%)',
      page.table(undefined, ['Test sequences', ...methods.map(({ method }) => method)], rows),
    ),
  ];
}

function addCalibrationSizes(page: Page, { calibrations, calibrationNeeded }: Study): void {
  const { methods } = calibrations[0];
  const steps = [...methods[0].accuracy.keys()];
  const middle = Math.floor((steps.length - 1) / 2);
  const curves = methods.map(({ method }, position) => ({
    name: method,
    points: calibrations.map((calibration) => {
      const { mean, standardError } = calibration.methods[position].accuracy[middle];
      return { sequences: calibration.sequences, accuracy: mean, standardError };
    }),
  }));
  const needed = LEVELS.map(([field, level]) => {
    const rows = steps.map((step) => [
      `${step + 1}`,
      ...calibrationNeeded
        .filter(({ testSequences }) => testSequences === step + 1)
        .map((entry) => page.estimate(entry[field], 2)),
    ]);
    const table = page.table(undefined, ['Test sequences', ...methods.map(({ method }) => method)], rows);
    return page.details(`Calibration sequences to reach ${level}`, table);
  });
  page.section(
    'The length of calibration',
    `The plot is for ${counted(middle + 1, 'test sequence')}. A level that is never reached counts as the longest calibration tried.`,
    accuracyCurves({ curves, counted: 'Calibration sequences' }, page.frame),
    needed,
    calibrations
      .slice(1)
      .map((calibration) =>
        page.details(
          `Accuracy after ${counted(calibration.sequences, 'calibration sequence')}`,
          accuracyOf(page, calibration),
        ),
      ),
  );
}

function addMatches(page: Page, { calibrations }: Study, { sources, newParticipant }: Scenario): void {
  const names = sources.map(
    (group, source) => `Source ${source + 1}${group === newParticipant ? ' (true match)' : ''}`,
  );
  const [first] = calibrations;
  const matches = first.matches.map(({ mean }, source) => ({
    id: names[source],
    probability: mean,
    byChain: [],
  }));
  const rows = names.map((name, source) => [
    name,
    `${sources[source]}`,
    ...calibrations.map((calibration) => page.estimate(calibration.matches[source], 3)),
  ]);
  const header = ['Source', 'Group', ...calibrations.map(({ sequences }) => `After ${sequences}`)];
  const truth = sources.includes(newParticipant)
    ? 'A true match was simulated with the same parameters as the new user.'
    : 'No source was simulated with the same parameters as the new user.';
  page.section(
    'Match probabilities',
    `Means over replications, after ${counted(first.sequences, 'calibration sequence')}. ${truth}`,
    matchProbabilities(matches, page.frame),
    page.details('By calibration sequences, with standard errors', page.table(undefined, header, rows)),
  );
}

function addSensitivity(page: Page, { calibrations, sensitivity }: Study): void {
  const rows = sensitivity.map((kernel) => [
    `${kernel.lengthScale.target} and ${kernel.lengthScale.nonTarget}`,
    `${kernel.gamma}`,
    ...neededCells(page, kernel),
  ]);
  page.section(
    'Sensitivity to the kernel',
    `bsm-mixture after ${counted(calibrations[0].sequences, 'calibration sequence')}.`,
    page.table(undefined, ['Length scales, target and non-target', 'Exponent γ', ...LEVEL_HEADINGS], rows),
  );
}

function curveOf(name: string, { accuracy }: StudyCurve): AccuracyCurve {
  return {
    name,
    points: accuracy.map(({ mean, standardError }, step) => ({
      sequences: step + 1,
      accuracy: mean,
      standardError,
    })),
  };
}

function neededCells(page: Page, curve: StudyCurve): Content[] {
  return LEVELS.map(([field]) => page.estimate(curve[field], 2));
}

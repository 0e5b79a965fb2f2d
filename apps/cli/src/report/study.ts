import type { Band } from '@bsm/bsm-model';
import { matrix } from '@bsm/numerics';
import type { Study, StudyCalibration, StudyCurve, StudyOptions } from '@bsm/pipeline';
import { type Scenario, SCENARIO_RATE } from '@bsm/simulator';
import { accuracyCurves, matchProbabilities, responseBands, type AccuracyCurve } from '@bsm/speller/plots';
import { counted } from '../output/counted';
import { Page, type Content } from './page';

const LEVELS = [
  ['sequencesTo85', '85%'],
  ['sequencesTo90', '90%'],
  ['sequencesTo95', '95%'],
] as const;
const MOST_CHANNELS_DRAWN = 2;
const LEVEL_HEADINGS = LEVELS.map(([, level]) => `Sequences to ${level}`);

export function studyReport(name: string, study: Study, scenario: Scenario, options: StudyOptions): Page {
  const { replications, noise, calibrations, unconvergedFits } = study;
  const page = new Page('Study', name, {
    Data: `Simulated, ${noise === 'normal' ? 'normal' : 'Student-t'} noise`,
    Replications: `${replications}`,
    Sources: `${scenario.sources.length}`,
    Calibration: counted(scenario.trainingCharacters, 'character'),
    Test: counted(scenario.testCharacters, 'character'),
    Seed: `${options.seed ?? 0}`,
    ...(options.coefficientPrior === 'independent' && { 'Coefficient prior': 'Independent' }),
    ...(options.mergeSources === false && { 'Like sources': 'Not merged' }),
    ...(options.checkResponses === false && { Responses: 'Not checked' }),
    ...(unconvergedFits > 0 && { Warning: `${counted(unconvergedFits, 'fit')} did not converge` }),
  });
  addAccuracy(page, calibrations[0], scenario);
  if (calibrations.length > 1) addCalibrationSizes(page, study);
  if (calibrations[0].matches.length > 0) addMatches(page, study, scenario);
  if (study.sensitivity.length > 0) addSensitivity(page, study);
  addGroups(page, scenario);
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

function addGroups(page: Page, { groups, newParticipant, sources }: Scenario): void {
  const values = groups.flatMap(({ target, nonTarget }) => [...target, ...nonTarget].flat());
  const reach = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  const cells = groups.flatMap(({ target, nonTarget, sigma }, group) => {
    const numbers = sources.flatMap((own, source) => (own === group ? [source + 1] : []));
    const members = [
      ...(group === newParticipant ? ['new user'] : []),
      ...(numbers.length > 0 ? [`${numbers.length > 1 ? 'sources' : 'source'} ${numbers.join(', ')}`] : []),
    ];
    return sigma.slice(0, MOST_CHANNELS_DRAWN).map((deviation, channel) => {
      const title = `Group ${group}, channel ${channel + 1}`;
      const responses = { target: certain(target[channel]), nonTarget: certain(nonTarget[channel]) };
      const plot = {
        responses,
        rate: SCENARIO_RATE,
        range: [-reach, reach],
        titles: [title],
        compact: true,
      } as const;
      return {
        title,
        detail: [`σ = ${deviation}`, ...members].join(' · '),
        draw: (frame: Page['frame']) => responseBands(plot, frame),
      };
    });
  });
  const selection =
    groups[0].sigma.length > MOST_CHANNELS_DRAWN
      ? ` These are the first ${MOST_CHANNELS_DRAWN} channels.`
      : '';
  page.section(
    'What was simulated',
    `The true responses to targets (solid) and non-targets (dashed), against milliseconds after the flash. Under each title are the noise's standard deviation and the group's members.${selection}`,
    page.grid(cells),
  );
}

/** A band of no width. */
function certain(curve: readonly number[]): Band {
  const mean = matrix(1, curve.length, Float64Array.from(curve));
  return { mean, lower: mean, upper: mean };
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

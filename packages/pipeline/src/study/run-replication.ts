import type { PaperOptions } from '@bsm/bsm-model';
import { BsmError, requireInteger } from '@bsm/core';
import { Random } from '@bsm/numerics';
import { type Scenario, type ScenarioNoise, simulateScenario } from '@bsm/simulator';
import type { EvaluatedMethod } from '../evaluation/results';
import { Contestants, type Trained } from './contestants';
import type { ReplicatedCalibration, Replication, StudyKernel } from './results';

export interface StudyOptions extends Pick<
  PaperOptions,
  'coefficientPrior' | 'mergeSources' | 'checkResponses'
> {
  /** By default the five that the paper compares. */
  readonly methods?: readonly EvaluatedMethod[];
  /** The calibration sizes to try, in sequences of each character; 2 alone by default. */
  readonly calibrationSequences?: readonly number[];
  readonly noise?: ScenarioNoise;
  /** Also runs BSM-Mixture with the length scales and gamma each moved 0.05 either way. */
  readonly sensitivity?: boolean;
  readonly seed?: number;
}

const PAPERS_METHODS: readonly EvaluatedMethod[] = ['bsm-mixture', 'bsm', 'bsm-reference', 'mdwm', 'swlda'];

/** Match probabilities come from the first of these that was run. */
const MATCHING_METHODS: readonly EvaluatedMethod[] = ['bsm', 'bsm-mixture', 'bsm-graded'];

const KERNEL_SHIFTS = [-0.05, 0, 0.05];

/**
 * Simulates one new user and their sources, then fits and tests each method. The result is plain data and depends on
 * the arguments alone, so replications can run in any order, on any number of workers.
 *
 * @example
 * const study = summariseStudy(Array.from({ length: 100 }, (_, index) => runReplication(scenario, {}, index)));
 */
export function runReplication(scenario: Scenario, options: StudyOptions, index: number): Replication {
  const {
    methods = PAPERS_METHODS,
    calibrationSequences: sizes = [2],
    noise = 'normal',
    coefficientPrior,
    mergeSources,
    checkResponses,
  } = options;
  if (methods.length === 0 || sizes.length === 0) {
    throw new BsmError('invalid-option', 'A study needs at least one method and one calibration size.');
  }
  for (const size of sizes) requireInteger('A number of calibration sequences', size);
  const random = new Random(
    new Random(options.seed ?? 0).integer(2 ** 32) + requireInteger('The index', index, 0),
  );
  const [dataSeed, seed] = [random.integer(2 ** 32), random.integer(2 ** 32)];
  const data = simulateScenario(scenario, {
    seed: dataSeed,
    noise,
    calibrationSequences: Math.max(...sizes),
  });
  const contestants = new Contestants(scenario, data, {
    seed,
    coefficientPrior,
    mergeSources,
    checkResponses,
  });

  const fits = sizes.map((size) => methods.map((method) => contestants.run(method, size)));
  const kernels = options.sensitivity ? kernelGrid(scenario) : [];
  const kernelFits = kernels.map((kernel) => contestants.run('bsm-mixture', sizes[0], kernel));
  const unconverged = [...fits.flat(), ...kernelFits].filter(
    (fit) => fit.findings?.convergence.converged === false,
  );
  return {
    index,
    noise,
    calibrations: sizes.map((size, position) => calibrationOf(size, methods, fits[position])),
    sensitivity: kernels.map((kernel, position) => ({ ...kernel, accuracy: kernelFits[position].accuracy })),
    unconvergedFits: unconverged.length,
  };
}

function calibrationOf(
  sequences: number,
  methods: readonly EvaluatedMethod[],
  fits: readonly Trained[],
): ReplicatedCalibration {
  const matching = MATCHING_METHODS.find((method) => methods.includes(method));
  const matches = matching && fits[methods.indexOf(matching)].findings?.matches;
  return {
    sequences,
    matchProbability: matches?.map(({ probability }) => probability) ?? [],
    methods: methods.map((method, position) => ({ method, accuracy: fits[position].accuracy })),
  };
}

/** The scenario's kernel and those of its eight neighbours that are valid. */
function kernelGrid({ lengthScale, gamma }: Scenario): StudyKernel[] {
  const shifted = (value: number, shift: number): number => Number((value + shift).toFixed(12));
  return KERNEL_SHIFTS.flatMap((scaleShift) =>
    KERNEL_SHIFTS.map((gammaShift) => ({
      lengthScale: {
        target: shifted(lengthScale.target, scaleShift),
        nonTarget: shifted(lengthScale.nonTarget, scaleShift),
      },
      gamma: shifted(gamma, gammaShift),
    })),
  ).filter((kernel) => Math.min(...Object.values(kernel.lengthScale), kernel.gamma) > 0 && kernel.gamma <= 2);
}

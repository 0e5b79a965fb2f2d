import { BsmError } from '@bsm/core';
import { sum } from '@bsm/numerics';
import { type Estimate, estimate } from '../evaluation/metrics';
import type { Replication, SequencesNeeded, Study, StudyCalibration, StudyCurve } from './results';

/** [replication][step] */
type Rows = readonly (readonly number[])[];

/** Means and standard errors over replications of one scenario and set of options, given in any order. */
export function summariseStudy(replications: readonly Replication[]): Study {
  if (replications.length === 0)
    throw new BsmError('too-little-data', 'A study needs at least one replication.');
  if (new Set(replications.map(designOf)).size > 1) {
    throw new BsmError(
      'invalid-data',
      'The replications were run with different options; summarise each set alone.',
    );
  }
  // Rounding would otherwise depend on the order in which workers finished.
  const runs = [...replications].sort((a, b) => a.index - b.index);
  const calibrations = runs[0].calibrations.map((_, size) => calibrationOf(runs, size));
  const byMethod = (level: keyof SequencesNeeded): Study[typeof level] =>
    Object.fromEntries(calibrations[0].methods.map((curve) => [curve.method, curve[level].mean]));
  return {
    replications: runs.length,
    noise: runs[0].noise,
    matchProbability: calibrations[0].matches.map(({ mean }) => mean),
    sequencesTo85: byMethod('sequencesTo85'),
    sequencesTo90: byMethod('sequencesTo90'),
    sequencesTo95: byMethod('sequencesTo95'),
    calibrations,
    calibrationNeeded: calibrations.length > 1 ? calibrationNeeded(runs) : [],
    sensitivity: runs[0].sensitivity.map(({ lengthScale, gamma }, kernel) => ({
      lengthScale,
      gamma,
      ...curveOf(runs.map((run) => run.sensitivity[kernel].accuracy)),
    })),
    unconvergedFits: sum(runs.map((run) => run.unconvergedFits)),
  };
}

function designOf({ noise, calibrations, sensitivity }: Replication): string {
  const sizes = calibrations.map(({ sequences, matchProbability, methods }) => [
    sequences,
    matchProbability.length,
    methods.map(({ method, accuracy }) => [method, accuracy.length]),
  ]);
  return JSON.stringify([noise, sizes, sensitivity.length]);
}

function calibrationOf(runs: readonly Replication[], size: number): StudyCalibration {
  const results = runs.map((run) => run.calibrations[size]);
  return {
    sequences: results[0].sequences,
    matches: columnEstimates(results.map(({ matchProbability }) => matchProbability)),
    methods: results[0].methods.map(({ method }, position) => ({
      method,
      ...curveOf(results.map(({ methods }) => methods[position].accuracy)),
    })),
  };
}

function calibrationNeeded(runs: readonly Replication[]): Study['calibrationNeeded'] {
  const sizes = runs[0].calibrations.map(({ sequences }) => sequences);
  return runs[0].calibrations[0].methods.flatMap(({ method, accuracy }, position) =>
    accuracy.map((_, step) => {
      const rows = runs.map((run) => run.calibrations.map(({ methods }) => methods[position].accuracy[step]));
      return { method, testSequences: step + 1, ...sequencesNeeded(rows, sizes) };
    }),
  );
}

function curveOf(accuracies: Rows): StudyCurve {
  const counts = accuracies[0].map((_, step) => step + 1);
  return { accuracy: columnEstimates(accuracies), ...sequencesNeeded(accuracies, counts) };
}

/** `counts` gives the number of sequences at each step. */
function sequencesNeeded(accuracies: Rows, counts: readonly number[]): SequencesNeeded {
  const most = Math.max(...counts);
  const toReach = (level: number): Estimate =>
    estimate(
      accuracies.map((accuracy) => Math.min(most, ...counts.filter((_, step) => accuracy[step] >= level))),
    );
  return { sequencesTo85: toReach(0.85), sequencesTo90: toReach(0.9), sequencesTo95: toReach(0.95) };
}

function columnEstimates(rows: Rows): Estimate[] {
  return rows[0].map((_, column) => estimate(rows.map((row) => row[column])));
}

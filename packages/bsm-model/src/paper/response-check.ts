import { logSumExp } from '@bsm/numerics';
import { type ProjectedGroup, type Statistics, logMarginal } from './likelihood';
import { findPeak } from './peak';
import type { Posterior } from './posterior';
import { type CoefficientPrior, SpatialNoise } from './spatial-noise';

/** log ψ has a standard normal prior, which is summed over this grid. */
const LOG_PSI_STEP = 0.1;
const LOG_PSIS = Array.from({ length: 161 }, (_, index) => (index - 80) * LOG_PSI_STEP);

/**
 * The log Bayes factor for the user's targets having a lender's response, against one of their own, when both
 * hypotheses share the lender's noise.
 *
 * A match covers noise and response alike. Sharing the noise parameters is worth so much that, after a short
 * calibration, it can carry a source whose response the user's data speak against. Only the response helps to spell.
 */
export function responseLogOdds(
  posterior: Posterior,
  targets: ProjectedGroup,
  lender: number,
  prior: CoefficientPrior,
): number {
  const { point } = findPeak(posterior, [lender]);
  const { scales, eta } = posterior.noiseAt(point);
  const noise = new SpatialNoise(posterior.width, prior).set(scales, eta);
  const { precisions } = targets.basis.at(point.rho);
  // The normal density's constant is the same under both hypotheses.
  const logDensity = (statistics: Statistics, logPsi: number): number =>
    logMarginal(statistics, precisions, noise, Math.exp(logPsi), 0);

  const own = targets.at(point.rho);
  const lent = posterior.lenders[lender].targets.at(point.rho);
  const pooled = own.map((value, index) => value + lent[index]);
  const sharedLogPsi = point.logs[posterior.width];
  const givenLender = logDensity(pooled, sharedLogPsi) - logDensity(lent, sharedLogPsi);
  const givenPrior =
    logSumExp(LOG_PSIS.map((logPsi) => logDensity(own, logPsi) - 0.5 * logPsi * logPsi)) +
    Math.log(LOG_PSI_STEP / Math.sqrt(2 * Math.PI));
  return givenLender - givenPrior;
}

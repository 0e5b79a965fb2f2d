import { type Matrix, addScaled, softmax } from '@bsm/numerics';
import type { Estimates } from './experience';
import type { Hypothesis, Prior } from './hypotheses';
import { type Shape, fromBasis, toBasis } from './shape';

/** What is known of the user's whitened response. */
export interface Posterior {
  /** Components x time. */
  readonly response: Matrix;
  readonly change: Matrix;
  /** The probability of each of the prior's hypotheses. */
  readonly probabilities: Float64Array;
  /** The variance of each coordinate in the basis of `shape`. */
  readonly variances: Float64Array;
  readonly shape: Shape;
}

interface Conditional {
  readonly logEvidence: number;
  readonly response: Float64Array;
  readonly change: Float64Array;
  readonly variances: Float64Array;
}

export function posteriorOf(prior: Prior, estimates: Estimates): Posterior {
  const first = weighHypotheses(prior, estimates);
  return prior.refine ? weighHypotheses(prior.refine(first.response), estimates) : first;
}

function weighHypotheses(prior: Prior, { response, change }: Estimates): Posterior {
  const observed = {
    response: { values: toBasis(prior.shape, response.values), precision: response.precision },
    change: { values: toBasis(prior.shape, change.values), precision: change.precision },
  };
  const parts = prior.hypotheses.map((hypothesis) => condition(hypothesis, observed, prior.multiplicity));
  const probabilities = softmax(
    parts.map(({ logEvidence }, index) => logEvidence + Math.log(prior.hypotheses[index].probability)),
  );
  const average = (of: (part: Conditional) => Float64Array): Float64Array => {
    const total = new Float64Array(response.values.data.length);
    parts.forEach((part, index) => addScaled(total, of(part), probabilities[index]));
    return total;
  };
  const mean = average((part) => part.response);
  return {
    response: fromBasis(prior.shape, mean),
    change: fromBasis(
      prior.shape,
      average((part) => part.change),
    ),
    probabilities,
    variances: average((part) =>
      part.variances.map((variance, i) => variance + (part.response[i] - mean[i]) ** 2),
    ),
    shape: prior.shape,
  };
}

/** The normal update, coordinate by coordinate. The evidence lacks a factor that all hypotheses share. */
function condition(hypothesis: Hypothesis, observed: Estimates, multiplicity: number): Conditional {
  const size = hypothesis.variances.length;
  const [response, change, variances] = [
    new Float64Array(size),
    new Float64Array(size),
    new Float64Array(size),
  ];
  const { precision } = observed.response;
  let misfit = 0;
  for (let i = 0; i < size; i++) {
    const variance = hypothesis.variances[i];
    const kept = 1 / (1 + variance * precision);
    const surprise = observed.response.values.data[i] - hypothesis.response[i];
    misfit += precision * kept * surprise * surprise - multiplicity * Math.log(kept);
    response[i] = hypothesis.response[i] + (1 - kept) * surprise;
    variances[i] = kept * variance;
    const changeKept = 1 / (1 + variance * observed.change.precision);
    change[i] = changeKept * hypothesis.change[i] + (1 - changeKept) * observed.change.values.data[i];
  }
  return { logEvidence: -misfit / 2, response, change, variances };
}

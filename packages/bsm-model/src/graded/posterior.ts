import { type Matrix, addScaled, matrix, softmax, sum } from '@bsm/numerics';
import type { Estimates } from './experience';
import type { Hypothesis, Prior } from './hypotheses';
import { type Shape, fromBasis, toBasis } from './shape';

/** A whitened response, and how fatigue changes it. Each is components x time. */
export interface Template {
  readonly response: Matrix;
  readonly change: Matrix;
}

/** What is known of the user's whitened response: its mean, and the doubt about it. */
export interface Posterior extends Template {
  /** The mean given each delay and polarity that is still plausible. */
  readonly rivals: readonly (Template & { readonly probability: number })[];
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

/** Less probable delays are not worth a rule of their own. */
const PLAUSIBLE = 0.002;

export function posteriorOf(prior: Prior, estimates: Estimates): Posterior {
  const first = weighHypotheses(prior, estimates);
  return prior.refine ? weighHypotheses(prior.refine(first.response), estimates) : first;
}

/** The posterior before any data. */
export function expectationOf(prior: Prior): Posterior {
  const { rows, columns } = prior.shape.variances;
  const nothing = { values: matrix(rows, columns), precision: 0 };
  return posteriorOf(prior, { response: nothing, change: nothing });
}

function weighHypotheses(prior: Prior, { response, change }: Estimates): Posterior {
  const observed = {
    response: { values: toBasis(prior.shape, response.values), precision: response.precision },
    change: { values: toBasis(prior.shape, change.values), precision: change.precision },
  };
  const parts = prior.hypotheses.map((hypothesis) => condition(hypothesis, observed, prior.multiplicity));
  const logWeights = parts.map(
    ({ logEvidence }, index) => logEvidence + Math.log(prior.hypotheses[index].probability),
  );
  const probabilities = softmax(
    logWeights.map((logWeight, index) => (prior.hypotheses[index].isUnresponsive ? -Infinity : logWeight)),
  );
  const average = (weights: Float64Array, of: (part: Conditional) => Float64Array): Float64Array => {
    const [total, norm] = [new Float64Array(response.values.data.length), sum(weights)];
    parts.forEach((part, index) => weights[index] > 0 && addScaled(total, of(part), weights[index] / norm));
    return total;
  };
  const templateOf = (weights: Float64Array): Template => ({
    response: fromBasis(
      prior.shape,
      average(weights, (part) => part.response),
    ),
    change: fromBasis(
      prior.shape,
      average(weights, (part) => part.change),
    ),
  });
  const timings = prior.hypotheses.map(({ sign, delay }) => `${sign} ${delay}`);
  const rivals = [...new Set(timings)]
    .map((timing) => probabilities.map((probability, index) => (timings[index] === timing ? probability : 0)))
    .filter((weights) => sum(weights) > PLAUSIBLE)
    .map((weights) => ({ ...templateOf(weights), probability: sum(weights) }));
  const mean = average(probabilities, (part) => part.response);
  const variances = average(probabilities, (part) =>
    part.variances.map((variance, i) => variance + (part.response[i] - mean[i]) ** 2),
  );
  return {
    ...templateOf(probabilities),
    rivals,
    probabilities: softmax(logWeights),
    variances,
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

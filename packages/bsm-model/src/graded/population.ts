import type { Hertz } from '@bsm/core';
import { type Matrix, type Random, identity, mean, multiply, sum, symmetricEigen } from '@bsm/numerics';
import type { Convergence } from '../findings';
import { combine, firstRows, inner, rowScatter } from './arrays';
import type { Estimate, Estimates } from './experience';
import { type Agreement, COMMON_SHARE, matchSources } from './matching';
import { type Shape, fromBasis, shapeOf, toBasis } from './shape';

/** What a pool says of the whitened response of a person not yet seen. */
export interface Population {
  /** Components x time. */
  readonly response: Matrix;
  /** Components x time: how fatigue changes the response, beyond making it smaller. */
  readonly change: Matrix;
  /** How people differ from `response`. */
  readonly shape: Shape;
  /** The mean square of a person's response. */
  readonly power: number;
  readonly sources: readonly (Agreement & { readonly id: string })[];
  readonly convergence: Convergence;
}

/** A person's whitened estimates. */
export interface Lender extends Estimates {
  readonly id: string;
}

/** Larger caps are reduced to this many components, which bounds the cost of learning and the size of a model. */
export const MOST_COMPONENTS = 16;

/** The energy of a response whose targets lie a third of a standard deviation from the non-targets. */
const LEAST_ENERGY = 0.1;

/** A source has half a say when the error of its estimate has this energy, a few times that of a usual response. */
const HALF_TRUST_ENERGY = 20;

/** Components x whitened channels: the directions that carry most of these responses. */
export function leadingComponents(responses: readonly Matrix[]): Matrix {
  const width = responses[0].rows;
  if (width <= MOST_COMPONENTS) return identity(width);
  const scatter = responses.map(rowScatter).reduce((total, part) => combine([1, total], [1, part]));
  return firstRows(symmetricEigen(scatter).vectors, MOST_COMPONENTS);
}

export function reduceLender({ id, response, change }: Lender, components: Matrix): Lender {
  const reduce = ({ values, precision }: Estimate): Estimate => ({
    values: multiply(components, values),
    precision,
  });
  return { id, response: reduce(response), change: reduce(change) };
}

export function fitPopulation(lenders: readonly Lender[], rate: Hertz, random: Random): Population {
  const responses = lenders.map(({ response }) => response);
  const values = responses.map((response) => response.values);
  const size = values[0].data.length;
  const noisiness = responses.map(({ precision }) => 1 / precision);
  const powers = values.map((response, index) => inner(response, response) / size - noisiness[index]);
  // A short recording is mostly noise, so it has less say.
  const trust = noisiness.map((variance) => 1 / (1 + (variance * size) / HALF_TRUST_ENERGY));
  const power = Math.max(
    sum(powers.map((own, index) => own * trust[index])) / sum(trust),
    LEAST_ENERGY / size,
  );
  const overall = shapeOf(values, trust, rate);
  const variances = overall.variances.data.map((variance) => variance * power);

  // Sources are matched by the form of their response, and not by its size.
  const observations = values.map((response, index) => {
    const gain = Math.sqrt(power / Math.max(powers[index], power / 4));
    const { data } = toBasis(overall, combine([gain, response]));
    return { coordinates: data, noiseVariance: gain ** 2 * noisiness[index] };
  });
  const { agreements, convergence } = matchSources(observations, variances, random);
  const signs = agreements.map(({ upright, inverted }) => mean(upright) - mean(inverted));
  const memberships = agreements.map(({ upright, inverted }) => mean(upright) + mean(inverted));

  /** The posterior mean of the common part of some estimates, which vary between people as responses do. */
  const commonPart = (estimates: readonly Estimate[]): Matrix => {
    const precision = variances.map((variance) => 1 / (COMMON_SHARE * variance));
    const total = new Float64Array(size);
    estimates.forEach((estimate, source) => {
      toBasis(overall, estimate.values).data.forEach((coordinate, i) => {
        const weight = estimate.precision / (1 + (1 - COMMON_SHARE) * variances[i] * estimate.precision);
        precision[i] += memberships[source] * weight;
        total[i] += signs[source] * weight * coordinate;
      });
    });
    return fromBasis(
      overall,
      total.map((value, i) => value / precision[i]),
    );
  };
  const response = commonPart(responses);
  const change = commonPart(lenders.map((lender) => lender.change));
  const deviations = values.map((own, source) => combine([1, own], [-signs[source], response]));
  return {
    response,
    change,
    shape: shapeOf(deviations, trust, rate),
    power,
    sources: lenders.map(({ id }, source) => ({ id, ...agreements[source] })),
    convergence,
  };
}

import {
  type Matrix,
  identity,
  mapEigenvalues,
  mean,
  multiply,
  multiplyTransposed,
  row,
  sum,
  symmetricEigen,
  tabulate,
} from '@bsm/numerics';
import type { Band, Convergence, Findings, Match } from '../findings';
import { Aligner, type Alignment } from './alignment';
import { combine, firstRows, mapEntries, rowScatter } from './arrays';
import type { Experience } from './experience';
import type { Grid, Prior } from './hypotheses';
import type { Population } from './population';
import type { Posterior } from './posterior';
import type { Solution } from './rule';

const SHOWN_COMPONENTS = 3;

/** The normal quantile of a 95% band. */
const BAND_DEVIATIONS = 1.959964;

/** Without a pool nothing is sampled. */
const EXACT: Convergence = { rHat: 1, effectiveSamples: 0, converged: true };

interface Setting extends Grid {
  readonly components: Matrix;
  readonly population: Population | null;
}

/** The responses are shown in the mixtures of channels that carry most of them, in standard deviations of the EEG. */
export function findingsOf(
  setting: Setting,
  prior: Prior,
  { alignment, experience }: { readonly alignment: Alignment; readonly experience: Experience },
  { noise, posterior, rule }: Solution,
): Findings {
  const response = noise.times(rule.weights[0]);
  const mixtures = leadingMixtures(posterior.response, response, setting);
  const covariances = Array.from({ length: mixtures.rows }, (_, index) =>
    noise.ofMixture(row(mixtures, index)),
  );
  const variances = curveVariances(posterior, mixtures, covariances);
  const level = combine([1 / experience.weight, multiply(mixtures, experience.total)]);
  const levelVariances = tabulate(
    level.rows,
    level.columns,
    (index, t) => covariances[index].data[t * level.columns + t] / experience.weight,
  );
  const classBand = (share: number): Band =>
    band(
      combine([1, level], [share, multiply(mixtures, response)]),
      combine([1, levelVariances], [share ** 2, variances]),
    );
  const targetShare = experience.targets / experience.weight;
  const filters = multiply(mixtures, new Aligner(alignment, setting.components).filters);
  const scaleOf = (index: number): number => alignment.scales[index % filters.columns];
  return {
    ...poolFindings(setting.population, prior, posterior),
    responses: { target: classBand(1 - targetShare), nonTarget: classBand(-targetShare) },
    filters: mapEntries(filters, (weight, index) => (scaleOf(index) > 0 ? weight / scaleOf(index) : 0)),
    patterns: mapEntries(multiply(filters, alignment.covariance), (weight, index) => weight * scaleOf(index)),
  };
}

/** Before any of the user's EEG is seen: the pool's expectation, in whitened channels and whitened time. */
export function startingFindings(setting: Setting, prior: Prior, posterior: Posterior): Findings {
  const mixtures = leadingMixtures(posterior.response, posterior.response, setting);
  const white = Array.from({ length: mixtures.rows }, () => identity(setting.length));
  const curves = multiply(mixtures, posterior.response);
  const zeros = combine([0, curves]);
  const filters = multiply(mixtures, setting.components);
  return {
    ...poolFindings(setting.population, prior, posterior),
    responses: {
      target: band(curves, curveVariances(posterior, mixtures, white)),
      nonTarget: band(zeros, zeros),
    },
    filters,
    patterns: filters,
  };
}

/** A source matches if it and the user are both of the pool's population, and the same way up. */
function poolFindings(
  population: Population | null,
  { hypotheses }: Prior,
  { probabilities }: Posterior,
): Pick<Findings, 'matches' | 'convergence'> {
  const [userUpright, userInverted] = [1, -1].map((sign) =>
    sum(probabilities.filter((_, index) => hypotheses[index].sign === sign)),
  );
  const matches = (population?.sources ?? []).map(({ id, upright, inverted }): Match => {
    const byChain = upright.map((share, chain) =>
      Math.min(1, userUpright * share + userInverted * inverted[chain]),
    );
    return { id, probability: mean(byChain), byChain };
  });
  return { matches, convergence: population?.convergence ?? EXACT };
}

/** Unit mixtures of the components, each turned so that the response is positive from 250 to 500 ms. */
function leadingMixtures(whitened: Matrix, response: Matrix, { rate, start }: Grid): Matrix {
  const mixtures = firstRows(symmetricEigen(rowScatter(whitened)).vectors, SHOWN_COMPONENTS);
  const curves = multiply(mixtures, response);
  const isLate = (t: number): boolean => start + t / rate >= 0.25 && start + t / rate <= 0.5;
  const signs = Array.from({ length: mixtures.rows }, (_, index) =>
    sum(row(curves, index).filter((_, t) => isLate(t))) < 0 ? -1 : 1,
  );
  return mapEntries(mixtures, (weight, index) => weight * signs[Math.floor(index / mixtures.columns)]);
}

/** Mixtures x time: the posterior's variances, with each mixture coloured again by its own noise covariance. */
function curveVariances(
  { shape, variances }: Posterior,
  mixtures: Matrix,
  covariances: readonly Matrix[],
): Matrix {
  const squared = (a: Matrix): Matrix => mapEntries(a, (value) => value * value);
  const byCurve = multiply(squared(multiplyTransposed(mixtures, shape.spatial)), {
    ...shape.variances,
    data: variances,
  });
  const result = combine([0, byCurve]);
  covariances.forEach((covariance, index) => {
    const root = mapEigenvalues(covariance, (value) => Math.sqrt(Math.max(value, 0)));
    const own = { rows: 1, columns: byCurve.columns, data: row(byCurve, index) };
    row(result, index).set(multiply(own, squared(multiply(shape.temporal, root))).data);
  });
  return result;
}

function band(centre: Matrix, variances: Matrix): Band {
  const deviations = mapEntries(variances, (variance) => Math.sqrt(Math.max(variance, 0)));
  return {
    mean: centre,
    lower: combine([1, centre], [-BAND_DEVIATIONS, deviations]),
    upper: combine([1, centre], [BAND_DEVIATIONS, deviations]),
  };
}

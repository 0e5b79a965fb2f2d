import { BsmError, type Classifier, type Epoch, isDamaged, type Labelled, requireInteger } from '@bsm/core';
import { median } from '@bsm/numerics';
import { centroidDistances, referenceFor } from './centroids';
import { allFlat, calibrationOf, type Example, examplesOf, type Layout, layoutCheck } from './examples';
import { ratioScale, type Scorer } from './log-ratio';

export interface MdwmOptions {
  /** From 0, the sources alone, to 1, the new user alone. Default 0.5. */
  readonly ownWeight?: number;
  /** A class mean is taken over at most this many evenly spaced epochs, which bounds the time. Default 1,500. */
  readonly maxEpochs?: number;
}

/**
 * Minimum distance to weighted means: each class's centroid lies between the Riemannian mean of the new user's
 * covariances and that of the sources'. `sources` has one list of epochs for each person, on the user's
 * channels and time grid. With none, this is plain minimum distance to means.
 *
 * @example
 * const logRatio = fitMdwm(calibration, [firstPerson, secondPerson])(epoch);
 */
export function fitMdwm(
  epochs: readonly Epoch<Labelled>[],
  sources: readonly (readonly Epoch<Labelled>[])[],
  { ownWeight = 0.5, maxEpochs = 1500 }: MdwmOptions = {},
): Classifier {
  if (!(ownWeight >= 0 && ownWeight <= 1)) {
    throw new BsmError('invalid-option', `ownWeight must be from 0 to 1, not ${ownWeight}.`);
  }
  const { layout, examples } = calibrationOf(epochs);
  const settings = { length: layout.length, ownWeight, maxEpochs: requireInteger('maxEpochs', maxEpochs) };
  const scales = channelScales(examples, layout);
  const live = [...scales.keys()].filter((channel) => scales[channel] > 0);
  if (live.length === 0) throw allFlat();

  const standardise = (person: readonly Example[]): Example[] => {
    const ownScales = channelScales(person, layout);
    return person.map(({ data, target }) => ({ data: rescale(data, ownScales, live), target }));
  };
  const own = standardise(examples);
  const others = sources.flatMap((person) => standardise(examplesOf(person, layout)));
  if (others.length > 0 && others.every(({ target }) => target === others[0].target)) {
    throw new BsmError(
      'too-little-data',
      'The sources have epochs of one class only; give both targets and non-targets.',
    );
  }

  const reference = referenceFor(own, others, settings);
  const learn = (training: readonly Example[]): Scorer => {
    // Without sources the template is the user's alone, and must not hold the epochs that it is checked on.
    const distances = centroidDistances(
      training,
      others.length > 0 ? reference : referenceFor(training, [], settings),
      settings,
    );
    return (data) => {
      const [fromOthers, fromTargets] = distances(data);
      return fromOthers - fromTargets;
    };
  };
  const score = learn(own);
  const { slope, offset } = ratioScale(own, learn);
  const check = layoutCheck(layout);
  return (epoch) => {
    check(epoch.info);
    return isDamaged(epoch) ? 0 : slope * score(rescale(epoch.data, scales, live)) + offset;
  };
}

/** Each channel's median standard deviation within an epoch. */
function channelScales(examples: readonly Example[], { channels, length }: Layout): number[] {
  return channels.map((_, channel) =>
    median(examples.map(({ data }) => deviation(data, channel * length, length))),
  );
}

function deviation(data: Float64Array, start: number, length: number): number {
  let sum = 0;
  let squares = 0;
  for (let at = start; at < start + length; at++) {
    const value = data[at] - data[start];
    sum += value;
    squares += value * value;
  }
  return Math.sqrt(squares / length - (sum / length) ** 2);
}

/** The `live` channels, each divided by its scale. */
function rescale(data: Float64Array, scales: readonly number[], live: readonly number[]): Float64Array {
  const length = data.length / scales.length;
  const scaled = new Float64Array(live.length * length);
  live.forEach((channel, position) => {
    const gain = scales[channel] > 0 ? 1 / scales[channel] : 0;
    for (let time = 0; time < length; time++)
      scaled[position * length + time] = gain * data[channel * length + time];
  });
  return scaled;
}

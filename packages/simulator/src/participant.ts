import {
  BsmError,
  type Hertz,
  requireInteger,
  requirePositive,
  type Seconds,
  type SignalChunk,
  type SignalInfo,
} from '@bsm/core';
import { Random } from '@bsm/numerics';
import { Background, whiteNoise } from './background';
import { Responses } from './responses';
import { placeElectrodes } from './scalp';

export interface ParticipantOptions {
  /** Who the person is: the size, timing and topography of their responses and rhythms. */
  readonly seed: number;
  /** Another number gives the same person on another day, with other noise. Default 0. */
  readonly session?: number;
  /** Default 256. */
  readonly rate?: Hertz;
  /** 10-10 names, or how many. Default Fz Cz P3 Pz P4 PO7 Oz PO8. */
  readonly channels?: readonly string[] | number;
  /** Scales the response to the attended key: 1 (the default) is a good user, 0 one who shows none. */
  readonly strength?: number;
  /** The time of the first sample. Default 0. */
  readonly start?: Seconds;
}

export interface Participant {
  readonly info: SignalInfo;
  /**
   * Shows a flash; `target` says whether it lit the attended key. If the signal has already been advanced more
   * than 40 ms past `time`, only the rest of the response appears.
   */
  flash(time: Seconds, target: boolean): void;
  /** The samples before `time` that have not been returned yet, in microvolts. There may be none. */
  advanceTo(time: Seconds): SignalChunk;
  /** Applies to the flashes that are shown from now on. */
  setStrength(strength: number): void;
}

/** The brain is computed at this rate and interpolated, so that any amplifier records the same person. */
const FRAME_RATE: Hertz = 128;
/** In microvolts per root hertz. */
const AMPLIFIER_NOISE = 0.08;
/** The most values in one chunk, which is 2 GB. */
const MAX_VALUES = 2 ** 28;

/**
 * A virtual person who answers flashes with continuous EEG. The same options and flashes give the same samples,
 * in whatever steps the signal is advanced.
 *
 * @example
 * const participant = createParticipant({ seed: 1 });
 * participant.flash(0.5, true);
 * const chunk = participant.advanceTo(2);
 */
export function createParticipant(options: ParticipantOptions): Participant {
  const { seed, session = 0, rate = 256, start = 0 } = options;
  let strength = requireStrength(options.strength ?? 1);
  requirePositive('The rate', rate);
  requireTime('The start', start);
  const electrodes = placeElectrodes(options.channels);
  const width = electrodes.length;
  const channels = electrodes.map(({ name }) => name);
  const info = { rate, channels, units: channels.map(() => 'µV'), types: channels.map(() => 'EEG') };

  const traits = new Random(seed);
  const day = new Random((traits.integer(2 ** 32) + requireInteger('The session', session, 0)) % 2 ** 32);
  const responses = new Responses(electrodes, traits.fork(), day.fork());
  const amplifier = day.fork();
  const background = new Background(electrodes, FRAME_RATE, traits.fork(), day.fork());
  const amplifierLevel = AMPLIFIER_NOISE * Math.sqrt(rate / 2);

  let earlier = new Float64Array(width);
  let later = new Float64Array(width);
  let frameCount = 0;
  let sampleCount = 0;

  function nextFrame(): void {
    [earlier, later] = [later, earlier];
    const elapsed = frameCount++ / FRAME_RATE;
    background.fill(later, elapsed);
    responses.addTo(later, start + elapsed);
  }

  function writeSample(samples: Float64Array, offset: number): void {
    const position = (sampleCount++ * FRAME_RATE) / rate;
    while (frameCount < Math.floor(position) + 2) nextFrame();
    const share = position - Math.floor(position);
    for (let channel = 0; channel < width; channel++) {
      const brain = earlier[channel] + share * (later[channel] - earlier[channel]);
      samples[offset + channel] = brain + amplifierLevel * whiteNoise(amplifier);
    }
  }

  function advanceTo(time: Seconds): SignalChunk {
    const count = Math.max(0, Math.ceil((requireTime('The time', time) - start) * rate - 1e-6) - sampleCount);
    if (count * width > MAX_VALUES) {
      throw new BsmError(
        'limit-exceeded',
        `${Math.round(count / rate)} s of signal is too much for one chunk; advance in shorter steps, or set \`start\` to your clock's time.`,
      );
    }
    const samples = new Float64Array(count * width);
    const timestamps = new Float64Array(count);
    for (let sample = 0; sample < count; sample++) {
      timestamps[sample] = start + sampleCount / rate;
      writeSample(samples, sample * width);
    }
    return { info, samples, timestamps };
  }

  return {
    info,
    advanceTo,
    flash: (time, target) => responses.evoke(requireTime('The time of a flash', time), target ? strength : 0),
    setStrength: (value) => void (strength = requireStrength(value)),
  };
}

function requireStrength(strength: number): number {
  if (strength >= 0 && strength < Infinity) return strength;
  throw new BsmError('invalid-option', `The strength must be a number of at least 0, not ${strength}.`);
}

function requireTime(name: string, time: Seconds): Seconds {
  if (Number.isFinite(time)) return time;
  throw new BsmError('invalid-option', `${name} must be a number of seconds, not ${time}.`);
}

import { BsmError, type Hertz, requireInteger, requirePositive } from '@bsm/core';
// @ts-expect-error fili has no types; `FiliDesigns` describes the part that is used.
import fili from 'fili';

/** H(z) = (b0 + b1 z⁻¹ + b2 z⁻²) / (1 + a1 z⁻¹ + a2 z⁻²) */
export interface Section {
  readonly b0: number;
  readonly b1: number;
  readonly b2: number;
  readonly a1: number;
  readonly a2: number;
}

/** Sections in series. */
export interface Design {
  readonly sections: readonly Section[];
  /** Whether a constant comes out unchanged. Otherwise it comes out as zero. */
  readonly passesConstant: boolean;
}

type Pass = 'lowpass' | 'highpass';
type FiliDesigns = Record<
  Pass | 'bandstop',
  (parameters: { Fs: Hertz; Fc: Hertz; Q: number }) => { a: number[]; b: number[] }
>;

const MAX_ORDER = 24;

export function requireOrder(name: string, order: number): void {
  if (requireInteger(name, order) <= MAX_ORDER) return;
  throw new BsmError('invalid-option', `${name} must be at most ${MAX_ORDER}, not ${order}.`);
}

/** The digital Butterworth filter with `order` poles, 3 dB down at `cutoff`. */
export function butterworth(pass: Pass, cutoff: Hertz, order: number, rate: Hertz): Design {
  requireBelowNyquist('cut-off', cutoff, rate);
  const sections = Array.from({ length: Math.floor(order / 2) }, (_, pair) => {
    const quality = 0.5 / Math.sin((Math.PI * (pair + 0.5)) / order);
    return biquad(pass, cutoff, quality, rate);
  });
  if (order % 2 === 1) sections.push(singlePole(pass, cutoff, rate));
  return { sections, passesConstant: pass === 'lowpass' };
}

/** A null at `frequency`, with `width` between its two points that are 3 dB down. */
export function narrowStop(frequency: Hertz, width: Hertz, rate: Hertz): Design {
  requireBelowNyquist('notch', frequency, rate);
  requireBelowNyquist('notch width', width, rate);
  // fili's quality is that of the analogue filter, whose width the bilinear transform would shrink.
  const quality = Math.sin((2 * Math.PI * frequency) / rate) / (2 * Math.tan((Math.PI * width) / rate));
  return { sections: [biquad('bandstop', frequency, quality, rate)], passesConstant: true };
}

export function inSeries(first: Design, second: Design): Design {
  return {
    sections: [...first.sections, ...second.sections],
    passesConstant: first.passesConstant && second.passesConstant,
  };
}

function biquad(kind: keyof FiliDesigns, frequency: Hertz, quality: number, rate: Hertz): Section {
  const designs = (fili as { IirCoeffs(): FiliDesigns }).IirCoeffs();
  const { a, b } = designs[kind]({ Fs: rate, Fc: frequency, Q: quality });
  return { b0: b[0], b1: b[1], b2: b[2], a1: a[0], a2: a[1] };
}

/** The real pole of an odd order, for which fili has no design. */
function singlePole(pass: Pass, cutoff: Hertz, rate: Hertz): Section {
  const warped = Math.tan((Math.PI * cutoff) / rate);
  const b0 = (pass === 'lowpass' ? warped : 1) / (warped + 1);
  return { b0, b1: pass === 'lowpass' ? b0 : -b0, b2: 0, a1: (warped - 1) / (warped + 1), a2: 0 };
}

function requireBelowNyquist(name: string, frequency: Hertz, rate: Hertz): void {
  if (requirePositive(`The ${name}`, frequency) < rate / 2) return;
  throw new BsmError(
    'invalid-option',
    `A ${name} of ${frequency} Hz is too high for a signal sampled at ${rate} Hz; choose one below the Nyquist frequency, ${rate / 2} Hz.`,
  );
}

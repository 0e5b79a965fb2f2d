import { BsmError, type Hertz } from '@bsm/core';
import { checkRate, damaged, quote } from '../faults';
import type { ReadOptions } from '../options';
import { isTrigger, spellerState } from '../triggers';
import type { EdfHeader, EdfSignal } from './header';

export interface Roles {
  readonly rate: Hertz;
  /** The channels of the signal. They share a rate, and may include triggers. */
  readonly channels: readonly EdfSignal[];
  /** Trigger and state channels, at any rate. */
  readonly triggers: readonly EdfSignal[];
  readonly annotations: readonly EdfSignal[];
}

const BCI2000_STATE =
  /^(Running|Recording|(Source|Stimulus)Time|Stimulus(Code|Type)Res|Selected(Target|Row|Column)|SpellerMenu|PauseApplication)$/;

const isAnnotation = ({ label }: EdfSignal): boolean => /^[EB]DF Annotations$/i.test(label);
const isVoltage = ({ unit }: EdfSignal): boolean => /^[nµm]?V$/i.test(unit);

/** BCI2000 stores every state as a channel. Beside channels in volts, those without a unit are states. */
function statesAmong(signals: readonly EdfSignal[]): readonly EdfSignal[] {
  if (!signals.some(({ label }) => spellerState(label))) return [];
  const hasUnits = signals.some(isVoltage);
  return signals.filter(
    (signal) =>
      spellerState(signal.label) ?? (BCI2000_STATE.test(signal.label) || (hasUnits && !isVoltage(signal))),
  );
}

function rateOf({ length }: EdfSignal, { recordSeconds }: EdfHeader): Hertz {
  // Undoes the rounding in a quotient such as 7 / 0.07.
  return Number((length / recordSeconds).toPrecision(14));
}

/** The rate that was asked for, else that of most channels, else the highest. */
function chooseRate(fileName: string, rates: readonly Hertz[], wanted: Hertz | undefined): Hertz {
  const count = (rate: Hertz): number => rates.filter((other) => other === rate).length;
  const ranked = [...new Set(rates)].sort((a, b) => count(b) - count(a) || b - a);
  const rate = wanted === undefined ? ranked[0] : ranked.find((rate) => Math.abs(rate / wanted - 1) < 1e-3);
  if (rate !== undefined) return checkRate(fileName, rate);
  throw new BsmError(
    'invalid-option',
    `${fileName} has no channel at ${wanted} Hz; choose among ${ranked.join(', ')} Hz, or leave the rate out.`,
  );
}

export function assignRoles(fileName: string, header: EdfHeader, options: ReadOptions): Roles {
  const sampled = header.signals.filter((signal) => !isAnnotation(signal) && signal.length > 0);
  const states = statesAmong(sampled);
  const others = sampled.filter((signal) => !states.includes(signal));
  const measured = others.filter(({ label }) => !isTrigger(label));
  if (measured.length === 0) {
    throw new BsmError(
      'too-little-data',
      `${fileName} holds events and no signal; open the file with the EEG.`,
    );
  }
  const rate = chooseRate(
    fileName,
    measured.map((signal) => rateOf(signal, header)),
    options.rate,
  );
  const channels = others.filter((signal) => rateOf(signal, header) === rate);
  const triggers = sampled.filter(({ label }) => isTrigger(label));
  const unscaled = [...channels, ...triggers].find(({ intercept }) => !Number.isFinite(intercept));
  if (unscaled) throw damaged(fileName, `the range of ${quote(unscaled.label)} is empty or missing`);

  function report(signals: readonly EdfSignal[], reason: string): void {
    const names = signals.filter((signal) => !triggers.includes(signal)).map(({ label }) => label);
    if (names.length === 0) return;
    const message = `Left out of ${fileName}: ${names.join(', ')} (${reason}).`;
    options.onNotice?.({ code: 'channel-left-out', message, channels: names });
  }
  const otherRates = measured.filter((signal) => !channels.includes(signal));
  const listed = [...new Set(otherRates.map((signal) => rateOf(signal, header)))].join(' or ');
  report(states, 'states of BCI2000, not EEG');
  report(otherRates, `sampled at ${listed} Hz, not ${rate} Hz; give that rate to read them`);
  return { rate, channels, triggers, annotations: header.signals.filter(isAnnotation) };
}

import type { CalibrationSize, PassBand } from '@bsm/pipeline';
import { InvalidArgumentError } from 'commander';

function numberThat(isValid: (value: number) => boolean, expected: string): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (Number.isFinite(value) && isValid(value)) return value;
    throw new InvalidArgumentError(`Give ${expected}.`);
  };
}

export const anyNumber = numberThat(() => true, 'a number');
export const positiveNumber = numberThat((value) => value > 0, 'a number above 0');
export const nonNegativeNumber = numberThat((value) => value >= 0, 'a number of at least 0');
export const count = numberThat(
  (value) => Number.isSafeInteger(value) && value > 0,
  'a whole number above 0',
);
export const wholeNumber = numberThat(
  (value) => Number.isSafeInteger(value) && value >= 0,
  'a whole number of at least 0',
);
export const port = numberThat(
  (value) => Number.isInteger(value) && value >= 0 && value < 65_536,
  'a port from 0 to 65535',
);
export const probability = numberThat((value) => value > 0 && value < 1, 'a number between 0 and 1');

/** A parser of comma-separated values. */
export function listOf<Value>(parse: (text: string) => Value): (text: string) => Value[] {
  return (text) => [...new Set(text.split(',').map((item) => parse(item.trim())))];
}

export const names = listOf(String);

export function oneOf<Choice extends string>(choices: readonly Choice[]): (text: string) => Choice {
  return (text) => {
    const choice = choices.find((candidate) => candidate === text);
    if (choice) return choice;
    throw new InvalidArgumentError(`Choose among ${choices.join(', ')}.`);
  };
}

export function calibrationSize(text: string): CalibrationSize {
  const match = /^([1-9]\d*)x([1-9]\d*)$/i.exec(text);
  if (!match) throw new InvalidArgumentError('Give characters x sequences, such as 5x2.');
  return { characters: Number(match[1]), sequences: Number(match[2]) };
}

export function passBand(text: string): PassBand {
  const [low, high, ...rest] = text.split(/[,-]/).map(Number);
  if (low > 0 && high > low && Number.isFinite(high) && rest.length === 0) return { low, high };
  throw new InvalidArgumentError('Give the lower and upper edge in Hz, such as 0.5,12.');
}

import type { Marker } from '@bsm/core';

/** A code that went through a file's physical scaling may miss its whole number by this much. */
const ROUNDING = 0.01;

/** The whole number that a marker stands for: `7`, `7.0` and `' 7 '` are the same. */
export function integerOf(value: Marker['value']): number | undefined {
  if (typeof value === 'string')
    return /^[+-]?\d{1,20}(\.\d{0,20})?(e[+-]?\d+)?$/i.test(value.trim())
      ? integerOf(Number(value))
      : undefined;
  const nearest = Math.round(value);
  return Math.abs(value - nearest) <= ROUNDING ? nearest : undefined;
}

/** The form in which markers are compared, without regard to type, letter case, spacing or Unicode form. */
export function canonical(value: Marker['value']): string {
  return String(integerOf(value) ?? value)
    .normalize('NFKC')
    .replace(/[\s\0]+/g, '')
    .toLowerCase();
}

/** A marker as a message may quote it. */
export function quoted(value: Marker['value']): string {
  const text = String(value);
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

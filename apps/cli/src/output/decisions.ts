import type { Decision } from '@bsm/speller-decoder';
import { percent } from './print';

export function decisionFacts({ trial, time, status, symbol, probability, sequences }: Decision): object {
  return { symbol, probability, sequences, status, trial, time };
}

export function describeDecision({ symbol, status, probability, sequences, text }: Decision): string {
  const outcome = `${status}, ${percent(probability, 1)} after ${Number(sequences.toFixed(1))} sequences`;
  return `${(symbol ?? '').padEnd(2)} ${outcome.padEnd(36)} ${text}`;
}

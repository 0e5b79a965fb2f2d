import { BsmError, type Notice, type NoticeOptions } from '@bsm/core';
import { checkLimit } from './limits';

export function damaged(fileName: string, cause: string, options?: ErrorOptions): BsmError {
  return new BsmError('damaged-file', `${fileName} is damaged (${cause}); copy or export it again.`, options);
}

export function cutShort(fileName: string, cause: string): Notice {
  return { code: 'truncated-file', message: `${fileName} is cut short (${cause}); what is there was read.` };
}

export function reportLoss(
  fileName: string,
  amount: number,
  what: string,
  { onNotice }: NoticeOptions,
): void {
  if (amount === 0) return;
  onNotice?.({
    code: 'skipped-content',
    message: `${fileName} is damaged in part: ${amount} ${what} were left out.`,
  });
}

/** Some of a file's text, made fit to stand in a one-line message. */
export function quote(text: string): string {
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  return `"${shown.replace(/\p{Cc}/gu, ' ')}"`;
}

/** Returns a count that a header gives, or throws unless it is a whole number of at least `least`. */
export function checkCount(fileName: string, what: string, count: number, least = 0): number {
  if (Number.isSafeInteger(count) && count >= least) return count;
  throw damaged(fileName, `its ${what} is ${Number.isNaN(count) ? 'missing or no number' : count}`);
}

export function checkChannelCount(fileName: string, count: number): number {
  checkLimit(fileName, 'channels', checkCount(fileName, 'number of channels', count, 1));
  return count;
}

/** Slower than this is no signal, and its times could overflow. */
const LEAST_RATE = 1e-6;

export function checkRate(fileName: string, rate: number): number {
  if (!(rate >= LEAST_RATE)) {
    throw damaged(fileName, `its sampling rate is ${Number.isNaN(rate) ? 'missing or no number' : rate}`);
  }
  checkLimit(fileName, 'rate', rate);
  return rate;
}

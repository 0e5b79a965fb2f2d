import type { Notice, NoticeCode } from '@bsm/core';
import { printable } from './print';

/** A bad electrode can raise a notice for every flash, so each kind is shown only so often. */
const SHOWN_PER_MINUTE = 8;
const MINUTE_MS = 60_000;

const tallies = new Map<
  NoticeCode,
  { readonly sinceMs: number; readonly messages: Set<string>; hidden: number }
>();

/** Shows a notice on standard error. Repeats are counted and summed up. */
export function onNotice({ code, message }: Notice): void {
  if (performance.now() - (tallies.get(code)?.sinceMs ?? Infinity) > MINUTE_MS) summarise(code);
  const tally = tallies.get(code) ?? { sinceMs: performance.now(), messages: new Set<string>(), hidden: 0 };
  tallies.set(code, tally);
  if (tally.messages.has(message)) return;
  if (tally.messages.size >= SHOWN_PER_MINUTE) {
    tally.hidden++;
    return;
  }
  tally.messages.add(message);
  tell(`warning: ${message}`);
}

export function flushNotices(): void {
  for (const code of [...tallies.keys()]) summarise(code);
}

/** Progress and other asides, which must stay out of standard output. */
export function tell(message: string): void {
  console.error(printable(message));
}

function summarise(code: NoticeCode): void {
  const hidden = tallies.get(code)?.hidden ?? 0;
  if (hidden > 0) tell(`warning: ${hidden} more of the kind "${code}".`);
  tallies.delete(code);
}

import type { NoticeOptions, SignalChunk } from '@bsm/core';
import { defer, identity, type MonoTypeOperatorFunction, tap } from 'rxjs';

/** Gives a notice wherever a sample or more is missing, or time goes backwards. */
export function reportBreaks({ onNotice }: NoticeOptions): MonoTypeOperatorFunction<SignalChunk> {
  if (!onNotice) return identity;
  return (chunks$) =>
    defer(() => {
      let previous = Number.NaN;
      return chunks$.pipe(
        tap(({ info, timestamps }) => {
          for (const time of timestamps) {
            const step = time - previous;
            if (step <= 0) {
              const message = `The LSL signal's timestamps went back by ${(1 / info.rate - step).toFixed(3)} s.`;
              onNotice({ code: 'clock-reset', message, time });
            } else if (step * info.rate > 1.75) {
              const message = `The LSL signal has a gap of ${(step - 1 / info.rate).toFixed(3)} s.`;
              onNotice({ code: 'gap', message, time: previous });
            }
            previous = time;
          }
        }),
      );
    });
}

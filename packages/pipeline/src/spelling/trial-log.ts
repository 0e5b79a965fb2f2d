import { BsmError, type Flash, type Keyboard, type SpellerEvent, type TrialEnd } from '@bsm/core';
import { filter, type Observable, Subject, tap } from 'rxjs';
import { isFlash } from '../session/trials';
import { Mailbox } from './mailbox';

/** Only flashes become epochs. This keeps what the other events say for the stages after `epoch`. */
export class TrialLog {
  /** The keyboard that the sender announced. */
  keyboard: Keyboard | undefined;
  private readonly ends = new Mailbox<TrialEnd>();
  private lastSettledTrial = -Infinity;
  /** For the decoder, which starts only when the first epoch is there. */
  readonly endsToDecide$ = this.ends.items$.pipe(filter(({ trial }) => trial > this.lastSettledTrial));
  /** The ends as they happen. */
  readonly ended$ = new Subject<TrialEnd>();

  /** The flashes among `events$`; the rest is noted on the way. */
  flashesOf(events$: Observable<SpellerEvent>): Observable<Flash> {
    return events$.pipe(
      tap((event) => this.note(event)),
      filter(isFlash),
    );
  }

  /** The trials up to this one served for calibration, and get no decision. */
  settleUpTo(trial = -Infinity): void {
    this.lastSettledTrial = trial;
  }

  note(event: SpellerEvent): void {
    if (event.kind === 'trial-end') {
      this.ends.next(event);
      this.ended$.next(event);
    } else if (event.kind === 'trial-start' && event.keyboard) {
      this.keyboard ??= event.keyboard;
      if (event.keyboard.symbols.join('\n') === this.keyboard.symbols.join('\n')) return;
      throw new BsmError(
        'invalid-data',
        `The keyboard changed at trial ${event.trial}; decode each keyboard's trials separately.`,
      );
    }
  }
}

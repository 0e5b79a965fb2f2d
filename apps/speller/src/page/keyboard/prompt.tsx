import type { JSX } from 'preact';
import type { SessionView, View } from '../../shared/view';
import { faceOf } from './key-face';

/** More than fits on the line. */
const SHOWN_CHARACTERS = 120;

/** The line of text above the keys, under one line that says what to do, or else gives `news`. */
export function Prompt({ view, news }: { view: View; news?: string }): JSX.Element {
  const { session, keyboard } = view;
  const calibration = session?.calibration;
  return (
    <div class="prompt">
      <p class="hint">{news ?? hint(view)}</p>
      {calibration ? (
        <p class="cues">
          {calibration.cues.map((key, position) => (
            <span key={position} class={position === calibration.done ? 'now' : undefined}>
              {faceOf(keyboard.symbols[key]).name}
            </span>
          ))}
        </p>
      ) : (
        <p class="typed" aria-live="polite">
          <span>{[...(session?.text ?? '')].slice(-SHOWN_CHARACTERS).join('')}</span>
        </p>
      )}
    </div>
  );
}

function hint({ session, flashing, delay, keyboard }: View): JSX.Element | string {
  if (delay?.state === 'measuring')
    return 'Measuring the delay. Keep the photodiode on the patch in the corner.';
  if (!session) return 'Waiting for the operator to start a session.';
  if (session.stage === 'finished') return 'The session is finished and saved.';
  if (flashing.waitingFor === 'signal') return 'Waiting for the signal to come back. Your text is saved.';
  const cue = session.calibration?.cues.at(session.calibration.done);
  if (session.calibration && cue === undefined) return 'Thank you. Your model is being fitted.';
  if (session.copy && !session.calibration) return <Copy session={session} copy={session.copy} />;
  if (!flashing.running) return 'Stopped. This keyboard flashes when it runs; Esc stops it at once.';
  if (cue !== undefined)
    return `Watch ${faceOf(keyboard.symbols[cue]).name || 'the marked key'} and count its flashes.`;
  if (session.paused) return 'Paused. To go on, watch Resume and count its flashes.';
  if (session.lastOutcome?.status === 'unsure') return 'That was not clear, so nothing was typed. Try again.';
  return 'Watch a key and count its flashes. Look away to rest.';
}

function Copy({
  session,
  copy,
}: {
  session: SessionView;
  copy: NonNullable<SessionView['copy']>;
}): JSX.Element {
  const typed = session.text.slice(copy.from);
  let done = 0;
  while (done < typed.length && typed[done] === copy.text[done]) done++;
  // A long phrase scrolls, so that the next character stays in sight.
  const start = Math.max(0, done - 20);
  return (
    <>
      {session.paused ? 'Paused. Watch Resume, then copy' : 'Copy'}
      <span class="phrase">
        {copy.text.slice(start, done)}
        <mark>{copy.text.slice(done, done + 1)}</mark>
        {copy.text.slice(done + 1)}
      </span>
    </>
  );
}

import type { JSX } from 'preact';
import type { SessionView, View } from '../../shared/view';
import { percent } from '../format';
import { faceOf, SmallKey } from '../keyboard/key-face';
import { OwnWindowButton } from '../keyboard/keyboard-window';
import { Prompt } from '../keyboard/prompt';
import { showFullScreen, Stage } from '../keyboard/stage';
import { Icon } from '../parts/icon';
import { Card } from '../parts/layout';
import { Notices } from '../parts/notices';
import { KeyProbabilities } from '../parts/key-probabilities';
import { ElectrodesCard } from '../parts/quality';
import { RunButton } from '../parts/run-button';
import { server } from '../server';
import { CopyForm } from './copy-form';
import { ParticipantCard } from './participant-card';
import { ScoreFigures, SessionCard } from './session-summary';
import type { StepProps } from './steps';

const WAITING = {
  signal: 'Waiting for the signal',
  display: 'Waiting for the keyboard to be in sight',
  model: 'Preparing the model',
};

export function SpellStep({ view }: StepProps): JSX.Element | null {
  const { session, flashing, participant, amplifier } = view;
  if (!session) return null;
  return (
    <div class="spell">
      <h1 class="unseen">Spell</h1>
      <div class="spell-main">
        <div class="toolbar">
          <RunButton view={view} />
          {session.paused && (
            <button onClick={() => server.send({ type: 'leave-pause' })}>End the pause</button>
          )}
          <span class="activity">{activity(view, session)}</span>
          {!flashing.inOwnWindow && (
            <>
              <button onClick={showFullScreen}>
                <Icon name="fullScreen" /> Full screen
              </button>
              <OwnWindowButton />
            </>
          )}
        </div>
        {flashing.inOwnWindow ? <Mirror view={view} /> : <Stage view={view} />}
      </div>
      <div class="spell-side">
        <Notices view={view} />
        <Progress session={session} />
        {participant ? (
          <ParticipantCard participant={participant} view={view} />
        ) : (
          <SessionCard view={view} session={session} />
        )}
        {/* Beside a real person's keyboard, nothing may move. */}
        {participant && !flashing.inOwnWindow && <KeyProbabilities view={view} />}
        {flashing.inOwnWindow && amplifier?.state === 'live' && <ElectrodesCard />}
      </div>
    </div>
  );
}

function activity(
  { flashing, busy, participant }: View,
  { calibration, paused, lastOutcome, copy }: SessionView,
): string {
  if (busy) return busy;
  if (!flashing.running) return 'Stopped';
  if (flashing.waitingFor) return WAITING[flashing.waitingFor];
  if (!flashing.here && !flashing.inOwnWindow) return 'Flashing in another tab';
  if (calibration)
    return `Calibrating, character ${Math.min(calibration.done + 1, calibration.cues.length)} of ${calibration.cues.length}`;
  if (paused) return 'Paused by the user';
  if (participant?.done) return 'The participant is done. Tell it what to type next.';
  if (lastOutcome?.status === 'idle') return 'The user was looking away in the last trial';
  return copy ? 'Copying' : 'Spelling freely';
}

/** What the operator follows while the keyboard has its own window. */
function Mirror({ view }: { view: View }): JSX.Element {
  return (
    <>
      <div class="mirror">
        <Prompt view={view} />
        <span class="badge">Keyboard in its own window</span>
      </div>
      <KeyProbabilities view={view} large />
    </>
  );
}

function Progress({ session }: { session: SessionView }): JSX.Element {
  const { score, recent } = session;
  return (
    <Card title="Progress">
      <ScoreFigures score={score} />
      <ol class="recent" aria-label="Latest selections">
        {recent.map(({ symbol, word, probability, sequences }, position) => (
          <li key={position} title={`${percent(probability)} sure after ${sequences.toFixed(1)} sequences`}>
            {word ?? <SmallKey face={faceOf(symbol)} />}
          </li>
        ))}
      </ol>
      <CopyForm session={session} />
    </Card>
  );
}

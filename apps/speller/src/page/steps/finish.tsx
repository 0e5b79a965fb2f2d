import type { JSX } from 'preact';
import type { SessionView } from '../../shared/view';
import { Icon } from '../parts/icon';
import { Card, StepPage } from '../parts/layout';
import { server } from '../server';
import { JoinPoolCard } from './join-pool-card';
import { ScoreFigures, SessionCard } from './session-summary';
import type { StepProps } from './steps';

export function FinishStep({ view }: StepProps): JSX.Element | null {
  const { session, busy } = view;
  if (!session) return null;
  const { score, text } = session;
  const isFinished = session.stage === 'finished';
  const send = (): void => server.send({ type: isFinished ? 'close-session' : 'finish' });
  return (
    <StepPage
      view={view}
      title={isFinished ? 'The session is saved' : 'Finish the session?'}
      lead={
        isFinished
          ? `${session.user}’s recording, text and model are on this computer.`
          : 'Finishing closes the recording and keeps the model for this user’s next session.'
      }
      action={
        <button class="primary" disabled={busy !== null} onClick={send}>
          {isFinished ? 'New session' : 'Finish and save'} <Icon name={isFinished ? 'next' : 'check'} />
        </button>
      }
    >
      <Card title="Text" class="summary">
        <p class={text === '' ? 'whole-text muted' : 'whole-text'}>
          {text === '' ? 'Nothing was typed.' : text}
        </p>
        <ScoreFigures score={score} />
      </Card>
      {isFinished ? (
        <div class="pair">
          <Files session={session} />
          <JoinPoolCard view={view} session={session} />
        </div>
      ) : (
        <SessionCard view={view} session={session} />
      )}
    </StepPage>
  );
}

function Files({ session: { folder, recordings, hasModel } }: { session: SessionView }): JSX.Element {
  const commands = recordings.flatMap(({ command }) => command ?? []);
  const files = [
    ...recordings.flatMap(({ files }) => files),
    'text.txt',
    ...(hasModel ? ['model.json'] : []),
    'session.json',
  ];
  return (
    <Card title="Files">
      <code class="block folder">{folder}</code>
      <ul class="files">
        {files.map((file) => (
          <li key={file}>{file}</li>
        ))}
      </ul>
      {commands.length > 0 && (
        <p class="muted">To make the same selections again from the recording, run in that folder:</p>
      )}
      {commands.map((command) => (
        <code key={command} class="block command">
          {/* A line may break before an option, but not at a hyphen within one. */}
          {command.split(/(?<= )(?=--)/).map((option, position) => (
            <span key={position}>{option}</span>
          ))}
        </code>
      ))}
    </Card>
  );
}

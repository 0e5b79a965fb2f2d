import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { View } from '../../shared/view';
import { counted } from '../format';
import { Stage } from '../keyboard/stage';
import { Icon } from '../parts/icon';
import { Card, Choice, StepPage } from '../parts/layout';
import { ElectrodesCard } from '../parts/quality';
import { RunButton } from '../parts/run-button';
import { server } from '../server';
import { DelayCard } from './delay-card';
import type { StepProps } from './steps';
import { Traces } from './traces';

export function SignalStep({ view, goTo }: StepProps): JSX.Element {
  const { amplifier, session, delay, flashing } = view;
  useEffect(() => server.send({ type: 'find-streams' }), []);
  if (delay?.state === 'measuring' && !flashing.inOwnWindow)
    return (
      <div class="measuring">
        <h1 class="unseen">Measuring the delay</h1>
        <Stage view={view} />
        <RunButton view={view} />
      </div>
    );

  const next = session ? (session.stage === 'finished' ? 'Finish' : 'Spell') : 'User';
  return (
    <StepPage
      view={view}
      wide
      title="Check the signal"
      lead="Choose the amplifier’s LSL stream, and adjust the cap until every electrode is good."
      action={
        <button class="primary" disabled={amplifier?.state !== 'live'} onClick={() => goTo(next)}>
          Next <Icon name="next" />
        </button>
      }
    >
      <div class="signal">
        <div class="column">
          <Streams view={view} />
          {amplifier?.state === 'live' && <ElectrodesCard />}
          <DelayCard view={view} />
        </div>
        <Traces amplifier={amplifier} />
      </div>
    </StepPage>
  );
}

function Streams({ view: { streams, amplifier } }: { view: View }): JSX.Element {
  const choices = (streams ?? []).map(({ name, type, sourceId, channelCount, rate, host }) => ({
    stream: { name, type, sourceId },
    detail: [type, counted(channelCount, 'channel'), `${rate} Hz`, host].filter(Boolean).join(' · '),
  }));
  const isChosen = ({ stream }: (typeof choices)[number]): boolean =>
    stream.name === amplifier?.stream.name &&
    stream.type === amplifier.stream.type &&
    stream.sourceId === amplifier.stream.sourceId;
  if (amplifier && !choices.some(isChosen))
    choices.unshift({
      stream: amplifier.stream,
      detail: amplifier.state === 'live' ? 'Connected' : 'Not sending',
    });

  return (
    <Card
      title="Stream"
      aside={
        <button
          class="small"
          disabled={streams === null}
          onClick={() => server.send({ type: 'find-streams' })}
        >
          {streams === null ? 'Searching…' : 'Search again'}
        </button>
      }
    >
      {choices.length === 0 ? (
        <p class="muted">
          {streams === null
            ? 'Looking for LSL streams.'
            : 'No stream was found. Start the amplifier’s LSL program, on this computer or this network, and search again.'}
        </p>
      ) : (
        <fieldset class="choices">
          <legend class="unseen">Stream</legend>
          {choices.map((choice, position) => (
            <Choice
              key={position}
              group="stream"
              title={choice.stream.name}
              detail={choice.detail}
              checked={isChosen(choice)}
              onChoose={() => server.send({ type: 'choose-stream', stream: choice.stream })}
            />
          ))}
        </fieldset>
      )}
    </Card>
  );
}

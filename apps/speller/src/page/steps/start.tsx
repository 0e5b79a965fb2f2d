import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Start } from '../../shared/requests';
import type { View } from '../../shared/view';
import { percent } from '../format';
import { Icon } from '../parts/icon';
import { Card, Choice, Facts, StepPage } from '../parts/layout';
import { server } from '../server';
import { languageName, layoutName, SCHEDULES, STARTS } from '../settings/names';
import { chosenPool, type StepProps } from './steps';

export function StartStep({ view, draft, openSettings }: StepProps): JSX.Element {
  const user = draft.user.trim();
  const pool = chosenPool(view, draft);
  const hasModel = view.library.users.some(({ name, hasModel }) => name === user && hasModel);
  const [start, setStart] = useState<Start>(hasModel ? 'saved' : pool === null ? 'calibration' : 'pool');
  const option = (value: Start, detail: string, possible = true): JSX.Element => (
    <Choice
      group="start"
      title={STARTS[value]}
      detail={detail}
      disabled={!possible}
      checked={start === value}
      onChoose={() => setStart(value)}
    />
  );

  return (
    <StepPage
      view={view}
      title="How shall we start?"
      lead={`Whichever you choose, ${user}’s model keeps learning from every selection.`}
      action={
        <button
          class="primary"
          disabled={view.busy !== null}
          onClick={() => server.send({ type: 'begin', user, pool, start })}
        >
          {view.busy ? 'Preparing…' : 'Begin the session'} <Icon name="next" />
        </button>
      }
    >
      <fieldset class="choices across">
        <legend class="unseen">How to start</legend>
        {option(
          'pool',
          pool === null
            ? 'This needs a pool.'
            : `Type at once, starting from the people in “${pool}”. The first selections take longest.`,
          pool !== null,
        )}
        {option(
          'calibration',
          `Watch five cued characters first. It takes about ${calibrationSeconds(view)} seconds.`,
        )}
        {option(
          'saved',
          hasModel ? 'Carry on from this user’s last session.' : 'This user has no saved model yet.',
          hasModel,
        )}
      </fieldset>
      <Card
        title="Settings"
        aside={
          <button class="small" onClick={openSettings}>
            Change
          </button>
        }
      >
        <Facts facts={summary(view)} />
      </Card>
    </StepPage>
  );
}

function summary({ settings }: View): Record<string, string> {
  return {
    Keyboard: layoutName(settings.layout) ?? 'Your own',
    Language: languageName(settings.language),
    Schedule: SCHEDULES[settings.schedule],
    Flashes: `${settings.flashMs} ms lit, ${settings.gapMs} ms dark`,
    'Between selections': `${settings.pauseMs / 1000} s`,
    Confidence: `${percent(settings.confidence)}, within ${settings.maxSequences} sequences`,
  };
}

function calibrationSeconds({ settings, keyboard }: View): number {
  const { schedule, calibrationSequences, flashMs, gapMs, pauseMs } = settings;
  const keys = keyboard.symbols.length;
  const slots = {
    'row-column': keyboard.rows + keyboard.columns + 1,
    checkerboard: 4 * Math.sqrt(keys / 2),
    'single-key': keys,
  };
  const trialMs = calibrationSequences * slots[schedule] * (flashMs + gapMs) + pauseMs + 1200;
  return 5 * Math.round(trialMs / 1000);
}

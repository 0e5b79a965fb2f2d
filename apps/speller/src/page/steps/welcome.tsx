import type { JSX } from 'preact';
import { DEMO_POOL, DEMO_USER } from '../../shared/demo-names';
import { noteWarned, WarningText } from '../parts/flash-warning';
import { Icon } from '../parts/icon';
import { Notices } from '../parts/notices';
import { server } from '../server';
import type { StepProps } from './steps';

const PICTURE = [...'ABCDEFGHIJKLMNOPQRSTUVWXY'];

export function Welcome({ view, goTo }: StepProps): JSX.Element {
  const start = (): void => {
    noteWarned(DEMO_USER);
    server.send({ type: 'begin', user: DEMO_USER, pool: DEMO_POOL, start: 'pool', run: true });
  };
  return (
    <div class="welcome">
      <div class="welcome-text">
        <h1>Type with brain signals, from the first flash</h1>
        <p class="lead">
          A person watches one key while the keyboard flashes, and their EEG tells which. The speller starts
          from what it learned of earlier users, so there is nothing to calibrate.
        </p>
        <p class="muted">
          No hardware is needed here. The participant and the earlier users are simulated; the flashes, the
          Lab Streaming Layer streams and the decoding are real.
        </p>
        <WarningText />
        <Notices view={view} />
        <div class="actions start">
          <button
            class="primary large"
            disabled={view.amplifier?.state !== 'live' || view.busy !== null}
            onClick={start}
          >
            <Icon name="play" /> Start the demo
          </button>
          <button class="large" onClick={() => goTo('Signal')}>
            Set up step by step
          </button>
        </div>
      </div>
      <div class="welcome-picture" aria-hidden="true">
        {PICTURE.map((letter, key) => (
          <span
            key={letter}
            class={letter === 'H' ? 'lit watched' : Math.floor(key / 5) === 1 ? 'lit' : undefined}
          >
            {letter}
          </span>
        ))}
      </div>
    </div>
  );
}

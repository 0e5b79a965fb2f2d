import type { JSX } from 'preact';
import type { View } from '../../shared/view';
import { stopFlashing } from '../flashing/emergency-stop';
import { server } from '../server';
import { afterWarning } from './flash-warning';
import { Icon } from './icon';

export function RunButton({ view: { flashing, session } }: { view: View }): JSX.Element | null {
  if (flashing.running)
    return (
      <button class="stop" onClick={stopFlashing}>
        <Icon name="stop" /> Stop flashing <kbd aria-hidden="true">Esc</kbd>
      </button>
    );
  if (!session || session.stage === 'finished') return null;
  return (
    <button class="primary" onClick={() => afterWarning(session.user, () => server.send({ type: 'run' }))}>
      <Icon name="play" /> {session.recordings.length > 0 ? 'Continue' : 'Start flashing'}
    </button>
  );
}

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { MAX_NAME_LENGTH } from '../../shared/limits';
import type { SessionView, View } from '../../shared/view';
import { Icon } from '../parts/icon';
import { Card, submitting } from '../parts/layout';
import { server } from '../server';

export function JoinPoolCard({ view, session }: { view: View; session: SessionView }): JSX.Element {
  const [pool, setPool] = useState(session.pool ?? 'main');
  const [alias, setAlias] = useState(session.user);
  const [agrees, setAgrees] = useState(false);
  const join = (): void => server.send({ type: 'join-pool', pool, as: alias, consent: true });

  return (
    <Card title="Help the next user">
      <p class="muted">
        A pool keeps averages of the user’s responses under the name below. It holds none of their recording
        or text.
      </p>
      {session.joinedPool === null ? (
        <form class="column" onSubmit={submitting(join)}>
          <div class="inline-form">
            <label class="field">
              Pool, old or new
              <input
                required
                value={pool}
                maxLength={MAX_NAME_LENGTH}
                onInput={(event) => setPool(event.currentTarget.value)}
              />
            </label>
            <label class="field">
              Name in the pool
              <input
                required
                value={alias}
                maxLength={MAX_NAME_LENGTH}
                onInput={(event) => setAlias(event.currentTarget.value)}
              />
            </label>
          </div>
          <label class="check">
            <input
              type="checkbox"
              checked={agrees}
              onChange={(event) => setAgrees(event.currentTarget.checked)}
            />
            The user has been asked, and agrees
          </label>
          <div class="actions start">
            <button type="submit" disabled={!agrees || view.busy !== null}>
              {view.busy ? 'Adding…' : 'Add to the pool'}
            </button>
          </div>
        </form>
      ) : (
        <div class="notice good">
          <Icon name="check" />
          <p>Added to the pool “{session.joinedPool}”.</p>
        </div>
      )}
    </Card>
  );
}

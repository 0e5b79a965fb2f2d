import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { MAX_NAME_LENGTH } from '../../shared/limits';
import { counted } from '../format';
import { Icon } from '../parts/icon';
import { Card, Choice, StepPage } from '../parts/layout';
import { server } from '../server';
import { chosenPool, isAvailable, type StepProps } from './steps';

export function UserStep({ view, draft, setDraft, goTo }: StepProps): JSX.Element {
  const { users, pools, folder } = view.library;
  const pool = chosenPool(view, draft);
  useEffect(() => server.send({ type: 'read-library' }), []);

  return (
    <StepPage
      view={view}
      title="Who is typing?"
      lead="Choose the user, and the pool of earlier users that their model may borrow from."
      action={
        <button class="primary" disabled={!isAvailable('Start', view, draft)} onClick={() => goTo('Start')}>
          Next <Icon name="next" />
        </button>
      }
    >
      <div class="pair">
        <Card title="User">
          <label class="field">
            Name or code
            <input
              value={draft.user}
              maxLength={MAX_NAME_LENGTH}
              autocomplete="off"
              onInput={(event) => setDraft({ ...draft, user: event.currentTarget.value })}
            />
          </label>
          <p class="muted">A new name makes a new user. Everything stays on this computer.</p>
          {users.length > 0 && (
            <fieldset class="choices">
              <legend>Earlier users</legend>
              {users.map(({ name, hasModel }) => (
                <Choice
                  key={name}
                  group="user"
                  title={name}
                  detail={hasModel ? 'Has a saved model' : 'No model yet'}
                  checked={name === draft.user.trim()}
                  onChoose={() => setDraft({ ...draft, user: name })}
                />
              ))}
            </fieldset>
          )}
        </Card>
        <Card title="Pool">
          <fieldset class="choices">
            <legend class="unseen">Pool</legend>
            {pools.map(({ name, people, problem }) => (
              <Choice
                key={name}
                group="pool"
                title={name}
                detail={problem ?? counted(people, 'person', 'people')}
                disabled={people === 0}
                checked={name === pool}
                onChoose={() => setDraft({ ...draft, pool: name })}
              />
            ))}
            <Choice
              group="pool"
              title="No pool"
              detail="Needs a calibration or a saved model"
              checked={pool === null}
              onChoose={() => setDraft({ ...draft, pool: null })}
            />
          </fieldset>
          <p class="muted">
            Pools are the files in <code>{folder}/pools</code>. Make one with <code>bsm pool add</code>, or by
            letting users join when they finish.
          </p>
        </Card>
      </div>
    </StepPage>
  );
}

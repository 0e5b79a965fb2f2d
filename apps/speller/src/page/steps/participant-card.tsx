import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { MAX_PHRASE_LENGTH, MAX_STRENGTH } from '../../shared/limits';
import type { RequestOf } from '../../shared/requests';
import type { ParticipantView, View } from '../../shared/view';
import { Card, submitting } from '../parts/layout';
import { server } from '../server';

function direct(direction: Omit<RequestOf<'direct-participant'>, 'type'>): void {
  server.send({ type: 'direct-participant', ...direction });
}

export function ParticipantCard({
  participant,
  view,
}: {
  participant: ParticipantView;
  view: View;
}): JSX.Element {
  const { lookingAway, unplugged, done } = participant;
  const [wish, setWish] = useState<string>();
  const [strength, setStrength] = useState(participant.strength);
  const paused = view.session?.paused ?? false;
  const lacks = (symbol: string): boolean => !view.keyboard.symbols.includes(symbol);

  return (
    <Card
      title="Virtual participant"
      class="participant"
      aside={done && <span class="badge good">Done, resting</span>}
    >
      <form
        aria-label="Direct the participant"
        class="inline-form"
        onSubmit={submitting(() => direct({ wish: wish ?? participant.wish }))}
      >
        <label class="field">
          Wants to type
          <input
            value={wish ?? participant.wish}
            maxLength={MAX_PHRASE_LENGTH}
            autocomplete="off"
            onInput={(event) => setWish(event.currentTarget.value)}
          />
        </label>
        <button type="submit">Tell it</button>
      </form>
      <div class="slider">
        <label for="strength">Signal strength</label>
        <input
          id="strength"
          type="range"
          min={0}
          max={MAX_STRENGTH}
          step={0.25}
          value={strength}
          onInput={(event) => setStrength(event.currentTarget.valueAsNumber)}
          onChange={(event) => direct({ strength: event.currentTarget.valueAsNumber })}
        />
        <span>{strength}×</span>
      </div>
      <div class="chips">
        <button aria-pressed={lookingAway} onClick={() => direct({ lookingAway: !lookingAway })}>
          Look away
        </button>
        <button onClick={() => direct({ errand: 'mistake' })}>Mistype</button>
        <button disabled={lacks('<speak>')} onClick={() => direct({ errand: 'speak' })}>
          Speak
        </button>
        <button disabled={lacks('<pause>')} onClick={() => direct({ errand: paused ? 'resume' : 'pause' })}>
          {paused ? 'Resume' : 'Pause'}
        </button>
        <button aria-pressed={unplugged} onClick={() => direct({ unplugged: !unplugged })}>
          Unplug
        </button>
      </div>
    </Card>
  );
}

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { MAX_PHRASE_LENGTH } from '../../shared/limits';
import type { SessionView } from '../../shared/view';
import { submitting } from '../parts/layout';
import { server } from '../server';

export function CopyForm({ session: { copy } }: { session: SessionView }): JSX.Element {
  const [phrase, setPhrase] = useState('');
  return (
    <form
      aria-label="Copy a phrase"
      class="inline-form"
      onSubmit={submitting(() => server.send({ type: 'copy', text: copy ? null : phrase }))}
    >
      <label class="field">
        Phrase to copy
        <input
          value={copy?.text ?? phrase}
          placeholder="None: spelling freely"
          readOnly={copy !== null}
          maxLength={MAX_PHRASE_LENGTH}
          autocomplete="off"
          onInput={(event) => setPhrase(event.currentTarget.value)}
        />
      </label>
      <button type="submit" disabled={!copy && phrase.trim() === ''}>
        {copy ? 'Spell freely' : 'Copy'}
      </button>
    </form>
  );
}

import { Spelling } from '../session/spelling';
import type { FlashingView, View } from '../shared/view';
import type { Client } from './client';
import type { Speller } from './speller';

export function viewFor(speller: Speller, client: Client): View {
  const { setup, library, streams, amplifier, sessions, presenter, pages, delay, messages, busy } = speller;
  const { display } = pages;
  const session = sessions.current?.view(setup.keyboard) ?? null;
  return {
    ...{ settings: setup.settings, keyboard: setup.keyboard, library, streams, session, delay, busy },
    amplifier: amplifier.view,
    participant: speller.parts.demo?.view ?? null,
    messages: messages.list,
    flashing: {
      ...presenter.timing,
      running: presenter.running,
      waitingFor: presenter.running ? obstacle(speller) : null,
      stoppedBecause: messages.on('stopped')?.text ?? null,
      here: display === client,
      inOwnWindow: display?.display?.ownWindow ?? false,
      refreshRate: display?.display?.refreshRate ?? null,
    },
  };
}

function obstacle({ amplifier, pages, sessions, measurement }: Speller): FlashingView['waitingFor'] {
  const part = sessions.current?.part;
  if (!amplifier.isLive) return 'signal';
  if (!pages.display?.display?.visible) return 'display';
  return !measurement && (!part || (part instanceof Spelling && !part.completions)) ? 'model' : null;
}

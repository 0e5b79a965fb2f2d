import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { useCell } from '../cell';
import { FlashWarning } from '../parts/flash-warning';
import { Icon } from '../parts/icon';
import { server } from '../server';
import { Stage } from './stage';

function openKeyboardWindow(): void {
  // With no opener it gets a process of its own, so that the operator's plots cannot hold up a flash.
  open('/keyboard', '_blank', 'popup,noopener,width=1280,height=800');
}

export function OwnWindowButton(): JSX.Element {
  return (
    <button onClick={openKeyboardWindow}>
      <Icon name="window" /> Own window
    </button>
  );
}

export function KeyboardWindow(): JSX.Element {
  const view = useCell(server.view);
  useEffect(() => {
    document.title = 'Keyboard · BSM Speller';
  }, []);
  return (
    <main class="keyboard-window">
      <h1 class="unseen">Keyboard</h1>
      {view && <Stage view={view} ownWindow />}
      <FlashWarning />
    </main>
  );
}

import type { JSX } from 'preact';
import { Cell, useCell } from '../cell';
import { Dialog } from './dialog';
import { Icon } from './icon';

/** What to do once the warning has been accepted. */
const waiting = new Cell<{ readonly start: () => void } | null>(null);
let warnedUser: string | null | undefined;

/** Calls `start` once the warning has been accepted on this page, for this user. */
export function afterWarning(user: string | null, start: () => void): void {
  if (warnedUser === user) return start();
  waiting.emit({
    start: () => {
      noteWarned(user);
      start();
    },
  });
}

export function noteWarned(user: string | null): void {
  warnedUser = user;
}

export function WarningText(): JSX.Element {
  return (
    <div class="notice warning">
      <Icon name="warning" />
      <p>
        <strong>The keyboard flashes several times a second.</strong> Flashing light can cause a seizure in
        people with photosensitive epilepsy. <kbd>Esc</kbd> stops it at once.
      </p>
    </div>
  );
}

export function FlashWarning(): JSX.Element | null {
  const request = useCell(waiting);
  if (!request) return null;
  const close = (): void => waiting.emit(null);
  const accept = (): void => {
    close();
    request.start();
  };
  return (
    <Dialog title="Before the first flash" onClose={close}>
      <WarningText />
      <p>
        Check that nobody who can see the screen is sensitive to flashing light. The person typing may be
        unable to stop it, so stay with them.
      </p>
      <div class="actions">
        <button onClick={close}>Cancel</button>
        <button class="primary" onClick={accept}>
          I understand, start
        </button>
      </div>
    </Dialog>
  );
}

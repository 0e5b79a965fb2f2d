import { Emitter } from '../cell';
import { server } from '../server';

/** Reaches the speller's other windows even when the server does not answer. */
const otherWindows = new BroadcastChannel('stop-flashing');

/** Fires in every window at once. */
export const stopped = new Emitter<void>();

export function stopFlashing(): void {
  server.send({ type: 'stop' });
  otherWindows.postMessage(null);
  stopped.emit();
}

otherWindows.onmessage = () => stopped.emit();
addEventListener('keydown', ({ key }) => key === 'Escape' && stopFlashing(), { capture: true });
// In full screen the browser keeps Escape to itself, and only leaves full screen.
document.addEventListener('fullscreenchange', () => document.fullscreenElement ?? stopFlashing());

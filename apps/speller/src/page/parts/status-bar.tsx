import type { JSX } from 'preact';
import type { FlashingView, View } from '../../shared/view';
import { counted, decimal } from '../format';

const STATES = { connecting: 'connecting', live: 'live', lost: 'no signal' };

export function StatusBar({ view: { amplifier, flashing, session, busy } }: { view: View }): JSX.Element {
  return (
    <footer class="status-bar">
      <span class={`status ${amplifier?.state ?? ''}`}>
        {amplifier ? `${amplifier.stream.name}: ${STATES[amplifier.state]}` : 'No stream chosen'}
      </span>
      {session && <span>{session.user}</span>}
      <span role="status">{busy ? `${busy}…` : ''}</span>
      <span>{timing(flashing)}</span>
      <span class="disclaimer">Research software, not a medical device</span>
    </footer>
  );
}

function timing({
  refreshRate,
  flashes,
  lateFlashes,
  droppedFrames,
  clockUncertaintyMs,
}: FlashingView): string {
  const display = refreshRate === null ? [] : [`Display ${refreshRate.toFixed(0)} Hz`];
  const counts = [
    `${lateFlashes} of ${flashes} flashes late`,
    counted(droppedFrames, 'dropped frame'),
    `clock ±${decimal(clockUncertaintyMs)} ms`,
  ];
  return [...display, ...(flashes > 0 ? counts : [])].join(' · ');
}

import type { JSX } from 'preact';
import type { ChannelQuality } from '../../shared/replies';
import { useCell } from '../cell';
import { server } from '../server';
import { Card } from './layout';

export const QUALITY: Record<ChannelQuality['status'], string> = {
  good: 'Good',
  flat: 'Flat',
  clipped: 'Clipped',
  mains: 'Mains hum',
  noisy: 'Noisy',
};

/** Every electrode at a glance, with the fault of each that has one. */
export function ElectrodesCard(): JSX.Element | null {
  const quality = useCell(server.quality);
  if (quality.length === 0) return null;
  const good = quality.filter(({ status }) => status === 'good').length;
  return (
    <Card title="Electrodes" aside={<span class="muted">{`${good} of ${quality.length} good`}</span>}>
      <ul class="electrodes">
        {quality.map(({ name, status }, position) => (
          <li key={position} class={status === 'good' ? 'badge good' : 'badge bad'}>
            {status === 'good' ? name : `${name}: ${QUALITY[status]}`}
          </li>
        ))}
      </ul>
    </Card>
  );
}

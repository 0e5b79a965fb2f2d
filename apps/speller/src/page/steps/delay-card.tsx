import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { View } from '../../shared/view';
import { afterWarning } from '../parts/flash-warning';
import { Card, submitting } from '../parts/layout';
import { server } from '../server';

export function DelayCard({ view }: { view: View }): JSX.Element {
  const { amplifier, delay, settings, flashing, session } = view;
  const channels = amplifier?.channels ?? [];
  const [picked, setPicked] = useState('');
  const likeliest = channels.find((name) => /photo|light|diode|aux/i.test(name)) ?? channels.at(-1) ?? '';
  const channel = channels.includes(picked) ? picked : likeliest;
  const measure = (): void =>
    afterWarning(session?.user ?? null, () => server.send({ type: 'measure-delay', channel }));
  const measuredMs = delay?.state === 'measured' ? Math.round(delay.delayMs) : undefined;

  return (
    <Card title="Display delay" aside={<span class="muted">{settings.delayMs} ms in use</span>}>
      <p class="muted">
        Optional. Wire a photodiode to a spare channel, and hold it on the patch at the keyboard’s top right.
      </p>
      <form class="inline-form" onSubmit={submitting(measure)}>
        <label class="field">
          Photodiode’s channel
          <select
            value={channel}
            disabled={channels.length === 0}
            onChange={(event) => setPicked(event.currentTarget.value)}
          >
            {channels.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </label>
        <button type="submit" disabled={amplifier?.state !== 'live' || flashing.running}>
          {delay?.state === 'measuring' ? 'Measuring…' : 'Measure'}
        </button>
      </form>
      {delay?.state === 'measured' && measuredMs !== undefined && (
        <div class="result">
          <p>
            <strong>{measuredMs} ms</strong> over {delay.flashes} flashes, spread {delay.spreadMs.toFixed(1)}{' '}
            ms
          </p>
          <button
            class="small"
            disabled={measuredMs === settings.delayMs}
            onClick={() => server.send({ type: 'settings', settings: { ...settings, delayMs: measuredMs } })}
          >
            {measuredMs === settings.delayMs ? 'In use' : 'Use it'}
          </button>
        </div>
      )}
    </Card>
  );
}

import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { AmplifierView } from '../../shared/view';
import { useCell } from '../cell';
import { Card } from '../parts/layout';
import { QUALITY } from '../parts/quality';
import { server } from '../server';
import { TracePainter, TRACE_SECONDS } from './trace-painter';

export function Traces({ amplifier }: { amplifier: AmplifierView | null }): JSX.Element {
  const channels = amplifier?.channels ?? [];
  return (
    <Card
      title="Live traces"
      class="traces"
      aside={<span class="muted">Last {TRACE_SECONDS} s, 1–24 Hz</span>}
    >
      {channels.length > 0 ? (
        <TraceRows key={channels.join()} channels={channels} isLive={amplifier?.state === 'live'} />
      ) : (
        <p class="empty">
          {amplifier ? 'Waiting for the first samples.' : 'The traces appear once a stream is chosen.'}
        </p>
      )}
    </Card>
  );
}

function TraceRows({ channels, isLive }: { channels: readonly string[]; isLive: boolean }): JSX.Element {
  const list = useRef<HTMLUListElement>(null);
  const quality = useCell(server.quality);
  const isConnected = useCell(server.isConnected);
  useEffect(() => {
    const painter = new TracePainter([...(list.current?.querySelectorAll('canvas') ?? [])]);
    const stop = server.replies.listen(
      (reply) => reply.type === 'traces' && painter.add(reply.channels, reply.rate),
    );
    server.send({ type: 'watch-traces', on: true });
    return () => {
      stop();
      server.send({ type: 'watch-traces', on: false });
    };
  }, [isConnected]);

  return (
    <ul ref={list} class="trace-rows">
      {channels.map((name, position) => {
        const status = isLive ? quality.find((channel) => channel.name === name)?.status : undefined;
        const unrated = isLive && quality.length > 0 ? 'Not EEG' : '–';
        return (
          <li key={position}>
            <span class="channel">{name}</span>
            <span class="trace">
              <canvas aria-hidden="true" />
            </span>
            <span class={`badge ${status ? (status === 'good' ? 'good' : 'bad') : ''}`}>
              {status ? QUALITY[status] : unrated}
            </span>
          </li>
        );
      })}
    </ul>
  );
}

import type { JSX } from 'preact';
import type { View } from '../../shared/view';
import { server } from '../server';
import { Icon } from './icon';

export function Notices({ view }: { view: View }): JSX.Element {
  return (
    <div class="notices" role="status">
      {view.messages.map(({ id, tone, text }) => (
        <div key={id} class={`notice ${tone}`}>
          <Icon name={tone === 'info' ? 'info' : 'warning'} />
          <p>{text}</p>
          <button class="quiet" aria-label="Dismiss" onClick={() => server.send({ type: 'dismiss', id })}>
            <Icon name="close" />
          </button>
        </div>
      ))}
    </div>
  );
}

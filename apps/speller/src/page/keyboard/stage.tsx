import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { View } from '../../shared/view';
import { useCell } from '../cell';
import { Display } from '../flashing/display';
import { Icon } from '../parts/icon';
import { RunButton } from '../parts/run-button';
import { server } from '../server';
import { Keys } from './keys';
import { Prompt } from './prompt';

export function showFullScreen(): void {
  void document.querySelector('.stage')?.requestFullscreen();
}

/** In its own window the keyboard has no notices beside it to say why it is not flashing. */
function news({ flashing }: View, isConnected: boolean, ownWindow: boolean): string | undefined {
  if (!isConnected) return 'The speller is not answering. Your text is saved.';
  if (!ownWindow) return undefined;
  if (!flashing.running) return flashing.stoppedBecause ?? undefined;
  return flashing.inOwnWindow && !flashing.here ? 'The keyboard is flashing in another window.' : undefined;
}

/** All that the person typing sees. */
export function Stage({ view, ownWindow = false }: { view: View; ownWindow?: boolean }): JSX.Element {
  const stage = useRef<HTMLDivElement>(null);
  const isConnected = useCell(server.isConnected);
  useLayoutEffect(() => {
    if (!stage.current) return undefined;
    const display = new Display(stage.current, ownWindow);
    return () => display.close();
  }, [ownWindow]);
  const hasPatch = view.settings.photodiodePatch || view.delay?.state === 'measuring';

  return (
    <div ref={stage} class={ownWindow ? 'stage own-window' : 'stage'}>
      <div class="stage-top">
        <Prompt view={view} news={news(view, isConnected, ownWindow)} />
        {view.participant && <span class="badge simulated">Simulated</span>}
        {!view.flashing.running && isConnected && (
          <div class="stage-controls">
            <button class="enlarge" onClick={showFullScreen}>
              <Icon name="fullScreen" /> Full screen
            </button>
            <RunButton view={view} />
          </div>
        )}
        {hasPatch && <div class="patch" />}
      </div>
      <Keys keyboard={view.keyboard} session={view.session} />
    </div>
  );
}

import type { Keyboard } from '@bsm/core';
import type { JSX } from 'preact';
import type { SessionView } from '../../shared/view';
import { Icon } from '../parts/icon';
import { faceOf } from './key-face';

/** How much wider a column is that holds words. */
const WORD_COLUMN = 2.2;

export function gridColumns({ columns, symbols }: Keyboard): string {
  const hasWords = (column: number): boolean =>
    symbols.some((symbol, key) => key % columns === column && symbol.startsWith('<word-'));
  const widths = Array.from({ length: columns }, (_, column) => (hasWords(column) ? WORD_COLUMN : 1));
  return widths.map((width) => `minmax(0, ${width}fr)`).join(' ');
}

export function Keys({
  keyboard,
  session,
}: {
  keyboard: Keyboard;
  session: SessionView | null;
}): JSX.Element {
  const cue = session?.calibration?.cues[session.calibration.done];
  const paused = session?.paused ?? false;
  return (
    <div
      class="keys"
      role="img"
      aria-label={`A keyboard of ${keyboard.rows} by ${keyboard.columns} keys, chosen by watching them flash`}
      style={{ gridTemplateColumns: gridColumns(keyboard) }}
    >
      {keyboard.symbols.map((symbol, key) => {
        const { name, icon, kind } = faceOf(symbol, session?.completions, paused);
        const isWanted = key === cue || (paused && symbol === '<pause>');
        const mark = isWanted ? 'wanted' : key === session?.lastOutcome?.key ? 'chosen' : undefined;
        return (
          <div
            key={key}
            class={`key ${kind}`}
            data-mark={mark}
            data-off={paused && !isWanted ? '' : undefined}
          >
            <span style={{ '--letters': Math.max(7, name.length) }}>
              {icon && <Icon name={icon} />}
              {name}
            </span>
          </div>
        );
      })}
    </div>
  );
}

import type { JSX } from 'preact';
import { Icon, type IconName } from '../parts/icon';

interface Face {
  readonly name: string;
  readonly icon?: IconName;
  readonly kind: 'letter' | 'command' | 'word';
}

const COMMANDS = new Map<string, Omit<Face, 'kind'>>([
  ['_', { name: 'Space', icon: 'space' }],
  ['<space>', { name: 'Space', icon: 'space' }],
  ['<backspace>', { name: 'Backspace', icon: 'backspace' }],
  ['<delete-word>', { name: 'Delete word', icon: 'deleteWord' }],
  ['<speak>', { name: 'Speak', icon: 'speak' }],
  ['<pause>', { name: 'Pause', icon: 'pause' }],
]);
const SPELLED_OUT = new Map([
  ['<slash>', '/'],
  ['<underscore>', '_'],
  ['<none>', ''],
]);

export function faceOf(symbol: string, completions: readonly string[] = [], paused = false): Face {
  if (symbol === '<pause>' && paused) return { name: 'Resume', icon: 'play', kind: 'command' };
  const command = COMMANDS.get(symbol);
  if (command) return { ...command, kind: 'command' };
  const word = /^<word-(\d+)>$/.exec(symbol);
  if (word) return { name: completions[Number(word[1]) - 1] ?? '', kind: 'word' };
  const name = SPELLED_OUT.get(symbol) ?? symbol;
  return /^<.+>$/.test(name) ? { name: name.slice(1, -1), kind: 'word' } : { name, kind: 'letter' };
}

/** A key in a line of text or a small cell. */
export function SmallKey({ face: { name, icon } }: { face: Face }): JSX.Element {
  if (!icon) return <>{name}</>;
  return (
    <>
      <Icon name={icon} />
      <span class="unseen">{name}</span>
    </>
  );
}

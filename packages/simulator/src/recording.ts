import {
  BsmError,
  concatChunks,
  type Keyboard,
  requireInteger,
  requirePositive,
  type Seconds,
  type SignalChunk,
  type SignalInfo,
  type SpellerEvent,
} from '@bsm/core';
import { Random } from '@bsm/numerics';
import { createParticipant, type ParticipantOptions } from './participant';

export interface RecordingOptions extends ParticipantOptions {
  /** One trial for each symbol. A space stands for `_` or `<space>`. */
  readonly text: string;
  /** Default ABCDEF/GHIJKL/MNOPQR/STUVWX/YZ1234/56789_. */
  readonly keyboard?: Keyboard;
  /** How often every row and column flashes in a trial. */
  readonly sequences: number;
  /** From one onset to the next. Default 0.175. */
  readonly flashInterval?: Seconds;
  /** Before each trial's first flash. Default 2. */
  readonly pause?: Seconds;
  /** Whether the person looks at the cued key, always or in a given trial. Cues and labels stay. Default true. */
  readonly attending?: boolean | ((trial: number) => boolean);
  /** By default it follows from the text, so that two texts by one person do not share their noise. */
  readonly session?: number;
}

export interface SimulatedRecording {
  readonly info: SignalInfo;
  readonly signal: SignalChunk;
  readonly events: SpellerEvent[];
  readonly keyboard: Keyboard;
  /** As the keyboard spells it. */
  readonly text: string;
}

const DEFAULT_KEYBOARD: Keyboard = {
  rows: 6,
  columns: 6,
  symbols: 'ABCDEFGHIJKLMNOPQRSTUVWXYZ123456789_'.split(''),
};

/** Signal after the last trial, enough for its last epoch. */
const TAIL: Seconds = 2;

/**
 * A whole session in which a virtual participant copies a text on a row and column speller.
 *
 * @example
 * const { signal, events } = simulateRecording({ seed: 1, text: 'HELLO', sequences: 5 });
 */
export function simulateRecording(options: RecordingOptions): SimulatedRecording {
  const { keyboard = DEFAULT_KEYBOARD, flashInterval = 0.175, pause = 2, attending = true } = options;
  requireInteger('The number of sequences', options.sequences);
  requirePositive('The flash interval', flashInterval);
  if (pause !== 0) requirePositive('The pause', pause);
  const cues = keysOf(options.text, keyboard);
  const session = options.session ?? cues.reduce((hash, cue) => (hash * 131 + cue + 1) % 1_000_003, 0);
  const participant = createParticipant({ ...options, session });
  const order = new Random(new Random(options.seed).fork().integer(2 ** 31) + (session % 2 ** 31));
  const groups = rowsAndColumns(keyboard);

  const events: SpellerEvent[] = [];
  const chunks: SignalChunk[] = [];
  let time = options.start ?? 0;
  cues.forEach((cue, trial) => {
    const attends = typeof attending === 'function' ? attending(trial) : attending;
    events.push({ kind: 'trial-start', time, trial, cue, ...(trial === 0 && { keyboard }) });
    time += pause;
    for (let sequence = 0; sequence < options.sequences; sequence++) {
      for (const keys of order.shuffled(groups)) {
        const target = keys.includes(cue);
        chunks.push(participant.advanceTo(time));
        participant.flash(time, target && attends);
        events.push({ kind: 'flash', time, trial, keys, target });
        time += flashInterval;
      }
    }
    events.push({ kind: 'trial-end', time, trial, flashes: options.sequences * groups.length });
  });
  chunks.push(participant.advanceTo(time + TAIL));

  const text = cues.map((cue) => keyboard.symbols[cue]).join('');
  return { info: participant.info, signal: concatChunks(chunks), events, keyboard, text };
}

function keysOf(text: string, { symbols }: Keyboard): number[] {
  return (text.match(/<[a-z][a-z0-9-]*>|[^]/gu) ?? []).map((symbol) => {
    const spellings =
      symbol === ' ' ? [' ', '_', '<space>'] : [symbol, symbol.toUpperCase(), symbol.toLowerCase()];
    const key = spellings.map((spelling) => symbols.indexOf(spelling)).find((index) => index >= 0);
    if (key !== undefined) return key;
    throw new BsmError(
      'invalid-option',
      `The keyboard has no key for "${symbol}"; change the text or the keyboard.`,
    );
  });
}

/** Without the group of all keys that a single row or column would give. */
function rowsAndColumns({ rows, columns }: Keyboard): number[][] {
  const keys = Array.from({ length: rows * columns }, (_, key) => key);
  return [
    ...Array.from({ length: rows }, (_, row) => keys.filter((key) => Math.floor(key / columns) === row)),
    ...Array.from({ length: columns }, (_, column) => keys.filter((key) => key % columns === column)),
  ].filter((group) => group.length < keys.length);
}

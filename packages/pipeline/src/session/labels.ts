import { BsmError, type Flash, type Keyboard, type NoticeOptions, type SpellerEvent } from '@bsm/core';
import { DEFAULT_KEYBOARD, keysOfText } from '@bsm/speller-decoder';
import type { Session } from './session';
import { attendedKey, trialsOf } from './trials';

/** The events with every cue and target mark set from the text that was copied, one key a trial. */
export function labelWithText(
  events: readonly SpellerEvent[],
  keyboard: Keyboard,
  text: string,
  { onNotice }: NoticeOptions = {},
): SpellerEvent[] {
  const trials = trialsOf(events);
  const keys = keysOfText(keyboard, text);
  if (keys.length !== trials.length) {
    throw new BsmError(
      'invalid-option',
      `The text "${text}" has ${keys.length} characters but the recording has ${trials.length} trials; give one character for each trial.`,
    );
  }
  if (trials.some((flashes) => flashes.every((flash) => flash.keys.length === 0))) {
    throw new BsmError(
      'invalid-option',
      'The recording does not say which keys each flash lit, so a text cannot label it; leave the text out.',
    );
  }
  const contradicted = trials.filter(
    (flashes, position) => (attendedKey(flashes) ?? keys[position]) !== keys[position],
  );
  if (contradicted.length > 0) {
    onNotice?.({
      code: 'assumption',
      message: `The text "${text}" replaces the recording's own labels, which name another key in ${contradicted.length} of ${trials.length} trials.`,
    });
  }
  const cues = new Map(trials.map(([{ trial }], position) => [trial, keys[position]]));
  return events.map((event) => {
    const cue = cues.get(event.trial);
    if (cue === undefined || event.kind === 'trial-end') return event;
    return event.kind === 'flash' ? { ...event, target: event.keys.includes(cue) } : { ...event, cue };
  });
}

/** What the labels say the person was asked to spell; undefined unless every trial has a known key. */
export function copiedText({ events, keyboard = DEFAULT_KEYBOARD }: Session): string | undefined {
  const keys = trialsOf(events).map(attendedKey);
  if (keys.length === 0 || !keys.every((key) => key !== undefined)) return undefined;
  return keys.map((key) => keyboard.symbols[key]).join('');
}

/** All that a decoder may know of a flash. */
export function withoutLabel({ time, trial, keys }: Flash): Flash {
  return { time, trial, keys };
}

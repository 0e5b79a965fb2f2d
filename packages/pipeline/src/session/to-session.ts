import {
  BsmError,
  type ContinuousRecording,
  type EpochedRecording,
  type Keyboard,
  type Recording,
  type Seconds,
  type SpellerEvent,
} from '@bsm/core';
import { regridEpochs } from '@bsm/epoch';
import { pickChannels, shiftTime } from '@bsm/filters';
import { DEFAULT_KEYBOARD } from '@bsm/speller-decoder';
import { identity } from 'rxjs';
import type { PassBand } from '../preparation';
import { labelWithText } from './labels';
import { type MarkerOptions, recordedEvents } from './recorded-events';
import type { ContinuousSession, EpochedSession, Session } from './session';
import { inTrials, storedFlashes } from './stored-events';
import { groupByTrial, isFlash, trialEvents } from './trials';

/** What is given here overrides what the recording says. */
export interface SessionOptions extends MarkerOptions {
  /** The text that was copied. It replaces the recording's labels. */
  readonly text?: string;
  /** The channels to use; by default, all that carry EEG. */
  readonly channels?: readonly string[];
  /** See `Session.band`. */
  readonly band?: PassBand;
  /** How much later the amplifier stamps a sample than the marker of the same instant. */
  readonly delay?: Seconds;
}

/** Reads a recording's markers, or its stored codes, as trials and flashes. */
export function toSession(recording: Recording, options: SessionOptions = {}): Session {
  return recording.kind === 'continuous'
    ? continuousSession(recording, options)
    : epochedSession(recording, options);
}

function continuousSession(recording: ContinuousRecording, options: SessionOptions): ContinuousSession {
  const { channels, delay, band } = options;
  const { events, keyboard } = recordedEvents(recording, options);
  const signal$ = recording.signal$.pipe(
    channels ? pickChannels(channels) : identity,
    delay ? shiftTime({ delay }) : identity,
  );
  return { keyboard, band, signal$, events: labelled(events, keyboard, options) };
}

function epochedSession(recording: EpochedRecording, options: SessionOptions): EpochedSession {
  const { setup } = recording;
  if (options.delay) {
    throw new BsmError(
      'invalid-option',
      'Stored epochs are already cut, so a delay cannot be applied; leave it out.',
    );
  }
  if (recording.epochs.length === 0) {
    throw new BsmError('too-little-data', 'The file holds no epochs; check how it was exported.');
  }
  const keyboard = options.keyboard ?? setup.keyboard ?? options.fallbackKeyboard;
  const reading = { ...options, codeOrder: options.codeOrder ?? setup.codeOrder };
  const ordered = inTrials(recording.epochs, keyboard ?? DEFAULT_KEYBOARD, reading);
  const flashes = storedFlashes(ordered, keyboard ?? DEFAULT_KEYBOARD, reading);
  const stored = regridEpochs(ordered, { ...recording.info, channels: options.channels });
  const trials = groupByTrial(
    stored.map((epoch, index) => ({ ...epoch, event: flashes[index] })),
    ({ event }) => event.trial,
  );
  const unlabelled = trials.flatMap((trial) => trialEvents(trial.map(({ event }) => event)));
  const events = labelled(unlabelled, keyboard, options);
  const labelledFlashes = events.filter(isFlash);
  const epochs = trials.flat().map((epoch, index) => ({ ...epoch, event: labelledFlashes[index] }));
  return { keyboard, band: options.band, info: epochs[0].info, events, epochs };
}

function labelled(
  events: readonly SpellerEvent[],
  keyboard: Keyboard | undefined,
  { text, onNotice }: SessionOptions,
): readonly SpellerEvent[] {
  return text === undefined
    ? events
    : labelWithText(events, keyboard ?? DEFAULT_KEYBOARD, text, { onNotice });
}

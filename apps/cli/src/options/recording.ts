import { parse } from 'node:path';
import type { Keyboard, Recording } from '@bsm/core';
import { type PassBand, type Session, type SessionOptions, toSession } from '@bsm/pipeline';
import { openRecording } from '@bsm/recordings/node';
import type { Command } from 'commander';
import { onNotice } from '../output/notices';
import { delayOf, type InputFlags, markerOptions, withInputOptions } from './input';
import { passBand, positiveNumber } from './values';

export interface RecordingFlags extends InputFlags {
  readonly rate?: number;
  readonly band?: PassBand;
  readonly text?: string;
}

/** `labels`: the command reads them. `preparing`: it filters the signal and cuts epochs. */
export function withRecordingOptions(command: Command, { labels = true, preparing = true } = {}): Command {
  withInputOptions(command, { preparing }).option(
    '--rate <hz>',
    'the sampling rate, for a table without times',
    positiveNumber,
  );
  if (preparing) {
    command.option(
      '--band <low,high>',
      'the pass band in Hz (default: 0.5,12); of stored epochs, the band they have',
      passBand,
    );
  }
  if (labels) command.option('--text <text>', 'the text that was copied, for a recording without labels');
  return command;
}

export function readRecording(path: string, { eeg, rate }: RecordingFlags): Promise<Recording> {
  return openRecording(path, { stream: eeg, rate, onNotice });
}

export async function sessionOptions(flags: RecordingFlags): Promise<SessionOptions> {
  const { markers, channels, band, text } = flags;
  return { ...(await markerOptions(flags)), markers, channels, band, text, delay: delayOf(flags) };
}

export async function readSession(
  path: string,
  flags: RecordingFlags,
  fallbackKeyboard?: Keyboard,
): Promise<Session> {
  return toSession(await readRecording(path, flags), { ...(await sessionOptions(flags)), fallbackKeyboard });
}

/** A person is named after their file. */
export function personOf(path: string): string {
  return parse(path).name;
}

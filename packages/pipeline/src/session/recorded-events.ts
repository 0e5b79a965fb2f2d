import {
  BsmError,
  type ContinuousRecording,
  type Keyboard,
  type MarkerTrack,
  type Notice,
  type SpellerEvent,
} from '@bsm/core';
import { spellerEvents, type SpellerEventsOptions } from '@bsm/speller-decoder';
import { from, toArray } from 'rxjs';
import { isFlash } from './trials';

export interface MarkerOptions extends Omit<SpellerEventsOptions, 'streamType'> {
  /** The name or type of the marker track; needed only if several hold flashes. */
  readonly markers?: string;
}

interface Reading {
  readonly track: MarkerTrack;
  readonly events: readonly SpellerEvent[];
  readonly notices: readonly Notice[];
  readonly error?: Error;
}

/** The speller's events from whichever of a recording's marker tracks holds them, and the keyboard they refer to. */
export function recordedEvents(
  { tracks, setup }: ContinuousRecording,
  options: MarkerOptions,
): { events: readonly SpellerEvent[]; keyboard: Keyboard | undefined } {
  const keyboard = options.keyboard ?? setup.keyboard;
  const settings: SpellerEventsOptions = {
    ...options,
    keyboard,
    codeOrder: options.codeOrder ?? setup.codeOrder,
    sequencesPerTrial: options.sequencesPerTrial ?? setup.sequencesPerTrial,
  };
  const { events, notices } = onlyWithFlashes(
    candidates(tracks, options.markers).map((track) => read(track, settings)),
  );
  for (const notice of notices) options.onNotice?.(notice);
  const announced = events.find((event) => event.kind === 'trial-start')?.keyboard;
  return { events, keyboard: keyboard ?? announced ?? options.fallbackKeyboard };
}

function candidates(tracks: readonly MarkerTrack[], wanted: string | undefined): readonly MarkerTrack[] {
  if (wanted === undefined) return tracks;
  const named = tracks.filter(({ name, type }) => name === wanted || type === wanted);
  if (named.length > 0) return named;
  throw new BsmError(
    'invalid-option',
    `The recording has no markers called "${wanted}"; it has: ${namesOf(tracks) || 'none'}.`,
  );
}

function read(track: MarkerTrack, settings: SpellerEventsOptions): Reading {
  const notices: Notice[] = [];
  let reading: Reading = { track, events: [], notices };
  from(track.markers)
    .pipe(
      spellerEvents({ ...settings, streamType: track.type, onNotice: (notice) => notices.push(notice) }),
      toArray(),
    )
    .subscribe({
      next: (events) => (reading = { ...reading, events }),
      error: (error: Error) => (reading = { ...reading, error }),
    });
  return reading;
}

function onlyWithFlashes(readings: readonly Reading[]): Reading {
  const understood = readings.filter(({ events }) => events.some(isFlash));
  if (understood.length === 1) return understood[0];
  if (understood.length > 1) {
    const names = namesOf(understood.map(({ track }) => track));
    throw new BsmError(
      'ambiguous',
      `Several marker streams hold flashes (${names}); choose one with --markers.`,
    );
  }
  const [busiest] = readings
    .filter(({ error }) => error)
    .sort((a, b) => b.track.markers.length - a.track.markers.length);
  throw (
    busiest?.error ??
    new BsmError('too-little-data', 'The recording holds no flashes; use one made with a speller.')
  );
}

function namesOf(tracks: readonly MarkerTrack[]): string {
  return tracks.map(({ name }) => `"${name}"`).join(', ');
}

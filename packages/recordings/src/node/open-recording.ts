import type { Recording } from '@bsm/core';
import { readSource } from '../formats';
import type { ReadOptions } from '../options';
import { fileSource } from './file-source';

/**
 * Opens a recording, telling its format by its content. Markers are read at once, and samples when `signal$`
 * is subscribed to. The file is open only while it is being read, so there is nothing to close.
 *
 * @example
 * const recording = await openRecording('session.xdf', { onNotice: ({ message }) => console.warn(message) });
 * if (recording.kind === 'continuous') recording.signal$.subscribe(draw);
 */
export async function openRecording(path: string, options: ReadOptions = {}): Promise<Recording> {
  return readSource(await fileSource(path), options);
}

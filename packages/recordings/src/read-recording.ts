import type { Recording } from '@bsm/core';
import { readSource } from './formats';
import { type Bytes, memorySource } from './io/source';
import type { ReadOptions } from './options';

export interface ReadBytesOptions extends ReadOptions {
  /** How messages call the file. A `File` brings its own name. */
  readonly name?: string;
  /** For a BrainVision header: its data and marker files, by name. */
  readonly companions?: Readonly<Record<string, Bytes>>;
}

/**
 * Reads a recording from bytes, telling its format by their content. A `Blob` is read piece by piece.
 *
 * @example
 * const recording = await readRecording(fileInput.files[0]);
 * if (recording.kind === 'continuous') recording.signal$.subscribe(draw);
 */
export function readRecording(content: Bytes, options: ReadBytesOptions = {}): Promise<Recording> {
  const name = options.name ?? (content instanceof File ? content.name : 'The recording');
  return readSource(memorySource(name, content, options.companions), options);
}

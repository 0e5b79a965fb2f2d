import { chunkLength } from '../signal';
import type { NumberType } from './numbers';
import { recordBlocks, type Records, type Source } from './source';

/** Each record starts with one number for each channel. value = (stored - offset) * gain */
export interface Frames extends Records {
  readonly type: NumberType;
  readonly littleEndian: boolean;
  readonly offsets: readonly number[];
  readonly gains: readonly number[];
}

export interface SampleBlock {
  /** The index of the first sample. */
  readonly first: number;
  readonly count: number;
  /** [sample][channel], flat. */
  readonly samples: Float64Array;
}

/** Reads a file that is stored sample by sample. */
export async function* frameBlocks(
  source: Source,
  frames: Frames,
  width: number,
): AsyncGenerator<SampleBlock> {
  const length = chunkLength(width);
  for await (const block of recordBlocks(source, frames)) {
    for (let start = 0; start < block.count; start += length) {
      const count = Math.min(length, block.count - start);
      yield {
        first: block.first + start,
        count,
        samples: decodeFrames(block.view, frames, width, start, count),
      };
    }
  }
}

function decodeFrames(
  view: DataView,
  frames: Frames,
  width: number,
  start: number,
  count: number,
): Float64Array {
  const { type, littleEndian, offsets, gains } = frames;
  const samples = new Float64Array(count * width);
  for (let sample = 0; sample < count; sample++) {
    const frame = (start + sample) * frames.size;
    for (let channel = 0; channel < width; channel++) {
      const stored = type.read(view, frame + channel * type.size, littleEndian);
      samples[sample * width + channel] = (stored - offsets[channel]) * gains[channel];
    }
  }
  return samples;
}

import type { ContinuousRecording, MarkerTrack } from '@bsm/core';
import { cutShort } from '../faults';
import { frameBlocks } from '../io/frames';
import { recordBlocks, type Records, type Source } from '../io/source';
import type { ReadOptions } from '../options';
import { evenTimes, streamsOf } from '../signal';
import { ChangeLog } from '../triggers';
import { type Bci2000Header, readHeader, type State } from './header';
import { isFreeSpelling, spellerSetup } from './setup';

/** States are packed with the least significant bit first, across byte borders. */
function stateValue(view: DataView, offset: number, { firstBit, bits }: State): number {
  let value = 0;
  for (let bit = firstBit + bits - 1; bit >= firstBit; bit--) {
    value = 2 * value + ((view.getUint8(offset + (bit >>> 3)) >> (bit & 7)) & 1);
  }
  return value;
}

async function readStates(
  source: Source,
  header: Bci2000Header,
  records: Records,
  options: ReadOptions,
): Promise<MarkerTrack[]> {
  const unlabelled = isFreeSpelling(header.parameters);
  const states = header.states.filter(({ name }) => !(unlabelled && name === 'StimulusType'));
  const log = new ChangeLog(
    source.name,
    states.map(({ name }) => name),
    options,
  );
  for await (const { view, first, count } of recordBlocks(source, records)) {
    for (let sample = 0; sample < count; sample++) {
      const offset = (sample + 1) * records.size - header.stateBytes;
      const time = (first + sample) / header.info.rate;
      states.forEach((state, index) => log.observe(index, stateValue(view, offset, state), time));
    }
  }
  return log.tracks();
}

/** A BCI2000 `.dat` file: a text header, then each sample followed by its states. */
export async function readBci2000(source: Source, options: ReadOptions): Promise<ContinuousRecording> {
  const header = await readHeader(source);
  const { info, type, offsets, gains } = header;
  const size = info.channels.length * type.size + header.stateBytes;
  const dataBytes = source.size - header.length;
  if (dataBytes % size !== 0) options.onNotice?.(cutShort(source.name, 'it ends within a sample'));
  const records = { offset: header.length, size, count: Math.floor(dataBytes / size) };
  const hasPhases = header.states.some(({ name }) => name === 'PhaseInSequence');

  return {
    kind: 'continuous',
    format: 'BCI2000',
    info,
    sampleCount: records.count,
    ...streamsOf(async function* () {
      const frames = { ...records, type, offsets, gains, littleEndian: true };
      for await (const { first, count, samples } of frameBlocks(source, frames, info.channels.length)) {
        yield { info, samples, timestamps: evenTimes(first, count, info.rate) };
      }
    }),
    tracks: await readStates(source, header, records, options),
    setup: spellerSetup(source.name, header.parameters, hasPhases, options),
  };
}

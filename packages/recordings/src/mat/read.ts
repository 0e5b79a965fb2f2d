import {
  BsmError,
  type ContinuousRecording,
  type MarkerTrack,
  type SignalChunk,
  type SignalInfo,
} from '@bsm/core';
import type { Source } from '../io/source';
import type { ReadOptions } from '../options';
import { chunkLength, evenTimes, PAUSE_BETWEEN_RUNS, streamsOf } from '../signal';
import { ChangeLog } from '../triggers';
import { bnci2014, bnci2015, CODES, RATE, type Run } from './layouts';
import { parseMat } from './parse';

function* chunksOf(run: Run, start: number, info: SignalInfo): Generator<SignalChunk> {
  const width = info.channels.length;
  for (let first = 0; first < run.length; first += chunkLength(width)) {
    const count = Math.min(chunkLength(width), run.length - first);
    const samples = new Float64Array(count * width);
    for (let sample = 0; sample < count; sample++) {
      for (let channel = 0; channel < width; channel++) {
        samples[sample * width + channel] = run.value(first + sample, channel);
      }
    }
    yield { info, samples, timestamps: evenTimes(first, count, info.rate, start) };
  }
}

/** A speller that flashes single keys has a code for each of them. */
function hasRowAndColumnCodes({ length, code }: Run): boolean {
  for (let sample = 0; sample < length; sample++) if (code(sample) > CODES) return false;
  return true;
}

function readStates(
  fileName: string,
  runs: readonly Run[],
  starts: readonly number[],
  options: ReadOptions,
): MarkerTrack[] {
  const coded = runs.every(hasRowAndColumnCodes);
  if (!coded) {
    const message = `${fileName} does not flash rows and columns, so only its onsets and target marks were read; it can join a pool, but not be spelled.`;
    options.onNotice?.({ code: 'skipped-content', message });
  }
  const log = new ChangeLog(fileName, [coded ? 'StimulusCode' : 'StimulusBegin', 'StimulusType'], options);
  runs.forEach((run, index) => {
    // One step past the end, so that a flash cut off by the end of a run is over before the next run.
    for (let sample = 0; sample <= run.length; sample++) {
      const time = starts[index] + sample / RATE;
      const code = sample < run.length ? run.code(sample) : 0;
      log.observe(0, coded ? code : Math.sign(code), time);
      log.observe(1, Number(sample < run.length && run.isTarget(sample)), time);
    }
  });
  return log.tracks();
}

/** A MAT file in the layout of a public speller data set. It is held in memory. */
export async function readMat(source: Source, options: ReadOptions): Promise<ContinuousRecording> {
  const variables = await parseMat(source);
  const layout = bnci2014(source.name, variables) ?? bnci2015(variables);
  if (!layout) {
    throw new BsmError(
      'unsupported-format',
      `${source.name} is not laid out like the BNCI speller sets 2015-003, 2014-008 or 2014-009; export it as EDF, CSV or .npz epochs.`,
    );
  }
  const { channels, runs, setup } = layout;
  if (!setup.codeOrder) {
    const message = `${source.name} does not say whether code 1 is a row or a column; give the code order.`;
    options.onNotice?.({ code: 'assumption', message });
  }
  const info = { rate: RATE, channels, units: channels.map(() => 'µV') };
  const starts = [0];
  runs.forEach((run, index) =>
    starts.push(Math.ceil(starts[index] + run.length / RATE) + PAUSE_BETWEEN_RUNS),
  );

  return {
    kind: 'continuous',
    format: `MAT (${layout.name})`,
    info,
    sampleCount: runs.reduce((count, run) => count + run.length, 0),
    ...streamsOf(function* () {
      for (const [index, run] of runs.entries()) yield* chunksOf(run, starts[index], info);
    }),
    tracks: readStates(source.name, runs, starts, options),
    setup,
  };
}

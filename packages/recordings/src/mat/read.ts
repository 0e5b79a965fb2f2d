import { BsmError, type ContinuousRecording, type SignalChunk, type SignalInfo } from '@bsm/core';
import type { Source } from '../io/source';
import { chunkLength, evenTimes, PAUSE_BETWEEN_RUNS, streamOf } from '../signal';
import { ChangeLog } from '../triggers';
import { bnci2015, type Run } from './layouts';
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

/** A MAT file in the layout of a public speller data set. It is held in memory. */
export async function readMat(source: Source): Promise<ContinuousRecording> {
  const variables = await parseMat(source);
  const layout = bnci2015(variables);
  if (!layout) {
    throw new BsmError(
      'unsupported-format',
      `${source.name} is not laid out like the BNCI speller sets 2015-003, 2014-008 or 2014-009; export it as EDF, CSV or .npz epochs.`,
    );
  }
  const { rate, channels, runs, setup } = layout;
  const info = { rate, channels, units: channels.map(() => 'µV') };

  const log = new ChangeLog(source.name, ['StimulusCode', 'StimulusType']);
  const starts = [0];
  runs.forEach((run, index) => {
    const start = starts[index];
    // One step past the end, so that a flash cut off by the end of a run is over before the next run.
    for (let sample = 0; sample <= run.length; sample++) {
      log.observe(0, sample < run.length ? run.code(sample) : 0, start + sample / rate);
      log.observe(1, Number(sample < run.length && run.isTarget(sample)), start + sample / rate);
    }
    starts.push(Math.ceil(start + run.length / rate) + PAUSE_BETWEEN_RUNS);
  });

  return {
    kind: 'continuous',
    format: `MAT (${layout.name})`,
    info,
    sampleCount: runs.reduce((count, run) => count + run.length, 0),
    signal$: streamOf(function* () {
      for (const [index, run] of runs.entries()) yield* chunksOf(run, starts[index], info);
    }),
    tracks: log.tracks(),
    setup,
  };
}

import { createRequire } from 'node:module';
import { sliceChunk } from '@bsm/core';
import { slidingEpochs } from '@bsm/epoch';
import { bandpass } from '@bsm/filters';
import { addToPool, calibrate, spell } from '@bsm/pipeline';
import { createParticipant, simulateRecording } from '@bsm/simulator';
import { from, of, Subject } from 'rxjs';
import { percentile, type Row } from './measure';

const peer = createRequire(import.meta.url)('@neurosity/pipes');

/** Chunks last about as long as an amplifier's do. */
const CHUNK_SECONDS = 1 / 32;
const STOP = { sequences: 5 };

function chunksOf(signal) {
  const size = Math.round(signal.info.rate * CHUNK_SECONDS);
  const length = Math.ceil(signal.timestamps.length / size);
  return Array.from({ length }, (_, index) => sliceChunk(signal, index * size, (index + 1) * size));
}

/** Four biquads, then one-second windows every 1/8 s. Each library gets the signal in its own form, ready made. */
function speedOverPeer(channels, seconds, rounds) {
  const signal = createParticipant({ seed: 1, channels }).advanceTo(seconds);
  const ours$ = from(chunksOf(signal)).pipe(
    bandpass({ low: 0.5, high: 12, highpassOrder: 4, lowpassOrder: 4 }),
    slidingEpochs({ duration: 1, step: 1 / 8 }),
  );
  const samples = Array.from(signal.timestamps, (timestamp, index) => ({
    timestamp,
    data: Array.from(signal.samples.subarray(index * channels, (index + 1) * channels)),
  }));
  const theirs$ = from(samples).pipe(
    peer.bandpassFilter({ cutoffFrequencies: [0.5, 12], order: 2, nbChannels: channels, samplingRate: 256 }),
    peer.epoch({ duration: 256, interval: 32, samplingRate: 256 }),
  );

  // The two take turns, so that a busy spell slows both. The first half of the rounds warms up the compiler.
  const ratios = Array.from({ length: rounds }, () => {
    const [theirs, ours] = [timeWindows(theirs$), timeWindows(ours$)];
    if (theirs.windows !== ours.windows)
      throw new Error('The two libraries cut different numbers of windows.');
    return theirs.milliseconds / ours.milliseconds;
  });
  return percentile(ratios.slice(rounds / 2), 0.5);
}

function timeWindows(windows$) {
  let windows = 0;
  const start = performance.now();
  windows$.subscribe(() => windows++);
  return { windows, milliseconds: performance.now() - start };
}

const sessionOf = ({ keyboard, events, signal }) => ({ keyboard, events, signal$: of(signal) });

/** A user's model by the default method, and a stretch of their spelling to play over and over. */
async function user({ channels, rate, text, sources }) {
  const record = (seed, copied, sampleRate) =>
    simulateRecording({ seed, text: copied, sequences: 5, channels, rate: sampleRate });
  let pool;
  for (let source = 0; source < sources; source++) {
    pool = await addToPool(pool, `source ${source}`, sessionOf(record(10 + source, 'POOLED', 128)));
  }
  const model = await calibrate(sessionOf(record(1, 'CALIBRATE', 128)), { pool });
  const recording = record(1, text, rate);
  if (model.channels.length !== channels) throw new Error('The model does not use every channel.');
  return { model, recording, chunks: chunksOf(recording.signal) };
}

/** Feeds `spell` as a live source does: chunk by chunk, with each event when its time has come. */
function liveSpeller({ model, recording, chunks }, options = {}) {
  const [signal$, events$] = [new Subject(), new Subject()];
  const { signal, events, text } = recording;
  const lapSeconds = signal.timestamps.length / signal.info.rate;
  const state = { laps: 0, decisions: 0, chunkSentAt: 0 };
  signal$.pipe(spell(events$, { model, stop: STOP, ...options })).subscribe(() => state.decisions++);

  function playLap() {
    const shift = state.laps * lapSeconds;
    const shifted = signal.timestamps.map((time) => time + shift);
    let [sample, next] = [0, 0];
    for (const { info, samples, timestamps } of chunks) {
      for (; events[next]?.time <= timestamps[0]; next++) {
        const event = events[next];
        events$.next({ ...event, time: event.time + shift, trial: event.trial + state.laps * text.length });
      }
      const chunk = { info, samples, timestamps: shifted.subarray(sample, (sample += timestamps.length)) };
      state.chunkSentAt = performance.now();
      signal$.next(chunk);
    }
    if (state.decisions !== ++state.laps * text.length) throw new Error('A trial was not decided.');
  }

  /** Plays whole laps until the stream is at least `seconds` old, and returns its age. */
  function playUntil(seconds) {
    while (state.laps * lapSeconds < seconds) playLap();
    return state.laps * lapSeconds;
  }

  return { state, playUntil };
}

/** Seconds of signal for each second of work, and the 99th percentile of milliseconds from a chunk to its posterior. */
function pace(person, seconds) {
  const latencies = [];
  const speller = liveSpeller(person, {
    onPosterior: () => latencies.push(performance.now() - speller.state.chunkSentAt),
  });
  const warmedUp = speller.playUntil(seconds / 10);
  latencies.length = 0;
  const start = performance.now();
  const played = speller.playUntil(warmedUp + seconds) - warmedUp;
  return { speed: (1000 * played) / (performance.now() - start), latency: percentile(latencies, 0.99) };
}

/** In MB, with the typed arrays that lie outside the JavaScript heap. */
async function memoryInUse() {
  for (let pass = 0; pass < 3; pass++) {
    globalThis.gc();
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}

async function memoryGrowth(person, hours) {
  const speller = liveSpeller(person);
  speller.playUntil(600);
  const early = await memoryInUse();
  speller.playUntil(hours * 3600);
  const late = await memoryInUse();
  // Using the speller again keeps it from being collected before the measurement.
  speller.playUntil(hours * 3600 + 1);
  return late - early;
}

export default async function streamBenchmark(): Promise<Row[]> {
  const rows = [];
  const add = (work, value, unit, better, bounds = {}) =>
    rows.push({ part: 'Stream', work, value, unit, better, ...bounds });

  const overPeer = (size, ratio, bounds) =>
    add(
      `Band-pass and sliding epochs against @neurosity/pipes, ${size}`,
      ratio,
      'times faster',
      'higher',
      bounds,
    );
  overPeer('16 channels, 1 min', speedOverPeer(16, 60, 50), { must: 5, aim: 10 });
  // These show growth. They allocate 157 MB of windows at once, so they also measure the system's allocator.
  overPeer('16 channels, 10 min', speedOverPeer(16, 600, 10));
  overPeer('160 channels, 1 min', speedOverPeer(160, 60, 10));

  const large = await user({ channels: 64, rate: 1000, text: 'HELLO', sources: 2 });
  const [short, long] = [pace(large, 300), pace(large, 3000)];
  const huge = pace(await user({ channels: 640, rate: 1000, text: 'H', sources: 0 }), 150);
  const toDecisions = (size, { speed }, bounds) =>
    add(`Samples to decisions, ${size}`, speed, 'times real time', 'higher', bounds);
  toDecisions('64 channels at 1 kHz, 5 min', short, { must: 200, aim: 1000 });
  toDecisions('64 channels at 1 kHz, 50 min', long, { must: 200, aim: 1000 });
  toDecisions('640 channels at 1 kHz', huge, { must: 20, aim: 100 });
  const latency = 'The last sample that an epoch needs to its posterior, 99th percentile';
  add(`${latency}, 64 channels`, long.latency, 'ms', 'lower', { must: 2, aim: 0.5 });
  add(`${latency}, 640 channels`, huge.latency, 'ms', 'lower');

  const small = await user({ channels: 8, rate: 256, text: 'HELLO', sources: 2 });
  add(
    'Memory after 8 hours less that after 10 minutes, 8 channels',
    await memoryGrowth(small, 8),
    'MB',
    'lower',
    { must: 10 },
  );
  return rows;
}

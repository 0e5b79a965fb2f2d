// The other process of lsl.bench.ts: an amplifier and a stimulus program that send when told to.
import { setTimeout } from 'node:timers/promises';
import { createMarkerOutlet, createSignalOutlet, lslClock } from '@bsm/lsl-source';

const width = Number(process.argv[2]);
const channels = Array.from({ length: width }, (_, channel) => `E${channel}`);
const info = { rate: 1000, channels, units: channels.map(() => 'µV') };
const local = { scope: 'machine', backend: 'builtin' };
const amplifier = await createSignalOutlet({ ...local, name: 'EEG', type: 'EEG', info, format: 'float32' });
const stimuli = await createMarkerOutlet({ ...local, name: 'Markers', type: 'Markers' });

/** Makes a function that sends the next `length` samples. The first channel counts them. */
function chunkSender(length) {
  const samples = Float64Array.from({ length: length * width }, (_, index) => Math.sin(index));
  const timestamps = new Float64Array(length);
  const start = lslClock();
  let sent = 0;
  return () => {
    for (let sample = 0; sample < length; sample++, sent++) {
      samples[sample * width] = sent;
      timestamps[sample] = start + sent / info.rate;
    }
    amplifier.push({ info, samples, timestamps });
  };
}

const tasks = {
  async flood(count) {
    const length = 64_000 / width;
    const sendChunk = chunkSender(length);
    for (let sent = 0; sent < count; sent += length) {
      sendChunk();
      await amplifier.drained();
    }
  },

  /** The signal at its true pace, with a marker after each chunk. */
  async stimulate(count) {
    const sendChunk = chunkSender(5);
    for (let sent = 0; sent < count; sent++) {
      await setTimeout(5);
      sendChunk();
      stimuli.push({ time: lslClock(), value: `{"bsm":1,"kind":"flash","keys":[${sent % 36}]}` });
    }
  },
};

process.on('message', ({ task, count }) => tasks[task](count)).on('disconnect', () => process.exit());
process.send('ready');

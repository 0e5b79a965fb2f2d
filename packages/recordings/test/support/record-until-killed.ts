import { writeSync } from 'node:fs';
import { createXdfWriter } from '../../src/node';

const info = { rate: 250, channels: ['Cz'], units: ['µV'] };
const writer = createXdfWriter(process.argv[2]);
const signal = writer.addSignal({ name: 'Amp', type: 'EEG', info });
const markers = writer.addMarkers({ name: 'Codes', type: 'Markers' });
for (let sample = 0; sample < 500; sample++) {
  signal.write({ info, samples: Float64Array.of(sample), timestamps: Float64Array.of(sample / 250) });
  markers.write({ time: sample / 250, value: sample });
}
writeSync(1, 'written\n');
Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 180_000);

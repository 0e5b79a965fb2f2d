// A simulated speller session as each kind of recorder would save it, with codes 1-6 for rows and 7-12 for columns.
// The session can be repeated lap after lap, so that a file of any length is written from little memory.
import { appendFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { sliceChunk } from '@bsm/core';
import { createXdfWriter } from '@bsm/recordings/node';
import { bci2000, edf, pack, range } from '../../packages/recordings/test/support/build';

const MICROVOLTS_PER_STEP = 0.1;
/** For how many samples a trigger line holds a code. */
const HOLD = 4;

const flashCode = ({ keys }) => (keys[1] === keys[0] + 1 ? keys[0] / 6 + 1 : keys[0] + 7);

/** The session's whole seconds, with its samples in steps and each flash on its nearest sample. */
function lapOf({ signal, events }, codeOf) {
  const { rate, channels } = signal.info;
  const seconds = Math.floor(signal.timestamps.length / rate);
  const length = seconds * rate;
  const flashes = events
    .filter(({ kind }) => kind === 'flash')
    .map((flash) => ({ sample: Math.round(flash.time * rate), code: codeOf(flash) }));
  const line = new Array(length).fill(0);
  for (const { sample, code } of flashes) line.fill(code, sample, sample + HOLD);
  const rows = range(length, (sample) =>
    channels.map((_, at) => Math.round(signal.samples[sample * channels.length + at] / MICROVOLTS_PER_STEP)),
  );
  return { signal, rate, channels, seconds, length, flashes, line, rows };
}

const flashesIn = ({ flashes, length }, lap) =>
  flashes.map(({ sample, code }) => ({ sample: lap * length + sample, code }));

function writeLaps(path, header, laps, contentOf) {
  writeFileSync(path, header);
  for (let lap = 0; lap < laps; lap++) appendFileSync(path, contentOf(lap));
}

/** As LabRecorder does: short chunks, with stamps that jitter by up to a millisecond. */
async function saveXdf(path, session, laps) {
  const { signal, rate, channels, length } = session;
  const writer = createXdfWriter(path);
  const labels = channels.map((name) => `<channel><label>${name}</label></channel>`).join('');
  const xml = `<info><name>amplifier</name><type>EEG</type><channel_count>${channels.length}</channel_count>
    <nominal_srate>${rate}</nominal_srate><channel_format>float32</channel_format>
    <desc><channels>${labels}</channels></desc></info>`;
  const eeg = writer.addRaw({ xml, format: 'float32', channelCount: channels.length });
  const markers = writer.addMarkers({ name: 'speller', type: 'Markers' });
  const size = Math.round(rate / 4);
  for (let lap = 0; lap < laps; lap++) {
    for (let first = 0; first < length; first += size) {
      const chunk = sliceChunk(signal, first, Math.min(first + size, length));
      const timestamps = chunk.timestamps.map(
        (time) => lap * session.seconds + time + Math.sin(1e4 * time) / 1000,
      );
      eeg.write({ values: chunk.samples, timestamps });
    }
    for (const { sample, code } of flashesIn(session, lap))
      markers.write({ time: sample / rate, value: code });
  }
  await writer.close();
}

function saveEdf(path, { rate, channels, seconds, line, rows }, laps) {
  const bdf = path.endsWith('.bdf');
  const recordsOf = (values) => range(seconds, (second) => values.slice(second * rate, (second + 1) * rate));
  const signals = [
    ...channels.map((name, channel) => ({
      label: `EEG ${name}`,
      physical: [-3276.8, 3276.7],
      records: recordsOf(rows.map((row) => row[channel])),
    })),
    { label: bdf ? 'Status' : 'Trigger', unit: '', records: recordsOf(line) },
  ];
  const file = edf({ signals, bdf, count: laps * seconds });
  const headerBytes = 256 * (signals.length + 1);
  writeLaps(path, file.subarray(0, headerBytes), laps, () => file.subarray(headerBytes));
}

function saveBci2000(path, { rate, channels, length, line, rows }, laps) {
  const list = (values) => `${values.length} ${values.join(' ')}`;
  const file = bci2000({
    rows,
    states: line.map((code) => [code, 0, 0]),
    parameters: {
      SamplingRate: `${rate}Hz`,
      ChannelNames: list(channels),
      SourceChGain: list(channels.map(() => MICROVOLTS_PER_STEP)),
    },
  });
  const headerBytes = file.length - length * (2 * channels.length + 3);
  writeLaps(path, file.subarray(0, headerBytes), laps, () => file.subarray(headerBytes));
}

function saveBrainVision(path, session, laps) {
  const { rate, channels, rows } = session;
  const [dataPath, markerPath] = ['eeg', 'vmrk'].map((ending) => path.replace(/vhdr$/, ending));
  const header = [
    'Brain Vision Data Exchange Header File Version 1.0',
    '[Common Infos]',
    `DataFile=${basename(dataPath)}`,
    `MarkerFile=${basename(markerPath)}`,
    'DataFormat=BINARY',
    'DataOrientation=MULTIPLEXED',
    `NumberOfChannels=${channels.length}`,
    `SamplingInterval=${1e6 / rate}`,
    '[Binary Infos]',
    'BinaryFormat=INT_16',
    '[Channel Infos]',
    ...channels.map((name, index) => `Ch${index + 1}=${name},,${MICROVOLTS_PER_STEP},µV`),
  ];
  const markers = range(laps, (lap) => flashesIn(session, lap))
    .flat()
    .map(({ sample, code }, index) => `Mk${index + 1}=Stimulus,S${`${code}`.padStart(3)},${sample + 1},1,0`);
  const data = pack('int16', rows.flat());
  writeLaps(dataPath, '', laps, () => data);
  writeFileSync(path, header.join('\r\n'));
  writeFileSync(
    markerPath,
    ['Brain Vision Data Exchange Marker File, Version 1.0', '[Marker Infos]', ...markers].join('\r\n'),
  );
}

function saveCsv(path, { rate, channels, length, line, rows }, laps) {
  const cells = rows.map((row, sample) =>
    [...row.map((steps) => (steps * MICROVOLTS_PER_STEP).toFixed(1)), line[sample]].join(),
  );
  writeLaps(path, `time,${channels},marker\n`, laps, (lap) =>
    cells.map((text, sample) => `${((lap * length + sample) / rate).toFixed(4)},${text}\n`).join(''),
  );
}

const SAVERS = {
  xdf: saveXdf,
  edf: saveEdf,
  bdf: saveEdf,
  vhdr: saveBrainVision,
  dat: saveBci2000,
  csv: saveCsv,
};
export const ENDINGS = Object.keys(SAVERS);

/** The format follows from the path's ending. */
export async function saveAs(path, recording, { laps = 1, codeOf = flashCode } = {}) {
  const session = lapOf(recording, codeOf);
  await SAVERS[path.split('.').at(-1)](path, session, laps);
}

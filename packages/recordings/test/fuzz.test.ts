import { BsmError } from '@bsm/core';
import { readRecording } from '@bsm/recordings';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bci2000, brainVision, edf, mat, npy, npz, pack, range, xdf } from './support/build';

const RUNS = Number(process.env.BSM_FUZZ_RUNS ?? 400);

const rows = range(12, (sample) => [sample, 7]);
const arrays = {
  epochs: npy('<f4', [2, 2, 3], pack('float32', range(12))),
  codes: npy('<i8', [2], pack('int64', [1, 2])),
  rate: npy('<f8', [], pack('float64', [32])),
  channels: npy('<U1', [2], pack('uint32', [65, 66])),
};
const session = {
  X: { rows: 4, values: range(8) },
  y: { type: 'uint8', values: [0, 2, 0, 1] },
  y_stim: { type: 'uint8', values: [0, 1, 0, 2] },
  trial: { values: [1] },
  channels: { cells: ['Fz', 'Cz'] },
};
const vision = brainVision({
  rows,
  markers: ['New Segment,,1,1,0,20240201100000000000', 'Stimulus,S  1,3,1,0', 'New Segment,,5,1,0'],
});
const visionWith = (name) => (bytes) => {
  const companions = { ...vision, [name]: bytes };
  return readRecording(companions['run.vhdr'], { companions });
};

/** A good file, and how to open a spoilt copy of it. */
const SUBJECTS = {
  XDF: [
    xdf.file(
      xdf.header(1, {
        width: 2,
        format: 'int16',
        desc: '<channels><channel><label>Status</label></channel></channels>',
      }),
      xdf.header(2, { format: 'string', rate: 0 }),
      xdf.samples(
        1,
        rows.map((row, sample) => [sample % 3 ? null : sample / 100, ...row]),
        'int16',
      ),
      range(3, (index) => xdf.offset(1, index, 0.5)),
      xdf.boundary(),
      xdf.samples(
        2,
        [
          [0.1, 'a'],
          [null, 'bc'],
        ],
        'string',
      ),
      xdf.samples(
        1,
        rows.map((row, sample) => [1 + sample / 100, ...row]),
        'int16',
      ),
    ),
  ],
  EDF: [
    edf({
      reserved: 'EDF+D',
      signals: [
        { label: 'Cz', records: [range(8), range(8)] },
        { label: 'Status', records: [range(4), range(4)] },
        { label: 'EDF Annotations', records: ['+0\x14\x14\0+0.5\x14a\x14\0', '+7\x14\x14\0'] },
      ],
    }),
  ],
  BCI2000: [
    bci2000({
      rows,
      states: range(12, (sample) => [sample % 3, sample % 2, 2]),
      parameters: {
        TargetDefinitions: '1 1 { matrix 2 { a b } A A %20 <BS> }',
        NumMatrixRows: '1 1',
        NumMatrixColumns: '1 2',
        TextToSpell: 'A',
      },
    }),
  ],
  'MAT 2014': [mat({ data: { structs: [session] } })],
  'MAT 2015': [mat({ s1: { structs: [{ train: { rows: 11, type: 'uint8', values: range(22) } }] } })],
  'compressed MAT': [mat({ data: { structs: [session] } }, { compressed: true })],
  npz: [npz(arrays)],
  // These are spoilt inside a sound archive, or its checksum would catch everything.
  'npy of numbers': [arrays.epochs, (epochs) => readRecording(npz({ ...arrays, epochs }, 0))],
  'npy of names': [arrays.channels, (channels) => readRecording(npz({ ...arrays, channels }, 0))],
  'BrainVision header': [vision['run.vhdr'], visionWith('run.vhdr')],
  'BrainVision markers': [vision['run.vmrk'], visionWith('run.vmrk')],
  CSV: [
    Buffer.from(
      `Title\ntime,Cz,Pz,Marker\n${rows.map((row, sample) => [sample / 100, ...row, '"a"']).join('\n')}`,
    ),
  ],
  'CSV with a counter': [Buffer.from(`%OpenBCI\n%Sample Rate = 250 Hz\n${rows.join('\n')}`)],
};

const patch = fc.oneof(
  fc.uint8Array({ minLength: 1, maxLength: 4 }),
  fc
    .constantFrom('0', '-1', '99999999', '1e308', '1e-300', ' ', '\n', '"', '<', ',')
    .map((text) => Buffer.from(text)),
  fc.constantFrom(0, 1, 2 ** 16, 2 ** 31 - 1, 2 ** 32 - 1).map((value) => pack('uint32', [value])),
  fc.constantFrom(NaN, Infinity, 1e300, 1e10, -1e10, 1e-300).map((value) => pack('float64', [value])),
);
// Without noBias, most edits would fall on the first and last bytes.
const edit = fc.record({
  place: fc.noBias(fc.nat(9999)),
  patch,
  action: fc.constantFrom('overwrite', 'overwrite', 'overwrite', 'insert', 'cut'),
});

function spoil(bytes, { place, patch, action }) {
  const at = Math.floor((bytes.length * place) / 10_000);
  if (action === 'cut') return bytes.subarray(0, at);
  return Buffer.concat([
    bytes.subarray(0, at),
    patch,
    bytes.subarray(action === 'insert' ? at : at + patch.length),
  ]);
}

async function checkSound(recording) {
  expect(recording.info.rate).toBeGreaterThan(0);
  if (recording.kind === 'epoched') return;
  let count = 0;
  for await (const { info, samples, timestamps } of recording.chunks) {
    expect(samples.length).toBe(timestamps.length * info.channels.length);
    expect(timestamps.every(Number.isFinite)).toBe(true);
    count += timestamps.length;
  }
  expect(count).toBe(recording.sampleCount);
  expect(recording.tracks.every(({ markers }) => markers.every(({ time }) => Number.isFinite(time)))).toBe(
    true,
  );
}

describe('a spoilt file', () => {
  it.each(Object.entries(SUBJECTS))(
    'gives a sound recording or a BsmError: %s',
    async (_, [good, open = readRecording]) => {
      await checkSound(await open(good));
      const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
        try {
          await checkSound(await open(edits.reduce(spoil, good)));
        } catch (error) {
          if (!(error instanceof BsmError)) throw error;
          expect(error.message).toMatch(/^[^\n]+\.$/);
        }
      });
      await fc.assert(property, { seed: 1, numRuns: RUNS });
    },
  );
});

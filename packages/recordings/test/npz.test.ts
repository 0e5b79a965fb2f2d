import { describe, expect, it } from 'vitest';
import { npy, npz, pack, range } from './support/build';
import { expectFault, read } from './support/read';

const list = (values) => npy('<f8', [values.length], pack('float64', values));
const arrays = {
  epochs: npy('<f8', [2, 3, 4], pack('float64', range(24))),
  codes: npy('<i8', [2], pack('int64', [7, 1])),
  trials: npy('<i2', [2, 1], pack('int16', [0, 1])),
  labels: npy('|b1', [2], pack('uint8', [1, 0])),
  rate: npy('<i8', [], pack('int64', [32])),
  channels: npy(
    '<U2',
    [3],
    pack(
      'uint32',
      [...'CzµVO\0'].map((letter) => letter.codePointAt(0)),
    ),
  ),
};
const valuesOf = ({ epochs }) => epochs.flatMap(({ data }) => [...data]);

describe('.npz', () => {
  it.each([0, 6])('reads epochs and their events at compression level %i', async (level) => {
    const recording = await read(npz({ ...arrays, times: list([1.5, 1.75]), start: list([-0.1]) }, level));
    expect(recording.info).toEqual({
      rate: 32,
      channels: ['Cz', 'µV', 'O'],
      units: ['', '', ''],
      length: 4,
      start: -0.1,
    });
    expect(recording.epochs.map(({ event }) => event)).toEqual([
      { code: 7, trial: 0, target: true, time: 1.5 },
      { code: 1, trial: 1, target: false, time: 1.75 },
    ]);
    expect(valuesOf(recording)).toEqual(range(24));
  });

  it.each(['<f4', '>f4', '>f8', '|i1', '|u1', '<i2', '>u2', '>i4', '<u4', '>i8', '<u8'])(
    'reads %s',
    async (dtype) => {
      const type = { f: 'float', i: 'int', u: 'uint' }[dtype[1]] + 8 * Number(dtype[2]);
      const epochs = npy(dtype, [2, 3, 4], pack(type, range(24), dtype[0] !== '>'), { version: 2 });
      expect(valuesOf(await read(npz({ ...arrays, epochs })))).toEqual(range(24));
    },
  );

  it('reads half precision', async () => {
    const epochs = npy('<f2', [1, 1, 4], pack('uint16', [0x3c00, 0xc100, 0x0001, 0x7bff]));
    expect(valuesOf(await read(npz({ epochs }), { rate: 10 }))).toEqual([1, -2.5, 2 ** -24, 65504]);
  });

  it('reads Fortran order and names in bytes', async () => {
    const values = range(4, (sample) =>
      range(3, (channel) => range(2, (epoch) => 12 * epoch + 4 * channel + sample)),
    );
    const epochs = npy('<f8', [2, 3, 4], pack('float64', values.flat(2)), { fortran: true });
    const recording = await read(
      npz({ ...arrays, epochs, channels: npy('|S2', [3], Buffer.from('FzO\0Pz')) }),
    );
    expect(valuesOf(recording)).toEqual(range(24));
    expect(recording.info.channels).toEqual(['Fz', 'O', 'Pz']);
  });

  it('reads a channel of nothing but NaN as flat, and spares the epochs', async () => {
    const values = range(24).map((value) => (Math.floor(value / 4) % 3 === 1 ? NaN : value));
    const recording = await read(npz({ ...arrays, epochs: npy('<f8', [2, 3, 4], pack('float64', values)) }));
    expect(recording.epochs.map(({ artefacts }) => artefacts)).toEqual([[], []]);
    expect([valuesOf(recording).slice(3, 9), recording.codes]).toEqual([[3, 0, 0, 0, 0, 8], ['non-finite']]);
  });

  it('marks an epoch that holds NaN, and keeps its values finite', async () => {
    const epochs = npy('<f8', [2, 3, 4], pack('float64', range(24).with(13, NaN)));
    const recording = await read(npz({ ...arrays, epochs }));
    expect(recording.epochs.map(({ artefacts }) => artefacts)).toEqual([[], ['non-finite']]);
    expect([valuesOf(recording)[13], recording.codes]).toEqual([0, ['non-finite']]);
  });

  it('says which arrays it did not read', async () => {
    const { notices } = await read(npz({ ...arrays, labels: undefined, y: arrays.labels }));
    expect(notices[0].message).toContain('"y"');
  });

  it.each([
    [{ epochs: undefined, X: arrays.epochs }, 'unsupported-format', /no array "epochs".*"X"/],
    [{ epochs: list([1, 2]) }, 'invalid-data', /flashes x channels x samples/],
    [{ rate: undefined }, 'invalid-data', /no array "rate"/],
    [{ labels: list([1, 2]) }, 'invalid-data', /"labels".* holds 2/],
    [{ codes: list([1]) }, 'invalid-data', /"codes".*each of the 2 epochs/],
    [
      { channels: npy('|O', [3], Buffer.from('pickle')) },
      'unsupported-format',
      /Python objects.*astype\(str\)/,
    ],
    [{ epochs: npy('<c8', [1, 1, 1], Buffer.alloc(8)) }, 'unsupported-format', /<c8/],
    [{ epochs: npy('<f8', [1e6, 1e3, 1e3], Buffer.alloc(8)) }, 'damaged-file', /size it claims/],
  ])('names the fault in case %#', (changes, code, message) =>
    expectFault(read(npz({ ...arrays, ...changes })), code, message),
  );

  it('refuses an archive that is cut, altered or lies about a size', async () => {
    await expectFault(read(npz(arrays).subarray(0, 300)), 'damaged-file', /end is missing/);
    const altered = npz(arrays, 0);
    altered[200] ^= 1;
    await expectFault(read(altered), 'damaged-file', /checksum/);
    const claiming = (size) => {
      const bytes = npz(arrays);
      bytes.writeUInt32LE(size, bytes.indexOf('PK\x01\x02') + 24);
      return read(bytes);
    };
    await expectFault(claiming(2 ** 31), 'limit-exceeded', /unpack/);
    await expectFault(claiming(10), 'damaged-file', /longer than it claims/);
  });
});

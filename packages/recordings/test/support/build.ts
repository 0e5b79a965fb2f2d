// Small writers for each format, following the formats' specifications and sharing no code with the readers.
import { zipSync, zlibSync } from 'fflate';

const WRITERS = {
  int8: [1, 'setInt8'],
  uint8: [1, 'setUint8'],
  int16: [2, 'setInt16'],
  uint16: [2, 'setUint16'],
  int32: [4, 'setInt32'],
  uint32: [4, 'setUint32'],
  int64: [8, 'setBigInt64'],
  uint64: [8, 'setBigUint64'],
  float32: [4, 'setFloat32'],
  float64: [8, 'setFloat64'],
};

export function pack(type, values, little = true) {
  const [size, set] = WRITERS[type];
  const view = new DataView(new ArrayBuffer(size * values.length));
  values.forEach((value, index) =>
    view[set](index * size, set.includes('Big') ? BigInt(value) : value, little),
  );
  return Buffer.from(view.buffer);
}

export const join = (...parts) => Buffer.concat(parts.flat().map((part) => Buffer.from(part)));
export const range = (length, value = (index) => index) => Array.from({ length }, (_, index) => value(index));

/** `rows` are samples; `states` are [code, type, phase] for each. The code straddles two bytes. */
export function bci2000({ rows, states = [], format = 'int16', parameters = {} }) {
  const width = rows[0].length;
  const all = {
    SamplingRate: '250Hz 256 1 %',
    SourceChOffset: `${width} ${'0 '.repeat(width)}`,
    SourceChGain: `${width} ${'1 '.repeat(width)}`,
    ...parameters,
  };
  const rest = [
    ` SourceCh= ${width} StatevectorLen= 3 DataFormat= ${format}`,
    '[ State Vector Definition ] ',
    'Running 3 0 0 0',
    'StimulusCode 16 0 0 3',
    'StimulusType 1 0 2 3',
    'PhaseInSequence 2 0 2 4',
    '[ Parameter Definition ] ',
    ...Object.entries(all).map(([name, value]) => `Section:Part type ${name}= ${value} // a comment`),
    '',
    '',
  ].join('\r\n');
  const start = 'BCI2000V= 1.1 HeaderLen= ';
  const length = String(start.length + 6 + Buffer.byteLength(rest)).padStart(6);
  const samples = rows.map((row, sample) => {
    const [code, type, phase] = states[sample] ?? [0, 0, 0];
    const bits = 7 | (code << 3) | (type << 19) | (phase << 20);
    return join(pack(format, row), pack('uint32', [bits]).subarray(0, 3));
  });
  return join(start, length, rest, samples);
}

const MAT_TYPES = { int8: 1, uint8: 2, int16: 3, uint16: 4, int32: 5, uint32: 6, float32: 7, float64: 9 };

/** A value is text, `{ rows, values, type }`, `{ cells }` or `{ structs }`. */
export function mat(variables, { compressed = false, little = true } = {}) {
  const words = (...values) => pack('uint32', values, little);
  const element = (type, bytes) =>
    bytes.length > 0 && bytes.length <= 4
      ? join(words(type + 65536 * bytes.length), bytes, Buffer.alloc(4 - bytes.length))
      : join(words(type, bytes.length), bytes, Buffer.alloc(-bytes.length & 7));
  const numbers = (type, values) => element(MAT_TYPES[type], pack(type, values, little));

  function array(value, name = '') {
    const matrix = (arrayClass, shape, ...content) =>
      element(
        14,
        join(
          numbers('uint32', [arrayClass, 0]),
          numbers('int32', shape),
          element(1, Buffer.from(name)),
          ...content,
        ),
      );
    if (typeof value === 'string')
      return matrix(4, [1, value.length], numbers('uint16', [...Buffer.from(value)]));
    if (value.cells)
      return matrix(
        1,
        [1, value.cells.length],
        value.cells.map((cell) => array(cell)),
      );
    if (value.structs) {
      const fields = Object.keys(value.structs[0]);
      const names = element(1, join(fields.map((field) => field.padEnd(32, '\0'))));
      const children = value.structs.flatMap((struct) => fields.map((field) => array(struct[field])));
      return matrix(2, [1, value.structs.length], numbers('int32', [32]), names, children);
    }
    const { values, rows = values.length, type = 'float64' } = value;
    return matrix(6, [rows, values.length / rows], numbers(type, values));
  }

  const arrays = Object.entries(variables).map(([name, value]) => array(value, name));
  const stored = compressed
    ? arrays.map((bytes) => zlibSync(bytes)).map((bytes) => join(words(15, bytes.length), bytes))
    : arrays;
  return join('MATLAB 5.0 MAT-file'.padEnd(124), pack('uint16', [0x100, 0x4d49], little), stored);
}

export function npy(dtype, shape, data, { fortran = false, version = 1 } = {}) {
  const header = `{'descr': '${dtype}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape.map((size) => `${size}, `).join('')}), }\n`;
  return join(
    [[0x93]],
    'NUMPY',
    [[version, 0]],
    pack(version === 1 ? 'uint16' : 'uint32', [header.length]),
    header,
    data,
  );
}

export function npz(arrays, level = 6) {
  const files = Object.entries(arrays).flatMap(([name, bytes]) => (bytes ? [[`${name}.npy`, bytes]] : []));
  return Buffer.from(zipSync(Object.fromEntries(files), { level, mtime: new Date(2020, 0) }));
}

/** Each signal has `records`: lists of stored values, or for annotations the text of each record. */
export function edf({ signals, bdf = false, reserved = '', seconds = 1, count = signals[0].records.length }) {
  const size = bdf ? 3 : 2;
  const lengthOf = ({ records }) => (typeof records[0] === 'string' ? 40 : records[0].length);
  const field = (value, width) => String(value).padEnd(width);
  const fields = (width, value) => signals.map((signal) => field(value(signal), width)).join('');
  const limits = ({ physical = [-32768, 32767], digital = [-32768, 32767] }) => [...physical, ...digital];
  const header = [
    bdf ? '\xffBIOSEMI' : field(0, 8),
    field('', 160),
    '01.02.2410.00.00',
    field(256 * (signals.length + 1), 8),
    field(reserved, 44),
    field(count, 8),
    field(seconds, 8),
    field(signals.length, 4),
    fields(16, ({ label }) => label),
    fields(80, () => ''),
    fields(8, ({ unit = 'uV' }) => unit),
    ...range(4, (index) => fields(8, (signal) => limits(signal)[index])),
    fields(80, () => ''),
    fields(8, lengthOf),
    fields(32, () => ''),
  ].join('');
  const encode = (record) =>
    typeof record === 'string'
      ? Buffer.concat([Buffer.from(record)], 40 * size)
      : pack('int32', record).filter((_, byte) => byte % 4 < size);
  const records = range(signals[0].records.length, (index) =>
    join(signals.map(({ records }) => encode(records[index]))),
  );
  return join(Buffer.from(header, 'latin1'), records);
}

const xdfCount = (value) => (value < 256 ? join([[1, value]]) : join([[4]], pack('uint32', [value])));

export const xdf = {
  file: (...chunks) => join('XDF:', xdf.chunk(1, '<info><version>1.0</version></info>'), ...chunks),
  chunk: (tag, ...content) => join(xdfCount(2 + join(...content).length), pack('uint16', [tag]), ...content),
  header: (
    id,
    { name = `Stream ${id}`, type = 'EEG', width = 1, rate = 100, format = 'float32', desc = '' } = {},
  ) =>
    xdf.chunk(
      2,
      pack('uint32', [id]),
      `<?xml version="1.0"?><info><name>${name}</name><type>${type}</type><channel_count>${width}</channel_count>`,
      `<nominal_srate>${rate}</nominal_srate><channel_format>${format}</channel_format><desc>${desc}</desc></info>`,
    ),
  /** Each row is a stamp, or null for none, and then the values. */
  samples(id, rows, format = 'float32', count = rows.length) {
    const encode = (values) =>
      format === 'string'
        ? join(values.map((text) => join(xdfCount(Buffer.byteLength(text)), text)))
        : pack(format, values);
    const samples = rows.map(([stamp, ...values]) =>
      join(stamp === null ? [[0]] : join([[8]], pack('float64', [stamp])), encode(values)),
    );
    return xdf.chunk(3, pack('uint32', [id]), xdfCount(count), samples);
  },
  offset: (id, time, offset) => xdf.chunk(4, pack('uint32', [id]), pack('float64', [time, offset])),
  boundary: () => xdf.chunk(5, Buffer.from('43a546dccbf5410fb30ed5467383cbe4', 'hex')),
};

export function brainVision({
  rows,
  format = 'INT_16',
  vectorized = false,
  little = true,
  markers = [],
  common = '',
}) {
  const type = { INT_16: 'int16', UINT_16: 'uint16', INT_32: 'int32', IEEE_FLOAT_32: 'float32' }[format];
  const values = vectorized ? range(2, (channel) => rows.map((row) => row[channel])) : rows;
  const header = `Brain Vision Data Exchange Header File Version 1.0
[Common Infos]
DataFile=run.eeg
MarkerFile=run.vmrk
DataFormat=BINARY
DataOrientation=${vectorized ? 'VECTORIZED' : 'MULTIPLEXED'}
NumberOfChannels=2
; In microseconds
SamplingInterval=4000
${common}
[Binary Infos]
BinaryFormat=${format}
UseBigEndianOrder=${little ? 'NO' : 'YES'}
[Channel Infos]
Ch1=Cz,,0.5,µV
Ch2=A\\1B,,,mV
`;
  const entries = markers.map((marker, index) => `Mk${index + 1}=${marker}`);
  return {
    'run.vhdr': Buffer.from(header),
    'run.eeg': pack(type, values.flat(), little),
    'run.vmrk': Buffer.from(
      ['Brain Vision Data Exchange Marker File, Version 1.0', '[Marker Infos]', ...entries].join('\r\n'),
    ),
  };
}

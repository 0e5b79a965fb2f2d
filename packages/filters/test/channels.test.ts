import { keepEeg, pickChannels, rereference, shiftTime } from '@bsm/filters';
import { Random } from '@bsm/numerics';
import { describe, expect, it } from 'vitest';
import { filtered, noticeLog, signalOf, withCode } from '../../../test/support/signals';

const oneSample = (channels, values) =>
  signalOf((_, channel) => values[channel], { channels, seconds: 1 / 256 });

describe('pickChannels', () => {
  it('matches names in another order, case or convention, and gives the wanted spelling', () => {
    const signal = oneSample(['PZ', 'EEG Cz', 'Oz', 'T3'], [1, 2, 3, 4]);
    signal.info.units[3] = 'mV';
    const { info, samples } = filtered(signal, pickChannels(['T7', 'Cz', 'Pz']));
    expect(info).toEqual({ rate: 256, channels: ['T7', 'Cz', 'Pz'], units: ['mV', '', ''] });
    expect([...samples]).toEqual([4, 2, 1]);
  });

  it('follows a stream that comes back with its channels in another order', () => {
    const chunks = [oneSample(['Cz', 'Pz'], [1, 2]), oneSample(['Pz', 'Cz'], [2, 1])];
    expect([...filtered(chunks, pickChannels(['Cz'])).samples]).toEqual([1, 1]);
  });

  it('names what is missing and what is there', () => {
    expect(() => filtered(oneSample(['Cz'], [1]), pickChannels(['Pz']))).toThrow(
      withCode('channel-mismatch', /Pz.*Cz/),
    );
    expect(() => pickChannels([])).toThrow(withCode('invalid-option'));
  });
});

describe('rereference', () => {
  const signal = oneSample(['Cz', 'M1', 'M2'], [9, 1, 5]);

  it('subtracts the average, or the mean of named channels', () => {
    expect([...filtered(signal, rereference({ to: 'average' })).samples]).toEqual([4, -4, 0]);
    expect([...filtered(signal, rereference({ to: ['m1', 'm2'] })).samples]).toEqual([6, -2, 2]);
  });

  it('refuses a reference that is not there', () => {
    expect(() => filtered(signal, rereference({ to: ['A1'] }))).toThrow(withCode('channel-mismatch'));
    expect(() => rereference({ to: [] })).toThrow(withCode('invalid-option'));
    expect(() => rereference({ to: 'Cz' })).toThrow(withCode('invalid-option'));
  });
});

describe('shiftTime', () => {
  it('subtracts the delay', () => {
    expect([...filtered(oneSample(['Cz'], [1]), shiftTime({ delay: 0.04 })).timestamps]).toEqual([-0.04]);
    expect(() => shiftTime({ delay: NaN })).toThrow(withCode('invalid-option'));
  });
});

describe('keepEeg', () => {
  const random = new Random(1);
  const noise = () => random.normal();
  const kept = (signal, options) => filtered(signal, keepEeg(options)).info.channels;

  it.each([
    ...[
      'TRIGGER',
      'Trig1',
      'STI 014',
      'Status',
      'StimulusCode',
      'Marker',
      'Counter',
      'Sample Index',
      'Timestamp',
    ],
    ...[
      'AccX',
      'ACC_Y',
      'ACCZ',
      'Accelerometer Z',
      'Accel Channel 0',
      'Gyroscope X',
      'GyroY',
      'Battery Level',
    ],
    ...['Right AUX', 'AUX_1', 'VEOG', 'EOG left', 'ECG', 'Validation Indicator', 'x_dir'],
  ])('leaves out a channel called %s, with a notice', (name) => {
    const log = noticeLog();
    expect(kept(signalOf(noise, { channels: ['Cz', name] }), log)).toEqual(['Cz']);
    expect(log.notices).toMatchObject([{ code: 'channel-left-out', channels: [name] }]);
  });

  it('keeps the names that EEG channels have', () => {
    const channels = [
      'Fp1',
      'AFz',
      'FCC3h',
      'TP9',
      'T3',
      'A1',
      'M2',
      'EEG 001',
      'EEG Cz-REF',
      'Ch1',
      '7',
      'E12',
      'EXG Channel 0',
    ];
    expect(kept(signalOf(noise, { channels }))).toEqual(channels);
  });

  it('goes by declared types and units', () => {
    const signal = signalOf(noise, { channels: ['1', '2', '3', '4'] });
    const info = { ...signal.info, types: ['EEG', 'TRIG', 'EOG', ''], units: ['µV', '', 'µV', 'g'] };
    expect(kept({ ...signal, info })).toEqual(['1']);
  });

  it('knows unnamed channels by their behaviour, at any gain or offset', () => {
    const behaviours = {
      volts: () => 1e-6 * noise(),
      offset: () => 80_000 + noise(),
      coarse: () => Math.round(noise()),
      transient: (time) => 26_000 * Math.exp(-5 * time) + noise(),
      drifting: (time) => 5000 * time + noise(),
      stuck: () => 187_500,
      missing: () => NaN,
      pulses: (_, index) => (index % 45 < 4 ? 7 : 0),
      wrapping: (_, index) => index % 128,
      seconds: (time) => 1.7e9 + time,
    };
    const channels = Object.keys(behaviours);
    const signal = signalOf((time, channel, index) => behaviours[channels[channel]](time, index), {
      channels,
      rate: 250,
    });
    expect(kept(signal)).toEqual(channels.slice(0, 5));
  });

  it('loses no sample, even of a signal shorter than its window', () => {
    const signal = signalOf(noise, { seconds: 0.25 });
    expect(filtered(signal, keepEeg())).toEqual(signal);
  });

  it('goes by name alone when the amplifier starts with zeros', () => {
    const log = noticeLog();
    const signal = signalOf((time) => (time < 2 ? 0 : noise()), { channels: ['Cz', 'Pz', 'TRIG'] });
    expect(kept(signal, log)).toEqual(['Cz', 'Pz']);
    expect(log.codes()).toEqual(['assumption', 'channel-left-out']);
  });

  it('refuses a stream without EEG', () => {
    expect(() => kept(signalOf(noise, { channels: ['AccX', 'AccY'] }))).toThrow(
      withCode('channel-mismatch', /AccX, AccY/),
    );
  });
});

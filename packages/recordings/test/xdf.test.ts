import { describe, expect, it } from 'vitest';
import { join, pack, range, xdf } from './support/build';
import { expectFault, pairs, read } from './support/read';

const ramp = (start, length, first = 0) => range(length, (sample) => [start + sample / 100, first + sample]);
const markerHeader = (id, options) =>
  xdf.header(id, { type: 'Markers', format: 'string', rate: 0, ...options });
const channels = (...labels) =>
  `<channels>${labels.map((label) => `<channel><label>${label}</label></channel>`).join('')}</channels>`;

describe('XDF', () => {
  it.each(['int8', 'int16', 'int32', 'int64', 'float32', 'double64'])(
    'reads %s, with stamps left out',
    async (format) => {
      const samples = xdf.samples(
        1,
        [
          [5, 1, -2],
          [null, 3, 4],
          [null, 5, 6],
        ],
        format.replace('double', 'float'),
      );
      const recording = await read(
        xdf.file(xdf.header(1, { width: 2, format, desc: channels('a &amp;lt; &#xb5;', '007') }), samples),
      );
      expect(recording.info.channels).toEqual(['a &lt; µ', '007']);
      expect(recording.rows).toEqual([
        [1, -2],
        [3, 4],
        [5, 6],
      ]);
      expect(recording.times[2]).toBeCloseTo(5.02, 9);
      expect(recording.notices).toEqual([]);
    },
  );

  it('gives the same signal however the file is cut into chunks', async () => {
    const rows = ramp(5, 12_000);
    const whole = await read(xdf.file(xdf.header(1), xdf.samples(1, rows)));
    const single = await read(
      xdf.file(
        xdf.header(1),
        rows.map((row) => xdf.samples(1, [row])),
      ),
    );
    expect(whole.rows.flat()).toEqual(range(12_000));
    expect([single.rows.join(), single.times.join()]).toEqual([whole.rows.join(), whole.times.join()]);
  });

  it('follows a drifting clock, unmoved by bad measurements', async () => {
    const offsets = range(20, (index) =>
      xdf.offset(2, 5 * index, -3 + 1e-4 * 5 * index + ({ 4: 0.2, 9: 50 }[index] ?? 0)),
    );
    const markers = xdf.samples(
      2,
      [
        [10, 'a'],
        [90, 'b'],
      ],
      'string',
    );
    const { tracks, notices } = await read(
      xdf.file(xdf.header(1), xdf.samples(1, ramp(0, 5)), markerHeader(2), markers, offsets),
    );
    expect(tracks[0].markers[0].time).toBeCloseTo(7.001, 4);
    expect(tracks[0].markers[1].time).toBeCloseTo(87.009, 4);
    expect(notices).toEqual([]);
  });

  it.each([10, 1002, 5000])('bridges a clock that is reset from 1010 to %i', async (restart) => {
    const offsets = (id) => [
      ...[1001, 1005, 1009].map((time) => xdf.offset(id, time, -1000)),
      ...[1, 5, 9].map((time) => xdf.offset(id, restart + time, 100 - restart)),
    ];
    const recording = await read(
      xdf.file(
        xdf.header(1),
        markerHeader(2),
        xdf.samples(1, [...ramp(1000, 1000), ...ramp(restart, 1000)]),
        xdf.samples(
          2,
          [
            [1000.5, 'a'],
            [1008, 'b'],
            [restart + 2, 'c'],
          ],
          'string',
        ),
        offsets(1),
        offsets(2),
      ),
    );
    expect(recording.breaks).toEqual([1000]);
    expect(recording.times[999]).toBeCloseTo(9.99, 6);
    expect(recording.times[1000]).toBeCloseTo(100, 6);
    expect(pairs(recording.tracks[0])).toEqual([
      [0.5, 'a'],
      [8, 'b'],
      [102, 'c'],
    ]);
    expect(recording.codes).toEqual(['clock-reset', 'clock-reset']);
  });

  it('dejitters the signal, and never a marker stream that declares a rate', async () => {
    const jittered = ramp(0, 400).map(([time, value]) => [time + 0.003 * (-1) ** value, value]);
    const stamps = [0.1, 0.23, 0.29, 0.41];
    const markers = xdf.samples(
      2,
      stamps.map((time) => [time, 'x']),
      'string',
    );
    const { times, tracks } = await read(
      xdf.file(xdf.header(1), xdf.samples(1, jittered), markerHeader(2, { rate: 10 }), markers),
    );
    expect(times[201]).toBeCloseTo(2.01, 4);
    expect(tracks[0].markers.map(({ time }) => time)).toEqual(stamps);
  });

  it('measures the rate where none is declared or the declared one is far off', async () => {
    const declaring = (rate) => read(xdf.file(xdf.header(1, { rate }), xdf.samples(1, ramp(0, 900))));
    expect(await declaring(0)).toMatchObject({ info: { rate: 100 }, breaks: [], codes: [] });
    expect(await declaring(500)).toMatchObject({ info: { rate: 100 }, breaks: [], codes: ['assumption'] });
  });

  it('reads text, numbers, held codes and trigger channels as markers', async () => {
    const { tracks, info } = await read(
      xdf.file(
        xdf.header(1, { width: 2, desc: channels('Cz', 'TRIGGER') }),
        xdf.samples(1, [
          [0, 1, 0],
          [0.01, 1, 4],
          [0.02, 1, 4],
          [0.03, 1, 0],
        ]),
        markerHeader(2, { name: 'text' }),
        xdf.samples(2, [[1, ' 7 ']], 'string'),
        markerHeader(3, { name: 'integers', format: 'int32' }),
        xdf.samples(
          3,
          [
            [1, 33025],
            [1.001, 33025],
          ],
          'int32',
        ),
        markerHeader(4, { name: 'line', format: 'float32', rate: 100 }),
        xdf.samples(4, [
          [1, 2.5],
          [1.01, 2.5],
          [1.02, 0],
          [1.5, 3],
          [1.7, 3],
        ]),
      ),
    );
    expect(Object.fromEntries(tracks.map((track) => [track.name, pairs(track)]))).toEqual({
      text: [[1, ' 7 ']],
      integers: [
        [1, 33025],
        [1.001, 33025],
      ],
      line: [
        [1, 2.5],
        [1.02, 0],
        [1.5, 3],
        [1.7, 3],
      ],
      TRIGGER: [
        [0.01, 4],
        [0.03, 0],
      ],
    });
    expect(info.types).toEqual(['', 'TRIG']);
  });

  describe('with several signals', () => {
    const stream = (id, name, type) => join(xdf.header(id, { name, type }), xdf.samples(id, ramp(0, 3, id)));
    const file = xdf.file(stream(1, 'Eyes', 'Gaze'), stream(2, 'Left', 'EEG'), stream(3, 'Right', 'EEG'));

    it('lists them where the choice is open', async () => {
      await expectFault(read(file), 'ambiguous', /#2 "Left".*#3 "Right"/);
      await expectFault(read(file, { stream: 'Amp' }), 'stream-not-found', /"Eyes".*"Left".*"Right"/);
    });

    it.each([
      ['Right', 3],
      ['gaze', 1],
      ['#2', 2],
    ])('reads the one called %s', async (stream, id) => {
      expect((await read(file, { stream })).rows[0]).toEqual([id]);
    });

    it('reads the only EEG with samples, and says what it passed over', async () => {
      const { rows, notices } = await read(
        xdf.file(stream(1, 'Eyes', 'Gaze'), xdf.header(2, { name: 'Idle' }), stream(3, 'Amp', 'EEG')),
      );
      expect(rows[0]).toEqual([3]);
      expect(notices.map(({ message }) => message)).toEqual([
        expect.stringContaining('Eyes'),
        expect.stringContaining('Idle'),
      ]);
    });
  });

  it('opens a file whose signal is empty, with a warning', async () => {
    expect(await read(xdf.file(xdf.header(1)))).toMatchObject({
      sampleCount: 0,
      rows: [],
      codes: ['skipped-content'],
    });
    await expectFault(read(xdf.file(markerHeader(1))), 'too-little-data', /only the markers/);
  });

  it('reads every whole sample of a file that is cut anywhere', async () => {
    const start = xdf.file(xdf.header(1), xdf.samples(1, ramp(0, 5)));
    const last = xdf.samples(1, ramp(0.05, 5, 5));
    const [headBytes, sampleBytes] = [10, 13];
    for (let kept = 1; kept < last.length; kept++) {
      const { rows, codes } = await read(join(start, last.subarray(0, kept)));
      expect(rows.flat()).toEqual(range(5 + Math.max(0, Math.floor((kept - headBytes) / sampleBytes))));
      expect(codes).toEqual(['truncated-file']);
    }
  });

  it('goes on from the next boundary after damage', async () => {
    const [before, after] = [xdf.samples(1, ramp(0, 300)), xdf.samples(1, ramp(5, 300))];
    const { sampleCount, breaks, codes } = await read(
      xdf.file(xdf.header(1), before, Buffer.alloc(99), xdf.boundary(), after),
    );
    expect([sampleCount, breaks, codes]).toEqual([600, [300], ['skipped-content']]);
  });

  it('leaves out a chunk whose end a crash filled with zeros', async () => {
    const zeroed = xdf.samples(1, ramp(1, 10)).fill(0, 40);
    const { sampleCount, notices } = await read(
      xdf.file(xdf.header(1), xdf.samples(1, ramp(0, 100)), zeroed),
    );
    expect([sampleCount, notices[0].message]).toEqual([100, expect.stringContaining('10 samples')]);
  });

  it('refuses lies and excess', async () => {
    const id = pack('uint32', [1]);
    const claiming = (tag) =>
      join([[8]], pack('uint64', [2 ** 40]), pack('uint16', [tag]), id, [[1, 1]], Buffer.alloc(20));
    const longString = xdf.chunk(3, id, [[1, 1, 0, 4]], pack('uint32', [2 ** 31]));
    await expectFault(read(xdf.file(claiming(2))), 'limit-exceeded', /header/);
    await expectFault(read(xdf.file(xdf.header(1), claiming(3))), 'damaged-file', /claims 1 samples/);
    await expectFault(
      read(xdf.file(xdf.header(1), xdf.samples(1, ramp(0, 2), 'float32', 2 ** 31))),
      'damaged-file',
      /claims/,
    );
    await expectFault(read(xdf.file(markerHeader(1), longString)), 'limit-exceeded', /one marker/);
    await expectFault(read(xdf.file(xdf.header(1, { width: 1e9 }))), 'limit-exceeded', /channels/);
    await expectFault(read(xdf.file(xdf.header(1, { rate: 1e12 }))), 'limit-exceeded', /samples a second/);
  });

  it('expands no entities that a header defines', async () => {
    const xml =
      '<!DOCTYPE info [<!ENTITY big "boom">]><info><name>&big;</name><channel_count>1</channel_count><nominal_srate>0</nominal_srate><channel_format>string</channel_format></info>';
    const { tracks } = await read(xdf.file(xdf.header(1), xdf.chunk(2, pack('uint32', [2]), xml)));
    expect(tracks[0].name).toBe('&big;');
  });
});

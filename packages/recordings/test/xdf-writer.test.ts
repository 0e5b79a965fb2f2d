import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sliceChunk } from '@bsm/core';
import { Random } from '@bsm/numerics';
import { createXdfWriter, openRecording } from '@bsm/recordings/node';
import { XMLValidator } from 'fast-xml-parser';
import { describe, expect, it, onTestFinished } from 'vitest';
import { range } from './support/build';
import { load, pairs, temporaryFolder } from './support/read';

const info = { rate: 250, channels: ['Cz', '<P&z> "1"'], units: ['µV', 'mV'], types: ['EEG', 'EOG'] };
const eeg = { name: 'Amp', type: 'EEG', info };
const newPath = () => join(temporaryFolder(), 'session.xdf');
const reopen = (path) => load((options) => openRecording(path, options));

function noise(length) {
  const random = new Random(1);
  return {
    info,
    samples: Float64Array.from({ length: 2 * length }, () => random.normal()),
    timestamps: Float64Array.from(
      { length },
      (_, at) => 9 + at / 250 + (at > 500 ? 7 : 0) + 1e-3 * random.uniform(),
    ),
  };
}

describe('createXdfWriter', () => {
  it('gives back a dejittered stream and its markers bit for bit', async () => {
    const path = newPath();
    const chunk = noise(6000);
    chunk.samples.set([NaN, -0, Infinity, 1e-310]);
    const markers = [
      { time: Math.PI, value: '{"a":"<é🙂>"}' },
      { time: Math.PI, value: 'x'.repeat(300) },
    ];
    const writer = createXdfWriter(path);
    const signal = writer.addSignal({ ...eeg, dejittered: true });
    const track = writer.addMarkers({ name: 'a</name>&b', type: 'Markers' });
    for (const [start, end] of [
      [0, 1],
      [1, 1],
      [1, 700],
      [700, 6000],
    ])
      signal.write(sliceChunk(chunk, start, end));
    for (const marker of markers) track.write(marker);
    await writer.close();

    const recording = await reopen(path);
    expect(recording.info).toEqual(info);
    expect(recording.times).toEqual([...chunk.timestamps]);
    expect(recording.rows.flat()).toEqual([...chunk.samples]);
    expect(recording.tracks).toEqual([{ name: 'a</name>&b', type: 'Markers', markers }]);
    expect(recording.notices).toEqual([]);
  });

  it('leaves other streams to be corrected and dejittered on reading', async () => {
    const path = newPath();
    const writer = createXdfWriter(path);
    const [signal, track] = [writer.addSignal(eeg), writer.addMarkers({ name: 'Codes', type: 'Markers' })];
    signal.write(noise(500));
    signal.writeClockOffset(10, 100);
    track.write({ time: 3, value: 7 });
    track.writeClockOffset(3, -1);
    await writer.close();
    const { times, tracks } = await reopen(path);
    expect(times[250]).toBeCloseTo(110.0005, 4);
    expect(pairs(tracks[0])).toEqual([[2, '7']]);
  });

  it('writes the chunks of the specification, with well-formed XML', async () => {
    const path = newPath();
    const writer = createXdfWriter(path);
    const signal = writer.addSignal({ ...eeg, name: 'A\0<&' });
    signal.write(noise(6000));
    signal.writeClockOffset(1, 2);
    await writer.close();

    const bytes = readFileSync(path);
    const chunks = [];
    for (let at = 4; at < bytes.length;) {
      const start = at + 1 + bytes[at];
      at = start + bytes.readUIntLE(at + 1, bytes[at]);
      chunks.push({ tag: bytes.readUInt16LE(start), content: bytes.subarray(start + 2, at) });
    }
    expect([bytes.toString('latin1', 0, 4), chunks.map(({ tag }) => tag)]).toEqual([
      'XDF:',
      [1, 2, 3, 5, 4, 6],
    ]);
    expect(chunks[3].content.toString('hex')).toBe('43a546dccbf5410fb30ed5467383cbe4');
    const documents = [chunks[0].content, chunks[1].content.subarray(4), chunks[5].content.subarray(4)].map(
      String,
    );
    expect(documents.map((xml) => XMLValidator.validate(xml))).toEqual([true, true, true]);
    expect(documents[1]).not.toContain('\0');
    expect(documents[2]).toContain('<sample_count>6000</sample_count>');
  });

  it('overwrites only when told', async () => {
    const path = newPath();
    writeFileSync(path, 'precious');
    expect(() => createXdfWriter(path)).toThrow(/exists already/);
    expect(readFileSync(path, 'utf8')).toBe('precious');
    await createXdfWriter(path, { overwrite: true }).close();
    expect(readFileSync(path, 'latin1')).toMatch(/^XDF:/);
  });

  it('refuses what would spoil the file, and stays usable', async () => {
    const path = newPath();
    const writer = createXdfWriter(path);
    const signal = writer.addSignal(eeg);
    expect(() => signal.write({ ...noise(2), info: { ...info, channels: ['Pz', 'Cz'] } })).toThrow(
      /another stream/,
    );
    expect(() => signal.write({ ...noise(2), samples: new Float64Array(3) })).toThrow(/2 values/);
    expect(() =>
      writer.addMarkers({ name: 'm', type: '' }).write({ time: 0, value: 'x'.repeat(2 ** 21) }),
    ).toThrow(/limit/);
    signal.write(noise(2));
    await Promise.all([writer.close(), writer.close()]);
    expect(() => signal.write(noise(2))).toThrow(/is closed/);
    expect((await reopen(path)).sampleCount).toBe(2);
  });

  it.skipIf(!existsSync('/dev/full'))('reports a full disk', () => {
    expect(() => createXdfWriter('/dev/full', { overwrite: true })).toThrow(/disk is full/);
  });

  it('loses nothing when its process is killed with the event loop blocked', async () => {
    const path = newPath();
    const script = fileURLToPath(new URL('support/record-until-killed.ts', import.meta.url));
    const root = fileURLToPath(new URL('../../..', import.meta.url));
    const child = spawn(process.execPath, ['--import', 'tsx', script, path], {
      cwd: root,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    const exit = once(child, 'exit');
    await Promise.race([once(child.stdout, 'data'), exit]);
    child.kill('SIGKILL');
    expect(await exit).toEqual([null, 'SIGKILL']);
    const { rows, tracks } = await reopen(path);
    expect([rows.flat(), tracks[0].markers.length]).toEqual([range(500), 500]);
  });
});

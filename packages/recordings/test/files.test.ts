import * as fs from 'node:fs';
import { join } from 'node:path';
import { readRecording } from '@bsm/recordings';
import { openRecording, readText, writeFileAtomically } from '@bsm/recordings/node';
import { firstValueFrom } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { readSource } from '../src/formats';
import { memorySource } from '../src/io/source';
import { bci2000, brainVision, edf, range, xdf } from './support/build';
import { expectFault, load, read, temporaryFolder } from './support/read';

const rows = range(5000, (sample) => [sample, 1]);
const recordings = {
  BCI2000: { run: bci2000({ rows }) },
  EDF: {
    run: edf({
      signals: [{ label: 'Cz', records: range(50, (record) => range(100, (at) => 100 * record + at)) }],
    }),
  },
  XDF: {
    run: xdf.file(
      xdf.header(1),
      xdf.samples(
        1,
        rows.map(([sample]) => [sample / 100, sample]),
      ),
    ),
  },
  CSV: { run: Buffer.from(`time,Cz\n${rows.map(([sample]) => [sample / 100, sample]).join('\n')}`) },
  BrainVision: (({ 'run.vhdr': run, ...others }) => ({ run, ...others }))(
    brainVision({ rows, vectorized: true }),
  ),
};

function saved(content, name = 'file') {
  const path = join(temporaryFolder(), name);
  fs.writeFileSync(path, content);
  return path;
}

/** A source that counts how many of its files are open. */
function watched(files) {
  const state = { open: 0, onClose: () => {} };
  const watch = (source) => ({
    ...source,
    companion: async (name) => watch(await source.companion(name)),
    async open() {
      const file = await source.open();
      state.open++;
      return { read: file.read, close: async () => void (state.open--, state.onClose()) };
    },
  });
  return { state, source: watch(memorySource('run', files.run, files)) };
}

describe.each(Object.entries(recordings))('a %s recording', (format, files) => {
  it('is known by its content, on disk, in a Blob or in an ArrayBuffer', async () => {
    const path = saved(files.run, 'misnamed.npz');
    for (const [name, bytes] of Object.entries(files)) fs.writeFileSync(join(path, '..', name), bytes);
    const onDisk = await load((options) => openRecording(path, options));
    expect([onDisk.format, onDisk.sampleCount, onDisk.rows.length]).toEqual([format, 5000, 5000]);
    for (const content of [new Blob([files.run]), Uint8Array.from(files.run).buffer]) {
      expect((await read(content, { companions: files })).rows.join()).toBe(onDisk.rows.join());
    }
  });

  it('is open only while it is read, and starts anew for each reader', async () => {
    const { state, source } = watched(files);
    const recording = await readSource(source, {});
    expect(state.open).toBe(0);

    const closed = new Promise((resolve) => (state.onClose = resolve));
    const first = await firstValueFrom(recording.signal$);
    await closed;
    expect(first.timestamps.length).toBeLessThanOrEqual(1024);
    for await (const chunk of recording.chunks) {
      expect([state.open, chunk]).toEqual([1, first]);
      expect(chunk.info).toBe(recording.info);
      break;
    }
    expect(state.open).toBe(0);
  });
});

describe('opening', () => {
  it('names a missing file or a folder', async () => {
    const folder = temporaryFolder();
    await expectFault(
      openRecording(join(folder, 'absent.edf')),
      'file-access',
      /absent.edf: there is no such file/,
    );
    await expectFault(openRecording(folder), 'file-access', /is a folder/);
  });

  it('fails the stream when the file has shrunk since', async () => {
    const path = saved(recordings.EDF.run);
    const { signal$ } = await openRecording(path);
    fs.truncateSync(path, 600);
    await expectFault(firstValueFrom(signal$), 'file-access', /shrank/);
  });

  it.each([
    ['', /is empty/],
    ['\x93NUMPY\x01\x00', /numpy.savez/],
    ['\x1f\x8b\x08', /gzip/],
    ['[\n1,\n2,\n3,\n4\n]', /known format/],
    ['\x00\x01\x02\x03'.repeat(99), /known format/],
  ])('says what to do with other files, case %#', (content, message) =>
    expectFault(
      readRecording(new File([Buffer.from(content, 'latin1')], 'other')),
      'unsupported-format',
      message,
    ),
  );

  it('prefers the rate in the file to the option, and says so', async () => {
    expect(await read(recordings.BCI2000.run, { rate: 100 })).toMatchObject({
      info: { rate: 250 },
      codes: ['assumption'],
    });
    await expectFault(read(recordings.CSV.run, { rate: -1 }), 'invalid-option', /rate/);
  });
});

describe('readText', () => {
  const text = '{\r\n"name": "Zoë 🙂"}';

  it.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['UTF-16 with no mark', Buffer.from(text, 'utf16le')],
  ])('decodes %s', async (_, bytes) => expect(await readText(saved(bytes))).toBe(text));

  it('names the line that is in a legacy code page', () =>
    expectFault(readText(saved(Buffer.from('a\nZoë!', 'latin1'))), 'unsupported-format', /Line 2 .*UTF-8/));

  it('refuses a huge file without reading it', async () => {
    const path = saved('');
    fs.truncateSync(path, 2 ** 29);
    await expectFault(readText(path), 'limit-exceeded', /bytes of text/);
  });
});

describe('writeFileAtomically', () => {
  it('leaves a reader of the old content undisturbed, and nothing else behind', async () => {
    const path = saved('old');
    const reader = fs.openSync(path);
    await writeFileAtomically(path, 'new');
    expect([fs.readFileSync(reader, 'utf8'), fs.readFileSync(path, 'utf8')]).toEqual(['old', 'new']);
    fs.closeSync(reader);
    expect(fs.readdirSync(join(path, '..'))).toEqual(['file']);
  });

  it('follows a link, and keeps a private file private', async () => {
    const path = saved('old');
    fs.chmodSync(path, 0o600);
    fs.symlinkSync(path, `${path}.link`);
    await writeFileAtomically(`${path}.link`, Uint8Array.of(65));
    expect([fs.readFileSync(path, 'utf8'), fs.statSync(path).mode & 0o777]).toEqual(['A', 0o600]);
  });

  it('keeps the old content when writing fails', async () => {
    const path = saved('old');
    await expectFault(writeFileAtomically(path, undefined), 'file-access', /Cannot write/);
    await expectFault(
      writeFileAtomically(join(path, '..', 'absent', 'file'), ''),
      'file-access',
      /no such file or folder/,
    );
    expect([fs.readFileSync(path, 'utf8'), fs.readdirSync(join(path, '..'))]).toEqual(['old', ['file']]);
  });
});

import { BsmError, type Recording, requirePositive } from '@bsm/core';
import { readBci2000 } from './bci2000/read';
import { readBrainVision } from './brainvision/read';
import { readCsv } from './csv/read';
import { readEdf } from './edf/read';
import { readRange, type Source } from './io/source';
import { readMat } from './mat/read';
import { readNpz } from './npz/read';
import type { ReadOptions } from './options';
import { readXdf } from './xdf/read';

type Reader = (source: Source, options: ReadOptions) => Promise<Recording>;

/** How each format starts, with one character for each byte. */
const READERS: readonly (readonly [RegExp, Reader])[] = [
  [/^XDF:/, readXdf],
  [/^(BCI2000V|HeaderLen)=/, readBci2000],
  [/^(0 {7}[^\n]{160}\d\d|\xffBIOSEMI)/, readEdf],
  [/^.{0,3}Brain ?Vision[^\r\n]* Header File/i, readBrainVision],
  [/^MATLAB \d\.\d MAT-file/, readMat],
  [/^PK\p{Cc}{2}/u, readNpz],
];

/** Files that people take for ones we read, with what to do instead. */
const NEAR_MISSES: readonly (readonly [RegExp, string])[] = [
  [/^$/, 'is empty; copy or record it again'],
  [/^\x93NUMPY/, 'is a single NumPy array; save epochs, codes, trials and rate together with numpy.savez'],
  [/^\p{Cc}\x8b/u, 'is compressed with gzip; unpack it first'],
  [/^.{0,3}Brain ?Vision[^\r\n]* Marker File/i, 'holds only markers; open the .vhdr file that belongs to it'],
  [/^GDF \d/, 'is a GDF file; export it as EDF'],
  [/^version https:\/\/git-lfs/, 'is only a Git LFS pointer; fetch the file itself with git lfs pull'],
];

/** A BrainVision data file is bare numbers, so it is known only by the header beside it. */
async function brainVisionHeaderOf(source: Source): Promise<Source | undefined> {
  const stem = /([^/\\]*)\.(eeg|vmrk|dat|seg)$/i.exec(source.name)?.[1];
  return stem === undefined ? undefined : source.companion(`${stem}.vhdr`);
}

/** What to say of a file whose content fits no format, going by its name. */
function faultOf(fileName: string): string {
  if (/\.(eeg|vmrk)$/i.test(fileName))
    return 'has no BrainVision header beside it; open the .vhdr file that belongs to it';
  if (/\.(csv|tsv|txt)$/i.test(fileName))
    return 'has no rows of numbers; save a row for each sample and a column for each channel';
  return 'is not a recording in a known format; use XDF, EDF, BDF, BrainVision, BCI2000, MAT, .npz or CSV';
}

async function readByContent(source: Source, options: ReadOptions): Promise<Recording> {
  const start = String.fromCharCode(...(await readRange(source, 0, 256)));
  const read = READERS.find(([signature]) => signature.test(start))?.[1];
  if (read) return read(source, options);
  const header = await brainVisionHeaderOf(source);
  if (header) return readBrainVision(header, options);
  const nearMiss = NEAR_MISSES.find(([signature]) => signature.test(start))?.[1];
  const table = nearMiss ? undefined : await readCsv(source, options);
  if (table) return table;
  throw new BsmError('unsupported-format', `${source.name} ${nearMiss ?? faultOf(source.name)}.`);
}

export async function readSource(source: Source, options: ReadOptions): Promise<Recording> {
  const { rate, onNotice } = options;
  if (rate !== undefined) requirePositive('The rate', rate);
  const recording = await readByContent(source, options);
  if (rate !== undefined && Math.abs(recording.info.rate / rate - 1) > 1e-3) {
    const message = `${source.name} tells its own rate, ${recording.info.rate} Hz, which was used in place of ${rate} Hz.`;
    onNotice?.({ code: 'assumption', message });
  }
  return recording;
}

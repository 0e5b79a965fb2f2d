import { BsmError, type Recording } from '@bsm/core';
import { readBci2000 } from './bci2000/read';
import { readRange, type Source } from './io/source';
import { readMat } from './mat/read';
import { readNpz } from './npz/read';
import type { ReadOptions } from './options';
import { readXdf } from './xdf/read';

export async function readSource(source: Source, options: ReadOptions): Promise<Recording> {
  const start = String.fromCharCode(...(await readRange(source, 0, 256)));
  if (/^(BCI2000V|HeaderLen)=/.test(start)) return readBci2000(source, options);
  if (start.startsWith('MATLAB')) return readMat(source, options);
  if (start.startsWith('XDF:')) return readXdf(source, options);
  if (start.startsWith('PK')) return readNpz(source, options);
  throw new BsmError('unsupported-format', `${source.name} is not a recording in a known format.`);
}

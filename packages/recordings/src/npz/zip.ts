// The zip libraries for browsers allocate whatever size an entry claims and skip its checksum.
import { BsmError } from '@bsm/core';
import { damaged, quote } from '../faults';
import { inflate } from '../io/inflate';
import { readRange, type Source, viewOf } from '../io/source';
import { decodeField } from '../io/text';
import { checkLimit } from '../limits';

export interface ZipEntry {
  readonly name: string;
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

const SIGNATURE = { local: 0x04034b50, entry: 0x02014b50, end: 0x06054b50 };
const BYTES = { local: 30, entry: 46, end: 22, longestComment: 0xffff };
const METHOD = { stored: 0, deflated: 8 };

const CRC_TABLE = /* @__PURE__ */ Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

function crc32(bytes: Uint8Array): number {
  let remainder = -1;
  for (let index = 0; index < bytes.length; index++) {
    remainder = CRC_TABLE[(remainder ^ bytes[index]) & 0xff] ^ (remainder >>> 8);
  }
  return ~remainder >>> 0;
}

async function readDirectory(source: Source): Promise<Uint8Array> {
  const tailStart = Math.max(0, source.size - BYTES.end - BYTES.longestComment);
  const tail = viewOf(await readRange(source, tailStart, source.size));
  for (let end = tail.byteLength - BYTES.end; end >= 0; end--) {
    if (tail.getUint32(end, true) !== SIGNATURE.end) continue;
    const length = tail.getUint32(end + 12, true);
    checkLimit(source.name, 'header', length);
    return readRange(source, tail.getUint32(end + 16, true), length);
  }
  throw damaged(source.name, 'its end is missing');
}

/** The directory's own 32-bit sizes suffice: only archives past our limit need those of Zip64. */
export async function zipEntries(source: Source): Promise<ZipEntry[]> {
  checkLimit(source.name, 'unpacked', source.size);
  const bytes = await readDirectory(source);
  const view = viewOf(bytes);
  const entries: ZipEntry[] = [];
  for (let at = 0; at < bytes.length;) {
    if (at + BYTES.entry > bytes.length || view.getUint32(at, true) !== SIGNATURE.entry) {
      throw damaged(source.name, 'its list of contents is unreadable');
    }
    const nameEnd = at + BYTES.entry + view.getUint16(at + 28, true);
    entries.push({
      name: decodeField(bytes.subarray(at + BYTES.entry, nameEnd)),
      method: view.getUint16(at + 10, true),
      checksum: view.getUint32(at + 16, true),
      packedSize: view.getUint32(at + 20, true),
      size: view.getUint32(at + 24, true),
      offset: view.getUint32(at + 42, true),
    });
    at = nameEnd + view.getUint16(at + 30, true) + view.getUint16(at + 32, true);
  }
  return entries;
}

export async function unzip(source: Source, entry: ZipEntry): Promise<Uint8Array> {
  if (entry.method !== METHOD.stored && entry.method !== METHOD.deflated) {
    throw new BsmError(
      'unsupported-format',
      `${source.name} is compressed in a way that NumPy does not use; save it with numpy.savez_compressed.`,
    );
  }
  const local = viewOf(await readRange(source, entry.offset, BYTES.local));
  if (local.byteLength < BYTES.local || local.getUint32(0, true) !== SIGNATURE.local) {
    throw damaged(source.name, `${quote(entry.name)} is missing`);
  }
  const start = entry.offset + BYTES.local + local.getUint16(26, true) + local.getUint16(28, true);
  const packed = await readRange(source, start, entry.packedSize);
  const bytes =
    entry.method === METHOD.stored
      ? packed
      : await inflate(source.name, packed, 'deflate-raw', (length) => {
          if (length > entry.size)
            throw damaged(source.name, `${quote(entry.name)} is longer than it claims`);
        });
  if (bytes.length === entry.size && crc32(bytes) === entry.checksum) return bytes;
  throw damaged(source.name, `${quote(entry.name)} does not match its checksum`);
}

import { BsmError } from '@bsm/core';

const BYTE_ORDER_MARKS = [
  { encoding: 'utf-32', mark: [0xff, 0xfe, 0, 0] },
  { encoding: 'utf-32', mark: [0, 0, 0xfe, 0xff] },
  { encoding: 'utf-16le', mark: [0xff, 0xfe] },
  { encoding: 'utf-16be', mark: [0xfe, 0xff] },
];

/** The Unicode encoding that the start of a text file shows. `TextDecoder` drops the byte-order mark. */
export function detectEncoding(fileName: string, start: Uint8Array): string {
  const marked = BYTE_ORDER_MARKS.find(({ mark }) => mark.every((byte, index) => start[index] === byte));
  if (marked?.encoding === 'utf-32') {
    throw new BsmError('unsupported-format', `${fileName} is encoded as UTF-32; save it as UTF-8.`);
  }
  if (marked) return marked.encoding;

  // Without a mark, UTF-16 shows in the zero half of every space, digit and Latin letter.
  const sample = start.subarray(0, 512);
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  const [even, odd] = zeros;
  if (odd > sample.length / 16 && odd > 8 * even) return 'utf-16le';
  if (even > sample.length / 16 && even > 8 * odd) return 'utf-16be';
  return 'utf-8';
}

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark. A legacy code page cannot be told, and is refused. */
export function decodeText(fileName: string, bytes: Uint8Array): string {
  const encoding = detectEncoding(fileName, bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    const text = new TextDecoder(encoding).decode(bytes);
    const line = text.slice(0, text.indexOf('\ufffd')).split('\n').length;
    throw new BsmError(
      'unsupported-format',
      `Line ${line} of ${fileName} is not ${encoding.toUpperCase()} text; save the file with the encoding UTF-8.`,
      { cause },
    );
  }
}

const strictUtf8 = new TextDecoder('utf-8', { fatal: true });
const western = new TextDecoder('windows-1252');

/** Text within a recording. Older programs write `µV` and names in the Western code page. */
export function decodeField(bytes: Uint8Array): string {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return western.decode(bytes);
  }
}

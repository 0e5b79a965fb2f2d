import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { decodeText } from '../io/text';
import { checkLimit } from '../limits';
import { accessError } from './access';

/** Reads a text file or pipe in UTF-8 or UTF-16, without its byte-order mark. Other encodings are refused. */
export async function readText(path: string): Promise<string> {
  const pieces: Buffer[] = [];
  let length = 0;
  try {
    checkLimit(path, 'text', (await stat(path)).size);
    for await (const piece of createReadStream(path) as AsyncIterable<Buffer>) {
      checkLimit(path, 'text', (length += piece.length));
      pieces.push(piece);
    }
  } catch (cause) {
    throw accessError('read', path, cause);
  }
  return decodeText(path, Buffer.concat(pieces));
}

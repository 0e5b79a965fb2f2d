import { isUtf8 } from 'node:buffer';

/** LSL declares no encoding. Most senders use UTF-8; some on Windows write `µV` in Latin-1. */
export function decodeText(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}

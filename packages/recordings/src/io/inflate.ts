import { BsmError } from '@bsm/core';
import { damaged } from '../faults';
import { concatBytes } from './source';

/**
 * Memory grows only as output appears, whatever size the file claims. `onProgress` sees the pieces so far and
 * throws once there is more than there should be.
 */
export async function inflate(
  fileName: string,
  packed: Uint8Array,
  format: 'deflate' | 'deflate-raw',
  onProgress: (length: number, pieces: readonly Uint8Array[]) => void,
): Promise<Uint8Array> {
  const unpacked = new Blob([packed as BlobPart]).stream().pipeThrough(new DecompressionStream(format));
  const reader = unpacked.getReader();
  const pieces: Uint8Array[] = [];
  let length = 0;
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      pieces.push(next.value);
      length += next.value.length;
      onProgress(length, pieces);
    }
  } catch (cause) {
    if (!(cause instanceof BsmError)) throw damaged(fileName, 'its compressed data do not unpack', { cause });
    await reader.cancel().catch(() => undefined);
    throw cause;
  }
  return concatBytes(pieces);
}

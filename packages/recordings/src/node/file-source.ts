import { type FileHandle, open, readdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { BsmError } from '@bsm/core';
import type { Source } from '../io/source';
import { accessError } from './access';

async function readExactly(
  path: string,
  file: FileHandle,
  offset: number,
  length: number,
): Promise<Uint8Array> {
  const bytes = new Uint8Array(length);
  for (let filled = 0; filled < length;) {
    const { bytesRead } = await file.read(bytes, filled, length - filled, offset + filled);
    if (bytesRead === 0)
      throw new BsmError('file-access', `${path} shrank while it was being read; open it again.`);
    filled += bytesRead;
  }
  return bytes;
}

/** The size is taken once, so a file that is still being recorded reads the same every time. */
export async function fileSource(path: string): Promise<Source> {
  const fail = (cause: unknown): never => {
    throw accessError('read', path, cause);
  };
  const status = await stat(path).catch(fail);
  if (!status.isFile()) {
    const kind = status.isDirectory() ? 'a folder' : 'a pipe or a device';
    throw new BsmError('file-access', `Cannot read ${path}: it is ${kind}; name a file.`);
  }
  return {
    name: path,
    size: status.size,
    async open() {
      const file = await open(path).catch(fail);
      return {
        read: (offset, length) => readExactly(path, file, offset, length).catch(fail),
        close: () => file.close().catch(fail),
      };
    },
    // Only a listed name is opened, so a header cannot lead out of its folder. Windows ignores letter case.
    async companion(name) {
      const listed = await readdir(dirname(path)).catch(fail);
      const found = listed.includes(name)
        ? name
        : listed.find((other) => other.toLowerCase() === name.toLowerCase());
      return found === undefined ? undefined : fileSource(join(dirname(path), found));
    },
  };
}

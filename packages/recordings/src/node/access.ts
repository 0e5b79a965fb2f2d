import { BsmError } from '@bsm/core';

const CAUSES: Readonly<Record<string, string | undefined>> = {
  ENOENT: 'there is no such file or folder; check the path',
  ENOTDIR: 'a part of the path is not a folder; check the path',
  EISDIR: 'it is a folder; name a file',
  EEXIST: 'it exists already; choose another name, or ask to overwrite it',
  EACCES: 'permission is denied; check its owner and mode',
  EPERM: 'permission is denied; check its owner and mode',
  EROFS: 'the disk is read-only; choose another place',
  ENOSPC: 'the disk is full; free some space',
  EDQUOT: 'the disk quota is used up; free some space',
};

export function systemCode(error: unknown): string {
  return error instanceof Object && 'code' in error ? String(error.code) : '';
}

/** Turns an error of the file system into one for the user. */
export function accessError(action: 'read' | 'write', path: string, cause: unknown): BsmError {
  if (cause instanceof BsmError) return cause;
  const code = systemCode(cause);
  const reason = CAUSES[code] ?? `the system reports ${code || String(cause)}; check the path and the disk`;
  return new BsmError('file-access', `Cannot ${action} ${path}: ${reason}.`, { cause });
}

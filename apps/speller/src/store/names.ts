import { createHash } from 'node:crypto';

/** Names that Windows keeps for devices, whatever the extension. */
const DEVICE_NAME = /^(con|prn|aux|nul|com\d|lpt\d)$/;

/**
 * A file name for any text: lower-case letters, digits and hyphens. Where that loses anything, a hash of the
 * text follows, so that two people never share a folder, even on a disk that ignores letter case.
 */
export function fileNameFor(name: string): string {
  const plain = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, 40)
    .replace(/^-|-$/g, '');
  if (plain === name && plain !== '' && !DEVICE_NAME.test(plain)) return plain;
  const hash = createHash('sha256').update(name.normalize('NFC')).digest('hex').slice(0, 8);
  return plain ? `${plain}-${hash}` : hash;
}

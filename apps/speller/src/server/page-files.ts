import { readFile } from 'node:fs/promises';
import { BsmError } from '@bsm/core';
import { PAGE_FOLDER } from '../built-files';

export interface PageFile {
  readonly type: string;
  readonly body: Buffer;
}

const ROUTES = [
  ['/', 'index.html', 'text/html'],
  ['/keyboard', 'index.html', 'text/html'],
  ['/page.js', 'page.js', 'text/javascript'],
  ['/page.css', 'page.css', 'text/css'],
  ['/icon.svg', 'icon.svg', 'image/svg+xml'],
];

/** All that is ever served, by address. It is read once, so that no request reaches the file system. */
export async function readPageFiles(): Promise<Map<string, PageFile>> {
  const files = new Map<string, PageFile>();
  for (const [address, name, type] of ROUTES) {
    const body = await readFile(new URL(name, PAGE_FOLDER)).catch((cause: unknown) => {
      throw new BsmError('file-access', `The speller's page lacks ${name}; run "npm run build".`, { cause });
    });
    files.set(address, { type: `${type}; charset=utf-8`, body });
  }
  return files;
}

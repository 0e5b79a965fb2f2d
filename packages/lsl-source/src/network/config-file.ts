import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { BsmError } from '@bsm/core';

/** An `lsl_api.cfg`. */
export interface ConfigFile {
  readonly path: string;
  readonly text: string;
  /** By section and key, such as `lab.KnownPeers`. */
  readonly values: ReadonlyMap<string, string>;
}

/** The first readable file among the places where liblsl looks. */
export function findConfigFile({ useEnvironment = true } = {}): ConfigFile | undefined {
  const named = useEnvironment ? process.env.LSLAPICFG : undefined;
  if (named) {
    // To pass over a file that the user named could widen the scope behind their back.
    const file = readConfigFile(named);
    if (file) return file;
    throw new BsmError('file-access', `LSLAPICFG names ${named}, which cannot be read; correct or unset it.`);
  }
  for (const folder of ['.', join(homedir(), 'lsl_api'), '/etc/lsl_api']) {
    const file = readConfigFile(resolve(folder, 'lsl_api.cfg'));
    if (file) return file;
  }
  return undefined;
}

function readConfigFile(path: string): ConfigFile | undefined {
  let text: string;
  try {
    text = readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
  return parseConfigFile(path, text);
}

export function parseConfigFile(path: string, text: string): ConfigFile {
  const values = new Map<string, string>();
  let section = '';
  for (const [index, rawLine] of text.split('\n').entries()) {
    const line = rawLine.replace(/[;#].*/s, '').trim();
    const equals = line.indexOf('=');
    if (line.startsWith('[') && line.endsWith(']')) {
      section = line.slice(1, -1).trim();
    } else if (equals > 0) {
      values.set(`${section}.${line.slice(0, equals).trim()}`, line.slice(equals + 1).trim());
    } else if (line !== '') {
      throw new BsmError(
        'invalid-option',
        `Line ${index + 1} of ${path} is neither a [section] nor a "key = value" pair; correct or remove it.`,
      );
    }
  }
  return { path, text, values };
}

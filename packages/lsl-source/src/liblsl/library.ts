import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as Koffi from 'koffi';
import { type ConfigFile, findConfigFile } from '../network/config-file';
import { bind, type Bindings, type Pointer } from './bindings';

export interface Library {
  readonly path: string;
  /** Such as 116, for 1.16. */
  readonly version: number;
  /** The file that it read. It reads one once, for the whole process. */
  readonly config: ConfigFile | undefined;
  readonly lsl: Bindings;
  /** Copies out of the library's memory. */
  readonly readBytes: (pointer: Pointer, length: number) => Buffer;
}

const FIRST_VERSION_WITH_LSLAPICFG = 113;
const LIBRARY_NAME = /^(lib)?lsl(64)?(\.dll|(\.\d+)*\.dylib|\.so(\.\d+)*)$/;

/** By the value of `LIBLSL_PATH`. Holding a library here also keeps it from being unloaded under its threads. */
const attempts = new Map<string, Library | string>();

/** The library, or a clause that says why there is none. Loading it opens no socket. */
export function loadLibrary(): Library | string {
  const named = process.env.LIBLSL_PATH ?? '';
  const result = attempts.get(named) ?? load(named);
  attempts.set(named, result);
  return result;
}

function load(named: string): Library | string {
  const paths = named === '' ? usualPaths() : [...librariesIn(named), named];
  if (paths.length === 0) return 'liblsl was not found';
  let koffi: typeof Koffi;
  try {
    koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
  } catch {
    return 'the optional package koffi, which loads liblsl, is not installed';
  }
  for (const path of paths) {
    const lsl = tryToBind(koffi, path);
    if (!lsl) continue;
    const version = lsl.libraryVersion();
    const config = findConfigFile({ useEnvironment: version >= FIRST_VERSION_WITH_LSLAPICFG });
    // This call makes it read its configuration now, before the file or the working directory can change.
    lsl.protocolVersion();
    const readBytes = (pointer: Pointer, length: number): Buffer =>
      length === 0 ? Buffer.alloc(0) : Buffer.from(koffi.decode(pointer, 'uint8_t', length) as Uint8Array);
    return { path, version, config, lsl, readBytes };
  }
  return `${paths[0]} cannot be loaded as liblsl`;
}

function tryToBind(koffi: typeof Koffi, path: string): Bindings | undefined {
  try {
    return bind(koffi.load(path));
  } catch {
    return undefined;
  }
}

function usualPaths(): string[] {
  const { CONDA_PREFIX, LD_LIBRARY_PATH, DYLD_LIBRARY_PATH, PATH, ProgramFiles } = process.env;
  const under = (root: string | undefined, ...parts: string[]): string[] =>
    root ? [join(root, ...parts)] : [];
  const folders =
    process.platform === 'win32'
      ? [
          ...under(CONDA_PREFIX, 'Library', 'bin'),
          ...under(ProgramFiles, 'liblsl', 'bin'),
          ...(PATH ?? '').split(';'),
        ]
      : [
          ...(LD_LIBRARY_PATH ?? DYLD_LIBRARY_PATH ?? '').split(':'),
          ...under(CONDA_PREFIX, 'lib'),
          ...['/usr/local/lib', '/usr/local/lib64', '/usr/lib', '/usr/lib64', '/opt/homebrew/lib'],
          ...['/usr/lib/x86_64-linux-gnu', '/usr/lib/aarch64-linux-gnu'],
          ...['/opt/homebrew/Frameworks', '/usr/local/Frameworks', '/Library/Frameworks'],
        ];
  return folders.filter((folder) => folder !== '').flatMap(librariesIn);
}

function librariesIn(folder: string): string[] {
  try {
    return readdirSync(folder).flatMap((name) => {
      if (name === 'lsl.framework') return [join(folder, name, 'lsl')];
      return LIBRARY_NAME.test(name) ? [join(folder, name)] : [];
    });
  } catch {
    return [];
  }
}

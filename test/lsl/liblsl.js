// The real liblsl, called as another lab program would call it: with its own resolver, and none of our code.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);
const bundled = join(dirname(require.resolve('node-lsl/package.json')), 'prebuilt', 'liblsl64.so');

/** Set LIBLSL_PATH to a library file to test against another version. */
export const libraryPath = process.env.LIBLSL_PATH || bundled;
export const hasLiblsl = libraryPath !== bundled || (process.platform === 'linux' && process.arch === 'x64');

const PROTOTYPES = [
  'double lsl_local_clock()',
  'void *lsl_create_streaminfo(str, str, int, double, int, str)',
  'void *lsl_get_desc(void *)',
  'void *lsl_append_child(void *, str)',
  'void *lsl_append_child_value(void *, str, str)',
  'str lsl_get_name(void *)',
  'str lsl_get_xml(void *)',
  'void *lsl_create_outlet(void *, int, int)',
  'int lsl_wait_for_consumers(void *, double)',
  'int lsl_push_chunk_ft(void *, float *, ulong, double)',
  'int lsl_resolve_bypred(void *, uint32_t, str, int, double)',
  'void *lsl_create_inlet(void *, int, int, int)',
  'void lsl_destroy_inlet(void *)',
  'void *lsl_get_fullinfo(void *, double, int *)',
  'void lsl_open_stream(void *, double, int *)',
  'double lsl_time_correction(void *, double, int *)',
  'ulong lsl_pull_chunk_f(void *, float *, double *, ulong, ulong, double, int *)',
  'double lsl_pull_sample_f(void *, float *, int, double, int *)',
];

/** Its functions, without `lsl_`. With no configuration it would multicast, so one must be in the working directory. */
export function loadLiblsl() {
  if (!existsSync('lsl_api.cfg') || process.env.LSLAPICFG)
    throw new Error('liblsl needs lsl_api.cfg in the working directory, and LSLAPICFG unset.');
  const library = require('koffi').load(libraryPath);
  return Object.fromEntries(PROTOTYPES.map((text) => [/lsl_(\w+)/.exec(text)[1], library.func(text)]));
}

/** Waits for at least `least` streams that fit an XPath predicate. */
export function resolve(lsl, predicate, least = 1, timeout = 120) {
  const found = new BigUint64Array(64);
  return [...found.subarray(0, lsl.resolve_bypred(found, found.length, predicate, least, timeout))];
}

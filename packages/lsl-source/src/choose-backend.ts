import { BsmError } from '@bsm/core';
import type { Backend } from './backend';
import { builtinBackend } from './builtin';
import { liblslBackend } from './liblsl';
import { type Library, loadLibrary } from './liblsl/library';
import { whyDisobedient } from './liblsl/obedience';
import { findConfigFile } from './network/config-file';
import { type NetworkSettings, networkSettings, type Scope } from './network/settings';

export interface LslOptions {
  /** How far discovery reaches. By default what `lsl_api.cfg` says, and otherwise `site`. */
  readonly scope?: Scope;
  /** By default what `BSM_LSL_BACKEND` says, and otherwise `auto`: liblsl if it can be used. */
  readonly backend?: 'auto' | 'builtin' | 'liblsl';
}

export interface BackendChoice {
  readonly name: 'builtin' | 'liblsl';
  readonly scope: Scope;
  /** For people: the library's version and path, or why it is not in use. */
  readonly detail: string;
}

/**
 * Says which back end inlets and outlets use with these options, and why. Opens no socket.
 *
 * @example
 * const { name, detail } = chooseBackend({ scope: 'machine' });
 */
export function chooseBackend(options: LslOptions = {}): BackendChoice {
  const { library, settings } = select(options);
  if (typeof library === 'string') return { name: 'builtin', scope: settings.scope, detail: library };
  const version = `${Math.floor(library.version / 100)}.${library.version % 100}`;
  return { name: 'liblsl', scope: settings.scope, detail: `version ${version}, ${library.path}` };
}

export function openBackend(options: LslOptions): Backend {
  const { library, settings } = select(options);
  return typeof library === 'string' ? builtinBackend(settings) : liblslBackend(library, settings);
}

/** `library` is the one to use, or a clause that says why none is. */
function select(options: LslOptions): { library: Library | string; settings: NetworkSettings } {
  const wanted = options.backend ?? (process.env.BSM_LSL_BACKEND || 'auto');
  if (!['auto', 'builtin', 'liblsl'].includes(wanted)) {
    const setting = options.backend === undefined ? 'BSM_LSL_BACKEND' : 'backend';
    throw new BsmError('invalid-option', `${setting} must be auto, builtin or liblsl, not "${wanted}".`);
  }
  const settings = networkSettings(findConfigFile(), options.scope);
  if (wanted === 'builtin') return { library: 'as asked', settings };
  const loaded = loadLibrary();
  const library = typeof loaded === 'string' ? loaded : (whyDisobedient(loaded.config, settings) ?? loaded);
  if (typeof library !== 'string' || wanted === 'auto') return { library, settings };
  const remedy =
    typeof loaded === 'string'
      ? 'install it and set LIBLSL_PATH to the library'
      : 'put a fitting lsl_api.cfg in the working directory';
  throw new BsmError(
    'backend-unavailable',
    `The liblsl back end cannot be used, as ${library}; ${remedy}, or use the built-in back end.`,
  );
}

import type { Backend } from './backend';
import { builtinBackend } from './builtin';
import { findConfigFile } from './config-file';
import { networkSettings, type Scope } from './settings';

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

export function chooseBackend(options: LslOptions = {}): BackendChoice {
  return { name: 'builtin', scope: openBackend(options).scope, detail: 'liblsl was not looked for' };
}

export function openBackend(options: LslOptions): Backend {
  return builtinBackend(networkSettings(findConfigFile(), options.scope));
}

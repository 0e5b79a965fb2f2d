import { BsmError } from '@bsm/core';
import type { Backend } from '../backend';
import { LOOPBACK, type NetworkSettings } from '../settings';
import { describe, feed } from './inlet';
import { publish } from './outlet';
import { search } from './search';

/** LSL protocol 1.10 over IPv4, with no native code. */
export function builtinBackend(settings: NetworkSettings): Backend {
  if (settings.ipv6Only) {
    throw new BsmError(
      'backend-unavailable',
      'lsl_api.cfg forces IPv6, which the built-in LSL back end does not speak; set IPv6 = allow, or install liblsl.',
    );
  }
  return {
    scope: settings.scope,
    settlingMs: settings.bindAddress === LOOPBACK ? 300 : 600,
    search: () => search(settings),
    describe,
    feed: (found) => feed(found, settings),
    publish: (stream, options) => publish(stream, settings, options),
  };
}

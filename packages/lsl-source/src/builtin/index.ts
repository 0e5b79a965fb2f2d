import type { Backend } from '../backend';
import type { NetworkSettings } from '../network/settings';
import { feed } from './inlet';
import { publish } from './outlet';

/** LSL protocol 1.10, with no native code. */
export function builtinBackend(settings: NetworkSettings): Backend {
  return {
    settings,
    feed: (found) => feed(found, settings),
    publish: (stream, options) => publish(stream, settings, options),
  };
}

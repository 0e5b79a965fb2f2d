import type { Backend } from '../backend';
import type { NetworkSettings } from '../network/settings';
import { feed } from './inlet';
import type { Library } from './library';
import { publish } from './outlet';

/** The lab's own library. `settings` are those of its configuration file. */
export function liblslBackend(library: Library, settings: NetworkSettings): Backend {
  return {
    settings,
    feed: (found) => feed(library, found),
    publish: (stream) => Promise.resolve(publish(library, stream)),
  };
}

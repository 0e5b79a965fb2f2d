import { isDeepStrictEqual } from 'node:util';
import type { ConfigFile } from '../network/config-file';
import { LOOPBACK, type NetworkSettings, networkSettings, SettingsReader } from '../network/settings';

/** A blank line, a comment, a section or a pair, in the one form that every version of liblsl reads alike. */
const PLAIN_LINE = /^(\s*|;.*|\[\w+\][ \t]*|\w+[ \t]*=[ \t]*[^\s;#][^;#]*)$/;

/**
 * Why a liblsl that read `config` would not keep to `wanted`, as a clause; `undefined` if it would.
 * It has no other means of being told, and it answers any fault in the file by multicasting.
 */
export function whyDisobedient(config: ConfigFile | undefined, wanted: NetworkSettings): string | undefined {
  if (config && !isPlain(config)) return `liblsl may not be able to read ${config.path}`;
  const source = config ? `${config.path} does not hold` : 'no lsl_api.cfg that it reads holds';
  if (!isDeepStrictEqual(networkSettings(config), wanted)) {
    return `${source} liblsl to the wanted settings (${wanted.scope} scope)`;
  }
  // Old versions count an IPv6 multicast group as part of the machine.
  if (wanted.bindAddress === LOOPBACK && config?.values.get('ports.IPv6') !== 'disable') {
    return `${source} liblsl to machine scope without IPv6 = disable`;
  }
  return undefined;
}

function isPlain(config: ConfigFile): boolean {
  const lines = config.text.split(/\r?\n/);
  const sections = lines.filter((line) => line.startsWith('[')).map((line) => line.trim());
  const pairs = lines.filter((line) => /^\w/.test(line));
  try {
    networkSettings(config);
    new SettingsReader(config).integer('log.level', -3, 9);
  } catch {
    return false;
  }
  return (
    !config.text.includes('\uFEFF') &&
    lines.every((line) => PLAIN_LINE.test(line)) &&
    new Set(sections).size === sections.length &&
    config.values.size === pairs.length
  );
}

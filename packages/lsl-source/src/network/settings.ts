import { isIPv4, isIPv6 } from 'node:net';
import { BsmError } from '@bsm/core';
import type { ConfigFile } from './config-file';

/** From the narrowest to the widest. */
export const SCOPES = ['machine', 'link', 'site', 'organization', 'global'] as const;

/** How far discovery reaches. With `machine`, no packet leaves this host. */
export type Scope = (typeof SCOPES)[number];

export const LOOPBACK = '127.0.0.1';
export const ANY_ADDRESS = '0.0.0.0';

/** Each scope adds its addresses to those of the narrower ones. */
const REACH: Record<Scope, { key: string; addresses: string[]; timeToLive: number }> = {
  machine: { key: 'MachineAddresses', addresses: [LOOPBACK], timeToLive: 0 },
  link: { key: 'LinkAddresses', addresses: ['255.255.255.255', '224.0.0.1', '224.0.0.183'], timeToLive: 1 },
  site: { key: 'SiteAddresses', addresses: ['239.255.172.215'], timeToLive: 24 },
  organization: { key: 'OrganizationAddresses', addresses: [], timeToLive: 32 },
  global: { key: 'GlobalAddresses', addresses: [], timeToLive: 255 },
};

export interface NetworkSettings {
  readonly scope: Scope;
  readonly sessionId: string;
  /** Where every socket binds. */
  readonly bindAddress: string;
  /** The port that all outlets share. */
  readonly discoveryPort: number;
  /** The ports from which each outlet takes its own. */
  readonly ports: readonly number[];
  readonly allowRandomPorts: boolean;
  /** Queried on the discovery port: unicast, broadcast and multicast addresses. */
  readonly addresses: readonly string[];
  /** Hosts that are queried on every port. */
  readonly peers: readonly string[];
  /** The addresses of the interfaces to multicast on; empty for all of them. */
  readonly interfaces: readonly string[];
  readonly timeToLive: number;
}

export function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || (isIPv4(host) && host.startsWith('127.'));
}

/** What the file says, in the chosen scope if there is one. Choosing `machine` overrules its every address. */
export function networkSettings(file: ConfigFile | undefined, chosenScope?: Scope): NetworkSettings {
  if (chosenScope !== undefined && !SCOPES.includes(chosenScope)) {
    throw new BsmError('invalid-option', `scope must be one of ${SCOPES.join(', ')}, not "${chosenScope}".`);
  }
  const read = new SettingsReader(file);
  const scope = chosenScope ?? read.choice('multicast.ResolveScope', SCOPES) ?? 'site';
  const reached = SCOPES.slice(0, SCOPES.indexOf(scope) + 1).map((name) => REACH[name]);
  const override = read.addresses('multicast.AddressesOverride') ?? [];
  const usual = reached.flatMap(({ key, addresses }) => read.addresses(`multicast.${key}`) ?? addresses);
  const addresses = override.length > 0 ? override : usual;
  const peers = (read.list('lab.KnownPeers') ?? []).filter((peer) => !isLoopback(peer) && !isIPv6(peer));
  const confined =
    chosenScope === 'machine' || (scope === 'machine' && peers.length === 0 && addresses.every(isLoopback));
  const basePort = read.integer('ports.BasePort', 1, 65535) ?? 16572;
  const portCount = read.integer('ports.PortRange', 1, Math.min(1024, 65536 - basePort)) ?? 32;
  const timeToLive = read.integer('multicast.TTLOverride', -1, 255) ?? -1;
  // Discovery needs IPv4, so `force` is refused.
  read.choice('ports.IPv6', ['disable', 'disabled', 'allow', 'allowed']);
  const randomPorts = read.choice('ports.AllowRandomPorts', ['1', 'true', '0', 'false']) ?? 'true';
  return {
    scope,
    sessionId: file?.values.get('lab.SessionID') ?? 'default',
    bindAddress: confined ? LOOPBACK : ANY_ADDRESS,
    discoveryPort: read.integer('ports.MulticastPort', 1, 65535) ?? 16571,
    ports: Array.from({ length: portCount }, (_, index) => basePort + index).filter((port) => port < 65536),
    allowRandomPorts: ['1', 'true'].includes(randomPorts),
    addresses: confined ? [LOOPBACK] : addresses,
    // A unicast query to the shared port reaches only one outlet, so this host is always scanned.
    peers: confined ? [LOOPBACK] : [LOOPBACK, ...peers],
    interfaces: read.addresses('multicast.Interfaces') ?? [],
    timeToLive: timeToLive >= 0 ? timeToLive : REACH[scope].timeToLive,
  };
}

/** Each method gives `undefined` for a key that is absent, and throws for one that is wrong. */
export class SettingsReader {
  constructor(private readonly file: ConfigFile | undefined) {}

  choice<Choice extends string>(key: string, choices: readonly Choice[]): Choice | undefined {
    const value = this.file?.values.get(key);
    if (value === undefined) return undefined;
    return choices.find((choice) => choice === value) ?? this.refuse(key, `one of ${choices.join(', ')}`);
  }

  integer(key: string, least: number, most: number): number | undefined {
    const value = this.file?.values.get(key);
    if (value === undefined) return undefined;
    const valid = /^-?\d+$/.test(value) && Number(value) >= least && Number(value) <= most;
    return valid ? Number(value) : this.refuse(key, `a whole number from ${least} to ${most}`);
  }

  list(key: string): string[] | undefined {
    const value = this.file?.values.get(key);
    if (value === undefined) return undefined;
    if (!value.startsWith('{') || !value.endsWith('}')) this.refuse(key, 'a list in braces, such as {a, b}');
    const items = value.slice(1, -1).split(',');
    return items.map((item) => item.trim()).filter((item) => item !== '');
  }

  /** The IPv4 addresses of a list. */
  addresses(key: string): string[] | undefined {
    const items = this.list(key);
    if (items?.some((item) => !isIPv4(item) && !isIPv6(item))) this.refuse(key, 'a list of IP addresses');
    return items?.filter((item) => isIPv4(item));
  }

  private refuse(key: string, expected: string): never {
    throw new BsmError(
      'invalid-option',
      `${key} in ${this.file?.path} must be ${expected}, not "${this.file?.values.get(key)}".`,
    );
  }
}

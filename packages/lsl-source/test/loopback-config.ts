import { randomInt, randomUUID } from 'node:crypto';

/** Holds old and new versions of liblsl to 127.0.0.1, on ports and in a session that nobody else uses. */
export function loopbackConfig(basePort = randomInt(20_000, 30_000), session = randomUUID()) {
  return `[ports]
IPv6 = disable
MulticastPort = ${basePort - 1}
BasePort = ${basePort}
[multicast]
ResolveScope = machine
ListenAddress = 127.0.0.1
Interfaces = {127.0.0.1}
MachineAddresses = {127.0.0.1}
LinkAddresses = {}
SiteAddresses = {}
OrganizationAddresses = {}
GlobalAddresses = {}
[lab]
KnownPeers = {127.0.0.1}
SessionID = ${session}
`;
}

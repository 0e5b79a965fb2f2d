import { describe, expect, it } from 'vitest';
import { whyDisobedient } from '../src/liblsl/obedience';
import { parseConfigFile } from '../src/network/config-file';
import { networkSettings } from '../src/network/settings';
import { loopbackConfig } from './loopback-config';

const file = (text) => parseConfigFile('lsl_api.cfg', text);
const CONFINED = { bindAddress: '127.0.0.1', addresses: ['127.0.0.1'], peers: ['127.0.0.1'] };

describe('lsl_api.cfg', () => {
  it('is not needed: the defaults are those of liblsl', () => {
    const settings = networkSettings(undefined);
    expect(settings).toMatchObject({
      scope: 'site',
      sessionId: 'default',
      discoveryPort: 16571,
      timeToLive: 24,
    });
    expect(settings.addresses).toEqual([
      '127.0.0.1',
      '255.255.255.255',
      '224.0.0.1',
      '224.0.0.183',
      '239.255.172.215',
    ]);
    expect([settings.ports[0], settings.ports.at(-1)]).toEqual([16572, 16603]);
  });

  it('is read as editors save it', () => {
    const text = `\uFEFF; ours\r\n[lab]\r\n  KnownPeers = { amp-pc , 192.0.2.7 } ; both\r\nSessionID=room2\r\n\r\n[multicast]\r\nResolveScope = link\r\nLinkAddresses = {224.0.0.183, FF02::1}\r\nInterfaces = {192.0.2.1}\r\nTTLOverride = 3\r\n[ports]\r\nBasePort = 3000\r\nPortRange = 2\r\nAllowRandomPorts = 0`;
    expect(networkSettings(file(text))).toEqual({
      ...{ scope: 'link', sessionId: 'room2', bindAddress: '0.0.0.0', discoveryPort: 16571, timeToLive: 3 },
      ...{ ports: [3000, 3001], allowRandomPorts: false, interfaces: ['192.0.2.1'] },
      ...{ addresses: ['127.0.0.1', '224.0.0.183'], peers: ['127.0.0.1', 'amp-pc', '192.0.2.7'] },
    });
  });

  it('cannot widen a chosen machine scope', () => {
    const wide =
      '[multicast]\nResolveScope = global\nAddressesOverride = {239.1.1.1}\n[lab]\nKnownPeers = {amp-pc}';
    expect(networkSettings(file(wide), 'machine')).toMatchObject(CONFINED);
    expect(networkSettings(file(wide)).addresses).toEqual(['239.1.1.1']);
  });

  it('can replace multicast by known peers', () => {
    expect(networkSettings(file('[multicast]\nResolveScope = machine'))).toMatchObject(CONFINED);
    const settings = networkSettings(
      file('[multicast]\nResolveScope = machine\n[lab]\nKnownPeers = {amp-pc}'),
    );
    expect(settings).toMatchObject({
      bindAddress: '0.0.0.0',
      addresses: ['127.0.0.1'],
      peers: ['127.0.0.1', 'amp-pc'],
    });
  });

  it.each([
    ['[multicast]\nResolveScope = Machine', /ResolveScope in lsl_api.cfg must be one of machine/],
    ['[lab]\nKnownPeers = amp-pc', /a list in braces/],
    ['[ports]\nBasePort = 70000', /from 1 to 65535/],
    ['[ports]\nIPv6 = force', /IPv6 in lsl_api.cfg must be one of disable/],
    ['[lab]\nKnownPeers', /Line 2 of lsl_api.cfg/],
  ])('is refused, and never passed over, when it reads %j', (text, message) => {
    expect(() => networkSettings(file(text))).toThrow(message);
  });
});

describe('liblsl in machine scope', () => {
  const confining = loopbackConfig(20_000, 'lab');
  const objection = (text) => whyDisobedient(file(text), networkSettings(file(text), 'machine'));

  it('is allowed with a file that confines it', () => {
    expect(objection(confining)).toBeUndefined();
    expect(objection(`; note\r\n${confining.replaceAll('\n', '\r\n')}`)).toBeUndefined();
  });

  it('is not allowed with no file, though it is in its own default scope', () => {
    expect(whyDisobedient(undefined, networkSettings(undefined, 'machine'))).toMatch(/^no lsl_api.cfg/);
    expect(whyDisobedient(undefined, networkSettings(undefined))).toBeUndefined();
  });

  it.each([
    ['a wider scope', confining.replace('= machine', '= link')],
    ['IPv6', confining.replace('disable', 'allow')],
    ['a remote peer', confining.replace('KnownPeers = {127.0.0.1}', 'KnownPeers = {amp-pc}')],
    [
      'a group among the machine addresses',
      confining.replace('Addresses = {127.0.0.1}', 'Addresses = {224.0.0.1}'),
    ],
    ['an override', confining.replace('[lab]', 'AddressesOverride = {239.1.1.1}\n[lab]')],
    ['a comment after a value', confining.replace('= machine', '= machine ; only')],
    ['a comment of another kind', `# ours\n${confining}`],
    ['a byte-order mark', `\uFEFF${confining}`],
    ['a repeated key', `${confining}SessionID = lab\n`],
    ['a repeated section', `${confining}[ports]\n`],
    ['an empty value', `${confining}Other =\n`],
    ['a log level out of range', `${confining}[log]\nlevel = 12\n`],
  ])('is not allowed with %s', (_, text) => expect(objection(text)).toMatch(/lsl_api.cfg/));
});

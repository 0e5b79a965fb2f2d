// Every scope wider than the machine is tried only here, inside network namespaces that reach nothing else:
//
//   left 10.1.0.2 --- 10.1.0.1 middle 10.2.0.1 --- 10.2.0.2 right
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { hasLiblsl } from './liblsl.js';
import { expectRamp, startPeer } from './peers';

/** The outer hosts' monotonic clocks are this many seconds ahead of the middle one's. */
const AHEAD = 5000;
const OTHER_CLOCK = ['unshare', '--time', '--monotonic', `${AHEAD}`];
const probe = ['--map-root-user', '--net', ...OTHER_CLOCK, ...'ip link add name one type veth'.split(' ')];
const hasNamespaces = spawnSync('unshare', probe).status === 0;
if (!hasNamespaces) console.warn('Skipping the tests between hosts: they need user namespaces and iproute2.');

async function createHost(unshare, clock = []) {
  const [program, ...args] = [...unshare, 'sh', '-c', 'echo; read line'];
  const holder = spawn(program, args);
  onTestFinished(() => holder.kill('SIGKILL'));
  await once(holder.stdout, 'data');
  expect(readlinkSync(`/proc/${holder.pid}/ns/net`)).not.toBe(readlinkSync('/proc/self/ns/net'));
  const enter = ['nsenter', '--target', `${holder.pid}`, '--user', '--net', '--preserve-credentials'];
  const ip = (...lines) =>
    execFileSync(enter[0], [...enter.slice(1), 'ip', '-batch', '-'], { input: lines.join('\n') });
  ip('link set lo up');

  function start(kind, args, config) {
    const cwd = mkdtempSync(join(tmpdir(), 'bsm-host-'));
    onTestFinished(() => rmSync(cwd, { recursive: true }));
    writeFileSync(join(cwd, 'lsl_api.cfg'), config);
    return startPeer(kind, args, { prefix: [...enter, ...clock], cwd });
  }
  return { pid: holder.pid, enter, ip, start };
}

/** The middle host has no default route, so it reaches the others only by sending on each interface. */
async function createNetwork() {
  const middle = await createHost(['unshare', '--map-root-user', '--net']);
  const attach = async (subnet) => {
    const host = await createHost([...middle.enter, 'unshare', '--net'], OTHER_CLOCK);
    middle.ip(
      `link add name lab${subnet} type veth peer name eth0 netns ${host.pid}`,
      `address add 10.${subnet}.0.1/24 dev lab${subnet}`,
      `link set lab${subnet} up`,
    );
    host.ip(
      `address add 10.${subnet}.0.2/24 dev eth0`,
      'link set eth0 up',
      `route add default via 10.${subnet}.0.1`,
    );
    return host;
  };
  return { middle, left: await attach(1), right: await attach(2) };
}

const DEFAULTS = '';
const WAYS = {
  'the default settings': DEFAULTS,
  'multicast alone': '[multicast]\nAddressesOverride = {239.255.172.215}\n',
  'broadcast alone': '[multicast]\nAddressesOverride = {255.255.255.255}\n',
  'known peers alone': `[ports]\nIPv6 = disable\n[multicast]\nResolveScope = machine\nMachineAddresses = {127.0.0.1}
[lab]\nKnownPeers = {10.1.0.1, 10.1.0.2, 10.2.0.1, 10.2.0.2}\n`,
};

describe.skipIf(!hasLiblsl || !hasNamespaces)('between hosts, with liblsl at the other end', () => {
  test.for(Object.keys(WAYS))('streams go both ways on two interfaces, found by %s', async (way) => {
    const { middle, left, right } = await createNetwork();
    const exchange = async (host, name) => {
      const theirs = host.start('native', ['send', `from ${name}`], DEFAULTS);
      const ours = middle.start('builtin', ['send', `to ${name}`], DEFAULTS);
      await Promise.all([theirs.next(), ours.next()]);
      const weReceive = middle.start('builtin', ['receive', `from ${name}`], WAYS[way]);
      const theyReceive = host.start('native', ['receive', `to ${name}`], WAYS[way]);

      const received = await expectRamp(weReceive);
      expect(received.time).toBeCloseTo((await theirs.next()).lastTime - AHEAD, 1);
      expect((await theyReceive.next()).correction).toBeCloseTo(AHEAD, 1);
      expect((await expectRamp(theyReceive)).time).toBe((await ours.next()).lastTime);
    };
    await Promise.all([exchange(left, 'left'), exchange(right, 'right')]);
  });

  test('machine scope neither finds nor is found, and Interfaces confines a search', async () => {
    const { middle, left, right } = await createNetwork();
    const senders = [
      left.start('native', ['send', 'Left'], DEFAULTS),
      right.start('native', ['send', 'Right'], DEFAULTS),
      middle.start('builtin', ['send', 'Open'], DEFAULTS),
      middle.start('builtin', ['send', 'Confined', 'machine'], DEFAULTS),
    ];
    for (const sender of senders) await sender.next();
    const listings = [
      middle.start('builtin', ['list', 'machine'], WAYS['known peers alone']),
      middle.start('builtin', ['list'], '[multicast]\nInterfaces = {10.2.0.1}\n'),
      left.start('native', ['list', "type='EEG'", 3, 4], '[lab]\nKnownPeers = {10.1.0.1}\n'),
    ];
    expect(await Promise.all(listings.map(async (listing) => (await listing.next()).names))).toEqual([
      ['Confined', 'Open'],
      ['Confined', 'Open', 'Right'],
      ['Left', 'Open'],
    ]);
  });
});

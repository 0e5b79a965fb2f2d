import { describe, expect, test } from 'vitest';
import { privateLab } from '../../packages/lsl-source/test/lab';
import { hasLiblsl } from './liblsl.js';
import { expectRamp, startPeer } from './peers';

privateLab();

describe.skipIf(!hasLiblsl)('a program on liblsl, on this host', () => {
  test('is read with its labels, and with the timestamps that it left to be deduced', async () => {
    const sender = startPeer('native', ['send', 'Theirs']);
    const last = await expectRamp(startPeer('builtin', ['receive', 'Theirs']));
    await sender.next();
    expect(last).toMatchObject({
      channels: ['Cz', 'Pz'],
      time: expect.closeTo((await sender.next()).lastTime, 5),
    });
  });

  test('finds our outlets by its own predicates, and reads their description, clock and samples', async () => {
    const senders = ['A', 'B', 'C'].map((name) => startPeer('builtin', ['send', name, 'machine']));
    for (const sender of senders) await sender.next();
    const predicate = "type='EEG' and count(desc/channels/channel)=2 and not(starts-with(name,'B'))";
    expect(await startPeer('native', ['list', predicate, 2]).next()).toEqual({ names: ['A', 'C'] });

    const receiver = startPeer('native', ['receive', 'B']);
    const { xml, correction } = await receiver.next();
    expect(xml).toMatch(/<label>Cz<\/label>.*<label>Pz<\/label>/s);
    expect(correction).toBeCloseTo(0, 1);
    expect((await expectRamp(receiver)).time).toBe((await senders[1].next()).lastTime);
  });
});

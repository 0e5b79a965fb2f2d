import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { concatChunks } from '@bsm/core';
import {
  chooseBackend,
  createMarkerOutlet,
  createSignalOutlet,
  findStreams,
  lslMarkers,
  lslRaw,
  lslSignal,
} from '@bsm/lsl-source';
import { firstValueFrom } from 'rxjs';
import { describe, expect, test } from 'vitest';
import { openBackend } from '../../packages/lsl-source/src/choose-backend';
import { chooseStream } from '../../packages/lsl-source/src/discovery/choose-stream';
import { CAP, privateLab, ramp, uniqueStream, watch } from '../../packages/lsl-source/test/lab';
import { inPieces } from '../support/signals';
import { hasLiblsl, libraryPath } from './liblsl.js';

privateLab();
process.env.LIBLSL_PATH = libraryPath;

const backends = hasLiblsl ? ['builtin', 'liblsl'] : ['builtin'];
const pairings = backends.flatMap((from) => backends.map((to) => ({ from, to })));

/** Two samples of three channels, at the edges of what each format holds. */
const EXTREMES = {
  float32: Float64Array.of(0, -1.5, 2 ** 127, 2 ** -149, NaN, -Infinity),
  double64: Float64Array.of(Math.PI, -0, Number.MAX_VALUE, Number.MIN_VALUE, NaN, Infinity),
  int8: Float64Array.of(0, 1, -1, 127, -128, 64),
  int16: Float64Array.of(0, 1, -1, 32767, -32768, 258),
  int32: Float64Array.of(0, 1, -1, 2 ** 31 - 1, -(2 ** 31), 0x01020304),
  int64: BigInt64Array.of(0n, 1n, -1n, 2n ** 63n - 1n, -(2n ** 63n), 2n ** 53n + 1n),
  string: ['', ' 7 ', 'µV € 🧠', 'a\0b', 'x'.repeat(256), 'y'.repeat(70_000)],
};

/** Makes an inlet pass for a big-endian machine, so that the outlet converts. Keeps the start of the reply. */
async function bigEndianRelay(found, onTestFinished) {
  const relay = { reply: '' };
  const server = createServer((inlet) => {
    const outlet = connect(found.dataPort, '127.0.0.1');
    for (const [one, other] of [
      [inlet, outlet],
      [outlet, inlet],
    ])
      one.on('error', () => undefined).on('close', () => other.end());
    let request = '';
    inlet.on('data', (bytes) => {
      request += bytes;
      if (!request.endsWith('\r\n\r\n')) return;
      outlet.write(
        request.replace('Order: 1234', 'Order: 4321').replace(/Performance: .*/, 'Performance: 0'),
      );
    });
    outlet.once('data', (bytes) => (relay.reply = bytes.toString('latin1'))).pipe(inlet);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  const dataPort = server.address().port;
  relay.found = { ...found, dataPort, xml: found.xml.replace(/(?<=<v4data_port>)\d+/, dataPort) };
  return relay;
}

test.skipIf(!hasLiblsl)('liblsl is chosen when it is found, and either back end can be forced', () => {
  expect(chooseBackend({ scope: 'machine' })).toMatchObject({
    name: 'liblsl',
    detail: expect.stringContaining(libraryPath),
  });
  expect(chooseBackend({ scope: 'machine', backend: 'builtin' }).name).toBe('builtin');
});

describe.concurrent.each(pairings)('from $from to $to', ({ from, to }) => {
  async function open(create, stream, options, onTestFinished) {
    const outlet = await create({ ...stream, backend: from, type: 'Test', ...options });
    onTestFinished(() => outlet.close());
    return outlet;
  }

  async function connected(inlet, outlet) {
    await Promise.all([outlet.waitForConsumer(), inlet.until(() => inlet.states.at(-1) === 'connected')]);
  }

  const cases = Object.keys(EXTREMES).flatMap((format) =>
    ['little', 'big'].map((order) => ({ format, order })),
  );
  test.for(cases)('$format arrives exactly, $order-endian', async ({ format, order }, { onTestFinished }) => {
    const { name, scope } = uniqueStream();
    const labels = ['a', 'b', 'c'];
    const declared = { name, type: 'Test', sourceId: name, format, rate: 0, channelCount: 3 };
    const described = { channels: labels, units: labels, channelTypes: labels };
    const publisher = await openBackend({ scope, backend: from }).publish({ ...declared, ...described }, {});
    onTestFinished(() => publisher.close());
    const receiver = openBackend({ scope, backend: to });
    const found = await firstValueFrom(
      chooseStream(receiver.settings, { accepts: () => true }, { name }, 120),
    );
    const relay = order === 'big' ? await bigEndianRelay(found, onTestFinished) : { found };
    const feed = watch(() => receiver.feed(relay.found), {});
    onTestFinished(() => feed.subscription.unsubscribe());

    await feed.until(() => feed.items.some(({ kind }) => kind === 'open'));
    await expect.poll(() => publisher.hasConsumer(), { timeout: 120_000 }).toBe(true);
    publisher.push({ values: EXTREMES[format], timestamps: Float64Array.of(10.25, 11.5) });
    const received = (field) => feed.items.flatMap((event) => [...(event[field] ?? [])]);
    await feed.until(() => received('timestamps').length === 2);
    expect([received('values'), received('timestamps')]).toEqual([[...EXTREMES[format]], [10.25, 11.5]]);
    if (order === 'big') expect(relay.reply).toContain('Byte-Order: 4321');
  });

  test('a signal keeps its description and every sample, in chunks of 1, 1,000 or uneven', async ({
    onTestFinished,
  }) => {
    const stream = { ...uniqueStream(to), recover: false };
    const info = { rate: 499.5, channels: ['<Cz> & "Pz"', 'Ö'], units: ['µV', 'V'], types: ['EEG', 'EOG'] };
    const outlet = await open(createSignalOutlet, stream, { info, sourceId: "it's" }, onTestFinished);
    const inlet = watch(lslSignal, stream);
    await connected(inlet, outlet);
    expect(await findStreams({ ...stream, timeout: 1 })).toMatchObject([
      { sourceId: "it's", channels: info.channels },
    ]);
    const sent = ramp(info, 100, 5000);
    for (const piece of inPieces(sent, [1, 1000, 7, 1, 333])) outlet.push(piece);
    await inlet.until(
      () => inlet.items.reduce((count, { timestamps }) => count + timestamps.length, 0) === 5000,
    );
    await Promise.all([outlet.close(), inlet.finished()]);

    const { timestamps, ...rest } = concatChunks(inlet.items);
    expect(rest).toEqual({ info, samples: sent.samples });
    expect([timestamps[0], timestamps[4999]]).toEqual([
      expect.closeTo(100, 1),
      expect.closeTo(sent.timestamps[4999], 1),
    ]);
    expect([inlet.states, inlet.notices]).toEqual([['searching', 'connected', 'lost'], []]);
  });

  test('markers sent just before the outlet closes reach each of two inlets', async ({ onTestFinished }) => {
    const stream = { ...uniqueStream(to), recover: false };
    const outlet = await open(createMarkerOutlet, stream, { format: 'int32' }, onTestFinished);
    const inlets = [watch(lslMarkers, stream), watch(lslRaw, stream)];
    for (const inlet of inlets) await connected(inlet, outlet);
    // liblsl cannot be asked how many consumers it has, so markers are sent until both have had one.
    const hasSamples = () => inlets[0].items.length > 0 && inlets[1].items.some(({ values }) => values);
    await expect
      .poll(() => (outlet.push({ time: 1, value: 0 }), hasSamples()), { timeout: 120_000 })
      .toBe(true);
    for (const value of [33025, -1, 7]) outlet.push({ time: 2, value });
    await Promise.all([outlet.close(), ...inlets.map((inlet) => inlet.finished())]);
    expect(inlets[0].items.map(({ value }) => value).filter(Boolean)).toEqual([33025, -1, 7]);
    expect(inlets[1].items.flatMap(({ values = [] }) => [...values]).filter(Boolean)).toEqual([33025, -1, 7]);
  });

  test('a sender that restarts is reported, then followed across the gap', async ({ onTestFinished }) => {
    const stream = uniqueStream(to);
    const inlet = watch(lslSignal, stream);
    onTestFinished(() => inlet.subscription.unsubscribe());
    for (const life of [0, 1]) {
      const outlet = await open(createSignalOutlet, stream, { info: CAP }, onTestFinished);
      await connected(inlet, outlet);
      outlet.push(ramp(CAP, 10 + 5 * life, 1, life));
      await inlet.until(() => inlet.items.length > life);
      await Promise.all([outlet.close(), inlet.until(() => inlet.states.at(-1) === 'lost')]);
    }
    expect(inlet.states).toEqual(['searching', 'connected', 'lost', 'connected', 'lost']);
    expect([...concatChunks(inlet.items).samples]).toEqual([0, 1, 2, 3]);
    expect(inlet.notices.map(({ code }) => code)).toEqual(['gap']);
  });
});

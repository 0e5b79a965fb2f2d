import { concatChunks, isBreak } from '@bsm/core';
import { firstValueFrom, lastValueFrom, merge, toArray } from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import {
  createMarkerOutlet,
  createSignalOutlet,
  findStreams,
  lslClock,
  lslMarkers,
  lslRaw,
  lslSignal,
} from '../src';
import { fakeSender } from './fake-sender';
import { CAP, privateLab, ramp, uniqueStream, watch } from './lab';

const lab = privateLab();
const once = () => ({ ...uniqueStream(), recover: false });
const failure = (observable) => lastValueFrom(observable).then(expect.unreachable, (error) => error);
const times = (start, count) => [...ramp(CAP, start, count).timestamps];
const codes = (inlet) => inlet.notices.map(({ code }) => code);

async function amplifier(options) {
  const outlet = await createSignalOutlet({ type: 'EEG', info: CAP, ...options });
  onTestFinished(() => outlet.close());
  return outlet;
}

/** Plays one batch from a fake sender into an inlet, to the end. */
async function play(inlet, options, declared, behaviour, script) {
  const stream = { ...once(), ...options };
  const sender = await fakeSender(lab, { name: stream.name, ...declared }, behaviour);
  const watched = watch(inlet, stream);
  await script(sender, watched);
  await sender.hangUp();
  await watched.finished();
  return watched;
}

describe('choosing a stream', () => {
  it('says in one sentence that none appeared, and what there is instead', async () => {
    const stream = { ...uniqueStream(), timeout: 0.1 };
    expect(await failure(lslSignal(stream))).toMatchObject({
      code: 'stream-not-found',
      message: `No LSL signal stream named "${stream.name}" appeared within 0.1 s in machine scope; start its sender, and if that is on another host, check the scope and the firewall.`,
    });
    await amplifier({ ...stream, name: 'Other' });
    const { message } = await failure(
      lslMarkers({ ...stream, name: undefined, type: ['A', 'B'], timeout: 1 }),
    );
    expect(message).toMatch(
      /^No LSL marker stream of type "A" or "B" .* among "Other" \(EEG, 2 channels at 250 Hz/,
    );
  });

  it('finds all of several streams on one host, and lists them when the choice is ambiguous', async () => {
    const names = ['A', 'B', 'C', 'D', 'E', 'F'];
    const options = { ...uniqueStream(), name: undefined, type: 'eeg' };
    await Promise.all(
      names.map((name) => amplifier({ ...options, type: 'EEG', name, sourceId: `id-${name}` })),
    );
    expect((await findStreams({ ...options, timeout: 0.5 })).map(({ name }) => name)).toEqual(names);
    const error = await failure(lslSignal(options));
    expect(error.code).toBe('ambiguous');
    for (const name of names) expect(error.message).toContain(`"${name}" (EEG`);

    for (const narrower of [
      { name: 'C' },
      { sourceId: 'id-C' },
      { nameOrType: 'c' },
      { nameOrType: 'id-C' },
      { where: ({ name }) => name === 'C' },
    ]) {
      expect((await firstValueFrom(lslRaw({ ...options, ...narrower }))).stream.name).toBe('C');
    }
  });

  it('waits for a sender that starts later, and tells a signal from markers of the same name', async () => {
    const stream = once();
    const [signal, markers] = [watch(lslSignal, stream), watch(lslMarkers, stream)];
    const outlets = [await amplifier(stream), await createMarkerOutlet({ ...stream, type: 'Markers' })];
    await Promise.all(outlets.map((outlet) => outlet.waitForConsumer()));
    outlets[0].push(ramp(CAP, 5, 3));
    outlets[1].push({ time: 5, value: 'go' });
    await Promise.all([...outlets.map((outlet) => outlet.close()), signal.finished(), markers.finished()]);
    expect(concatChunks(signal.items)).toEqual(ramp(CAP, 5, 3));
    expect(markers.items).toEqual([{ time: 5, value: 'go' }]);
  });

  it('names the port when a stream answers but cannot be opened', async () => {
    const stream = once();
    (await fakeSender(lab, stream)).refuseConnections();
    const { code, message } = await failure(lslSignal(stream));
    expect([code, message]).toEqual(['stream-lost', expect.stringMatching(/TCP port \d+ on 127.0.0.1/)]);
  });

  it.each([
    { timeout: -1 },
    { delay: NaN },
    { scope: 'world' },
    { backend: 'other' },
    { senderClock: 'gps' },
  ])('refuses the option %o', async (option) => {
    expect((await failure(lslSignal({ ...once(), ...option }))).code).toBe('invalid-option');
  });
});

describe('timing', () => {
  it('corrects the clock of a big-endian sender, within the uncertainty that it reports', async () => {
    const timings = [];
    const options = { onTiming: (timing) => timings.push(timing) };
    const { items } = await play(
      lslSignal,
      options,
      {},
      { clockAhead: 1000, littleEndian: false },
      (sender) => sender.send(times(1500, 3), [1.5, -2.5, 3]),
    );
    const { samples, timestamps } = concatChunks(items);
    expect([...samples]).toEqual([1.5, -2.5, 3]);
    expect(Math.abs(timestamps[0] - 500)).toBeLessThanOrEqual(timings[0].clockUncertainty + 1e-6);
    expect(timestamps[0]).toBeCloseTo(500, 0);
  });

  it('follows a clock that is set, with a notice, and reports the effective rate', async () => {
    const timings = [];
    const options = { onTiming: (timing) => timings.push(timing) };
    const stamps = Array.from({ length: 500 }, (_, index) => 100 + index / 249.9);
    const { items, notices } = await play(lslSignal, options, {}, {}, async (sender, inlet) => {
      await sender.send(stamps);
      await inlet.until(() => inlet.items.length > 0);
      sender.clock.ahead = 60;
      await inlet.until(() => codes(inlet).includes('clock-reset'));
      await sender.send([170]);
    });
    expect(notices[0].message).toMatch(/jumped by (59\.9|60\.0)/);
    expect(items.at(-1).timestamps[0]).toBeCloseTo(110, 0);
    expect(timings.at(-1).effectiveRate).toBeCloseTo(249.9, 2);
  });

  it('says so when a sender does not answer clock probes', async () => {
    const { items, notices } = await play(lslMarkers, {}, { rate: 0 }, { deaf: true }, (sender) =>
      sender.send([7]),
    );
    expect(items).toEqual([{ time: 7, value: 0 }]);
    expect(notices[0].message).toMatch(/does not answer clock probes/);
  });

  it('reports Unix timestamps, and converts them when told to', async () => {
    const send = (sender) => sender.send([Date.now() / 1000]);
    expect((await play(lslSignal, {}, {}, {}, send)).notices[0].message).toMatch(
      /Unix time, not on the LSL clock/,
    );
    const before = lslClock();
    const converted = await play(lslSignal, { senderClock: 'unix' }, {}, {}, send);
    expect(converted.notices).toEqual([]);
    expect(converted.items[0].timestamps[0]).toBeGreaterThan(before - 1);
    expect(converted.items[0].timestamps[0]).toBeLessThan(lslClock() + 1);
  });

  it('keeps a gap and a step back as breaks, with notices, and every sample with its time', async () => {
    const stamps = [...times(10, 300), ...times(11.4, 300), ...times(12, 10)];
    const inlet = await play(lslSignal, {}, {}, {}, (sender) => sender.send(stamps));
    const { samples, timestamps } = concatChunks(inlet.items);
    expect([...samples]).toEqual([...stamps.keys()]);
    const breaks = [...stamps.keys()].filter((n) => n > 0 && isBreak(timestamps[n - 1], timestamps[n], 250));
    expect(breaks).toEqual([300, 600]);
    expect(codes(inlet)).toEqual(['gap', 'clock-reset']);
    expect(inlet.notices[0].message).toBe('The LSL signal has a gap of 0.200 s.');
  });

  it('releases held samples when the sender pauses, and reports the silence and its end', async () => {
    const { states } = await play(lslSignal, { watchSilence: true }, {}, {}, async (sender, inlet) => {
      await sender.send([...times(10, 5), ...times(10.5, 5)]);
      await inlet.until(() => inlet.items.length > 0 && concatChunks(inlet.items).timestamps.length === 10);
      await inlet.until(() => inlet.states.at(-1) === 'silent');
      await sender.send([20]);
    });
    expect(states.slice(-3)).toEqual(['silent', 'connected', 'lost']);
  });

  it('reports a declared rate that is far from the true one', async () => {
    const stamps = Array.from({ length: 3000 }, (_, index) => 10 + index / 270);
    const { notices } = await play(lslSignal, {}, {}, {}, (sender) => sender.send(stamps));
    expect(notices.map(({ message }) => message)).toEqual([
      expect.stringMatching(/declares 250 Hz but brings 270/),
    ]);
  });

  it('leaves out, with a notice, samples whose time follows from one sent before it joined', async () => {
    const deduced = Buffer.from([1, 0, 0, 0x80, 0x3f]);
    const inlet = await play(lslRaw, {}, {}, {}, async (sender) => {
      await sender.write(deduced);
      await sender.send([10], [5]);
      await sender.write(deduced);
    });
    const samples = inlet.items.filter(({ kind }) => kind === 'samples');
    expect(samples.flatMap(({ timestamps }) => [...timestamps])).toEqual([10, 10.004]);
    expect(samples.flatMap(({ values }) => [...values])).toEqual([5, 1]);
    expect(codes(inlet)).toEqual(['skipped-content']);
  });

  it('gives a recorder the timestamps as sent, and the offsets as XDF stores them', async () => {
    const stamps = [2000, 2000.001, 2000.011];
    const before = lslClock();
    const { items } = await play(lslRaw, {}, {}, { clockAhead: 1000 }, (sender) => sender.send(stamps));
    const [description, clock] = items;
    expect(description.xml).toContain(`<name>${description.stream.name}</name>`);
    expect(clock.offset).toBeCloseTo(-1000, 0);
    expect(clock.time + clock.offset).toBeGreaterThan(before);
    expect(clock.time + clock.offset).toBeLessThan(lslClock());
    expect(items.flatMap(({ timestamps = [] }) => [...timestamps])).toEqual(stamps);
  });
});

describe('markers', () => {
  it('are never dejittered, even if their stream declares a rate', async () => {
    const stamps = [10, 10.005, 10.007, 10.013, 10.013, 10.019];
    const { items } = await play(lslMarkers, {}, { rate: 250 }, {}, (sender) => sender.send(stamps));
    items.forEach(({ time }, index) => expect(time - items[0].time).toBeCloseTo(stamps[index] - 10, 4));
    expect(items).toHaveLength(stamps.length);
  });

  it('are found by their type alone, and count a code that a trigger line holds once', async () => {
    const levels = [0, 0, 3, 3, 3, 0, 3, 5, 5];
    const declared = { name: 'Line', type: 'Markers' };
    const { items } = await play(lslMarkers, { name: undefined }, declared, {}, (sender) =>
      sender.send([...times(10, levels.length), 11], [...levels, 5]),
    );
    expect(items.map(({ value }) => value)).toEqual([0, 3, 0, 3, 5, 5]);
  });

  it('come from the named channel, or else from the first with a notice', async () => {
    const channels = ['Event', 'Code'];
    const declared = {
      format: 'string',
      rate: 0,
      channelCount: 2,
      channels,
      units: channels,
      channelTypes: channels,
    };
    const send = (sender) => sender.send([1, 2], ['flash', '7', 'flash', '9']);
    const first = await play(lslMarkers, {}, declared, {}, send);
    expect(first.items.map(({ value }) => value)).toEqual(['flash', 'flash']);
    expect(first.notices).toMatchObject([{ code: 'channel-left-out', channels: ['Code'] }]);
    const named = await play(lslMarkers, { channel: 'code' }, declared, {}, send);
    expect([named.items.map(({ value }) => value), named.notices]).toEqual([['7', '9'], []]);
  });

  it('keep an int64 that no number can hold, as text', async () => {
    const sample = Buffer.alloc(17, 2);
    sample.writeDoubleLE(5, 1);
    sample.writeBigInt64LE(2n ** 60n + 1n, 9);
    const { items } = await play(lslMarkers, {}, { format: 'int64', rate: 0 }, {}, (sender) =>
      sender.write(sample),
    );
    expect(items[0].value).toBe('1152921504606846977');
  });
});

it('works off a backlog of signal in turns with the markers', async () => {
  const stream = once();
  const info = { rate: 250, channels: [...'abcdefgh'], units: [] };
  const outlets = [
    await amplifier({ ...stream, info }),
    await createMarkerOutlet({ ...stream, type: 'Markers' }),
  ];
  const open = new Set();
  const onStatus = (status) => status.state === 'connected' && open.add(status.stream.type);
  const arrivals = lastValueFrom(
    merge(lslSignal({ ...stream, onStatus }), lslMarkers({ ...stream, onStatus })).pipe(toArray()),
  );
  await expect.poll(() => open.size, { timeout: 120_000 }).toBe(2);
  outlets[0].push(ramp(info, 5, 100 * info.rate));
  outlets[1].push({ time: 5, value: 'go' });
  await Promise.all(outlets.map((outlet) => outlet.close()));
  const items = await arrivals;
  const marker = items.findIndex(({ value }) => value === 'go');
  const ahead = items.slice(0, marker).reduce((count, { timestamps }) => count + timestamps.length, 0);
  expect(marker).not.toBe(-1);
  expect(ahead).toBeLessThan(10 * info.rate);
});

describe('recovery', () => {
  it('ignores another device of the same name, and takes up its own sender with new channels', async () => {
    const stream = uniqueStream();
    const first = await amplifier({ ...stream, sourceId: 'ours' });
    const inlet = watch(lslSignal, stream);
    await first.waitForConsumer();
    await amplifier({ ...stream, sourceId: 'theirs' });
    await first.close();
    await inlet.until(() => inlet.states.includes('lost'));
    const info = { rate: 500, channels: ['Oz'], units: ['V'] };
    const second = await amplifier({ ...stream, sourceId: 'ours', info });
    await second.waitForConsumer();
    second.push(ramp(info, 5, 1));
    await inlet.until(() => inlet.items.length > 0);
    inlet.subscription.unsubscribe();
    expect(inlet.items).toEqual([ramp(info, 5, 1)]);
  });

  it('reads neither of two senders that both claim to be the lost one, until one stops', async () => {
    const stream = uniqueStream();
    const first = await amplifier(stream);
    const inlet = watch(lslSignal, stream);
    await first.waitForConsumer();
    const twins = [await amplifier(stream), await amplifier(stream)];
    await first.close();
    await inlet.until(() => inlet.notices.length > 0);
    expect(inlet.notices[0].message).toMatch(/^Several LSL streams could be the lost one/);
    expect(inlet.states.at(-1)).toBe('lost');
    await twins[0].close();
    await twins[1].waitForConsumer();
    inlet.subscription.unsubscribe();
  });
});

describe('a sender past the limits, or garbled', () => {
  const hugeString = Buffer.from([2, 0, 0, 0, 0, 0, 0, 0, 0, 8, 255, 255, 255, 255, 255, 255, 255, 127]);
  const oldProtocol = 'LSL/110 200 OK\r\nByte-Order: 0\r\nData-Protocol-Version: 100\r\n\r\n';
  it.each([
    ['channels', { channelCount: 2e9 }, {}, 'limit-exceeded', /2000000000 channels; send at most 4096/],
    ['rate', { rate: 1e12 }, {}, 'limit-exceeded', /at most 1000000 Hz/],
    ['description', {}, { editXml: (xml) => xml.padEnd(3e6) }, 'limit-exceeded', /description .* is longer/],
    ['string', { format: 'string' }, { followedBy: hugeString }, 'limit-exceeded', /bytes of text/],
    ['XML', {}, { editXml: (xml) => xml.slice(0, 99) }, 'protocol-error', /not well-formed XML/],
    ['tag', {}, { followedBy: Buffer.from([9]) }, 'protocol-error', /no valid tag/],
    ['protocol', {}, { reply: oldProtocol }, 'protocol-error', /does not speak protocol 1.10/],
    ['status', {}, { reply: 'LSL/110 505 Version not supported' }, 'protocol-error', /status 505/],
    ['head', {}, { reply: 'x'.repeat(20_000) }, 'protocol-error', /does not answer as an LSL outlet/],
  ])('is refused for its %s', async (_, declared, behaviour, code, message) => {
    const stream = once();
    const sender = await fakeSender(lab, { name: stream.name, ...declared }, behaviour);
    if (behaviour.followedBy) void sender.write(behaviour.followedBy);
    expect(await failure(lslRaw(stream))).toMatchObject({ code, message: expect.stringMatching(message) });
    expect(await findStreams({ ...stream, timeout: 0.3 })).toHaveLength(1);
  });
});

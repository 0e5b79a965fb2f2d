import { once } from 'node:events';
import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { firstValueFrom } from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createMarkerOutlet, createSignalOutlet, lslRaw } from '../src';
import { FeedReader, feedRequest } from '../src/builtin/feed-reader';
import { parseAnnouncement } from '../src/discovery/announcement';
import { CAP, privateLab, ramp, uniqueStream } from './lab';

privateLab();

async function serve(options = {}) {
  const stream = uniqueStream();
  const outlet = await createSignalOutlet({ ...stream, type: 'EEG', info: CAP, ...options });
  onTestFinished(() => outlet.close());
  const found = parseAnnouncement((await firstValueFrom(lslRaw(stream))).xml, '127.0.0.1');
  const request = (text) => {
    const socket = connect(found.dataPort, '127.0.0.1');
    socket.write(text);
    return socket;
  };
  return { outlet, found, request };
}

const readFeed = (stream, bytes) => new FeedReader(stream).read(bytes).find(({ kind }) => kind === 'samples');

describe('an outlet', () => {
  it('writes in the byte order of a big-endian consumer', async () => {
    const { outlet, found, request } = await serve({ format: 'int16' });
    const received = buffer(request(feedRequest(found.stream).replace('Order: 1234', 'Order: 4321')));
    await outlet.waitForConsumer();
    outlet.push(ramp(CAP, 2, 1, 129));
    await outlet.close();
    expect((await received).toString('latin1')).toContain('Byte-Order: 4321');
    expect((await received).subarray(-13).toString('hex')).toBe('02' + '4000000000000000' + '0102' + '0103');
  });

  it('answers the other requests of the data port', async () => {
    const { found, request } = await serve();
    const answer = async (text) => (await buffer(request(text))).toString();
    expect(await answer("LSL:shortinfo\r\ntype='EEG'\r\n")).toContain(found.stream.uid);
    expect(await answer("LSL:shortinfo\r\ntype='EMG'\r\n")).toBe('');
    expect(await answer('LSL:streamfeed/110 another\r\n\r\n')).toBe('LSL/110 404 Not found');
    expect(await answer(`LSL:streamfeed/200 ${found.stream.uid}\r\n\r\n`)).toMatch(/^LSL\/110 505/);
    expect(await answer('GET / HTTP/1.1\r\n\r\n')).toBe('');
  });

  it('bounds the queue of a consumer that does not read, says so once, and keeps the feed readable', async () => {
    const notices = [];
    const info = { rate: 1000, channels: Array.from({ length: 1024 }, (_, index) => `E${index}`), units: [] };
    const { outlet, found, request } = await serve({ info, onNotice: (notice) => notices.push(notice) });
    const socket = request(feedRequest(found.stream));
    await outlet.waitForConsumer();
    const megabyte = ramp(info, 1, 128);
    for (let count = 0; count < 100; count++) outlet.push(megabyte);
    expect(notices).toMatchObject([{ code: 'buffer-overflow', message: expect.stringMatching(/too slow/) }]);

    const received = buffer(socket);
    await outlet.drained();
    outlet.push(ramp(info, 99, 1));
    await outlet.close();
    const { timestamps } = readFeed(found.stream, await received);
    expect(timestamps.length).toBeGreaterThan(63 * 128);
    expect(timestamps.length).toBeLessThan(90 * 128);
    expect(timestamps.at(-1)).toBe(99);
  });

  it('sends its whole queue before it closes', async () => {
    const { outlet, found, request } = await serve();
    const socket = request(feedRequest(found.stream));
    await outlet.waitForConsumer();
    outlet.push(ramp(CAP, 1, 500_000));
    const [, received] = await Promise.all([outlet.close(), buffer(socket)]);
    expect(readFeed(found.stream, received).timestamps).toHaveLength(500_000);
  });

  it('outlives a consumer that leaves in mid-stream', async () => {
    const { outlet, found, request } = await serve();
    const socket = request(feedRequest(found.stream));
    await outlet.waitForConsumer();
    outlet.push(ramp(CAP, 1, 500_000));
    await once(socket.resetAndDestroy(), 'close');
    await expect(outlet.drained()).resolves.toBeUndefined();
  });

  it('refuses what it cannot send faithfully, and everything once closed', async () => {
    const { outlet } = await serve({ format: 'int8' });
    const chunk = ramp(CAP, 1, 1);
    expect(() => outlet.push({ ...chunk, samples: Float64Array.of(1) })).toThrow(/has 2 channels/);
    expect(() => outlet.push({ ...chunk, samples: Float64Array.of(1, 128) })).toThrow(/cannot hold 128/);
    expect(() => outlet.push({ ...chunk, timestamps: Float64Array.of(NaN) })).toThrow(/the time NaN/);
    const waiting = expect(outlet.waitForConsumer()).rejects.toMatchObject({ code: 'cancelled' });
    await outlet.close();
    await waiting;
    expect(() => outlet.push(chunk)).toThrow(/is closed/);
  });

  it('refuses text that is too long, or in a numeric stream', async () => {
    const text = await createMarkerOutlet({ ...uniqueStream(), type: 'Markers' });
    const numeric = await createMarkerOutlet({ ...uniqueStream(), type: 'Markers', format: 'int32' });
    expect(() => text.push({ time: 1, value: 'x'.repeat(2 ** 20 + 1) })).toThrow(/shorter markers/);
    expect(() => numeric.push({ time: 1, value: 'x' })).toThrow(/got text/);
    await Promise.all([text.close(), numeric.close()]);
  });

  it.each([
    [{ name: ' ' }, 'invalid-option'],
    [{ name: 'x'.repeat(2000) }, 'limit-exceeded'],
    [{ format: 'string' }, 'invalid-option'],
    [{ info: { ...CAP, rate: 0 } }, 'invalid-option'],
    [{ info: { ...CAP, channels: [] } }, 'invalid-option'],
    [{ info: { ...CAP, channels: Array(5000).fill('E') } }, 'limit-exceeded'],
  ])('cannot be declared wrongly (%#)', async (option, code) => {
    const options = { ...uniqueStream(), type: 'EEG', info: CAP, ...option };
    await expect(createSignalOutlet(options)).rejects.toMatchObject({ code });
  });
});

import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { request } from 'node:http';
import { join } from 'node:path';
import { createSignalOutlet, lslClock } from '@bsm/lsl-source';
import { createParticipant } from '@bsm/simulator';
import { startSpeller } from '@bsm/speller';
import { describe, expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { DEFAULT_SETTINGS } from '../src/shared/settings';
import { temporaryFolder } from './support/folders';

const NETWORK = { scope: 'machine', backend: 'builtin' } as const;

async function serve(dataFolder?: string) {
  const speller = await startSpeller({
    ...NETWORK,
    port: 0,
    dataFolder: dataFolder ?? (await temporaryFolder()),
  });
  onTestFinished(() => speller.close());
  const { host, origin, port } = new URL(speller.url);
  return { ...speller, host, origin, port: Number(port) };
}

async function get({ port, host }, path, { headers = { host }, method = 'GET' } = {}) {
  const [response] = await once(
    request({ host: '127.0.0.1', port, path, method, headers }).end(),
    'response',
  );
  return response.resume();
}

/** Plays the part of a page. `until` gives the first reply, earlier ones included, that `pick` makes something of. */
async function connect({ host, origin }, options = { origin }) {
  const socket = new WebSocket(`ws://${host}/socket`, options);
  const replies = [];
  socket.on('message', (data) => replies.push(JSON.parse(data)));
  await once(socket, 'open');
  const until = async (pick) => {
    for (;;) {
      while (replies.length === 0) await once(socket, 'message');
      const picked = pick(replies.shift());
      if (picked) return picked;
    }
  };
  return {
    socket,
    until,
    send: (message) => socket.send(JSON.stringify(message)),
    told: (pattern) => until(({ view }) => view?.messages.some(({ text }) => pattern.test(text)) && view),
  };
}

function newStream(sourceId = 'test') {
  return { name: `test ${randomUUID()}`, type: 'EEG', sourceId };
}

/** Gives a function that switches it off. */
async function startAmplifier(stream) {
  const participant = createParticipant({ seed: 1, start: lslClock() });
  const outlet = await createSignalOutlet({ ...NETWORK, ...stream, info: participant.info });
  const timer = setInterval(() => outlet.push(participant.advanceTo(lslClock())), 40);
  const switchOff = () => (clearInterval(timer), outlet.close());
  onTestFinished(switchOff);
  return switchOff;
}

/** A page that has chosen a live stream. */
async function connectWithSignal(speller, stream = newStream()) {
  const switchOff = await startAmplifier(stream);
  const page = await connect(speller);
  page.send({ type: 'choose-stream', stream });
  await page.until(({ view }) => view?.amplifier?.state === 'live');
  return { ...page, switchOff };
}

describe('the web server', () => {
  test('serves its page, under a policy that allows nothing from elsewhere', async () => {
    const speller = await serve();
    const response = await get(speller, '/');
    expect(speller.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(response.statusCode).toBe(200);
    expect(response.headers['content-security-policy']).toMatch(/default-src 'none'.*frame-ancestors 'none'/);
    expect((await get(speller, '/', { headers: { host: `localhost:${speller.port}` } })).statusCode).toBe(
      200,
    );
  });

  test('refuses another Host, another method and any other path', async () => {
    const speller = await serve();
    for (const host of [`other.test:${speller.port}`, `localhost.other.test:${speller.port}`, 'localhost:1'])
      expect((await get(speller, '/', { headers: { host } })).statusCode).toBe(403);
    expect((await get(speller, '/', { method: 'POST' })).statusCode).toBe(405);
    for (const path of ['/../index.js', '/%2e%2e/index.js', '/settings.json'])
      expect((await get(speller, path)).statusCode).toBe(404);
  });

  test('refuses a socket from any page but its own', async () => {
    const speller = await serve();
    for (const origin of [
      undefined,
      'null',
      'http://other.test',
      'http://127.0.0.1:1',
      `${speller.origin}.other.test`,
    ])
      await expect(connect(speller, { origin })).rejects.toThrow('403');
    const host = `other.test:${speller.port}`;
    await expect(connect(speller, { origin: `http://${host}`, headers: { host } })).rejects.toThrow('403');
  });

  test('says when its port or its folder is taken, and leaves nothing behind', async () => {
    const { port, dataFolder } = await serve();
    const other = await temporaryFolder();
    await expect(startSpeller({ ...NETWORK, port, dataFolder: other })).rejects.toThrow(
      `Port ${port} is in use`,
    );
    await expect(startSpeller({ ...NETWORK, port: 0, dataFolder })).rejects.toThrow(
      'Another speller is using',
    );
    await expect(startSpeller({ ...NETWORK, port: 70_000, dataFolder: other })).rejects.toThrow(
      'from 0 to 65535',
    );
    expect(await readdir(other)).not.toContain('speller.lock');
  });
});

describe('messages', () => {
  test.each([
    ['too long', 1009, (socket) => socket.send('x'.repeat(10_000))],
    ['not JSON', 1008, (socket) => socket.send('{')],
    ['binary', 1008, (socket) => socket.send(Buffer.from('{"type":"stop"}'))],
    [
      'too many',
      1008,
      (socket) => Array.from({ length: 20_000 }, () => socket.send('{"type":"dismiss","id":0}')),
    ],
  ])('that are %s close the socket, and the server goes on', async (_, code, misbehave) => {
    const speller = await serve();
    const { socket } = await connect(speller);
    misbehave(socket);
    expect((await once(socket, 'close'))[0]).toBe(code);
    expect((await get(speller, '/')).statusCode).toBe(200);
  });

  test.each([
    [{ type: 'unknown' }, /not accepted \(type/],
    [null, /not accepted/],
    [{ type: 'stop', extra: 1 }, /not accepted/],
    [{ type: 'begin', user: 'a'.repeat(61), pool: null, start: 'saved' }, /not accepted \(user/],
    [{ type: 'begin', user: 'a\0b', pool: null, start: 'saved' }, /control characters/],
    [{ type: 'join-pool', pool: 'p', as: 'a', consent: false }, /not accepted \(consent/],
    [{ type: 'settings', settings: { ...DEFAULT_SETTINGS, flashMs: 0 } }, /settings.flashMs/],
    [{ type: 'settings', settings: { ...DEFAULT_SETTINGS, minSequences: 20 } }, /must not exceed/],
    [
      { type: 'settings', settings: { ...DEFAULT_SETTINGS, layout: 'A'.repeat(200) } },
      /does not fit a screen/,
    ],
    [
      { type: 'settings', settings: { ...DEFAULT_SETTINGS, language: '../notes' } },
      /has no file "..\/notes.txt"/,
    ],
    [{ type: 'begin', user: 'Ann', pool: null, start: 'calibration' }, /choose a stream first/],
    [{ type: 'run' }, /No session is open/],
    [{ type: 'direct-participant', wish: 'A' }, /no virtual participant/],
  ])('such as %j are refused with a reason', async (message, reason) => {
    const page = await connect(await serve());
    page.send(message);
    expect(await page.told(reason)).toMatchObject({ settings: DEFAULT_SETTINGS, session: null });
  });
});

describe('a session', () => {
  test('keeps to the data folder whatever the names', async () => {
    const parent = await temporaryFolder();
    const speller = await serve(join(parent, 'data'));
    const page = await connectWithSignal(speller);
    await writeFile(join(parent, 'outside.json'), '{}');
    page.send({ type: 'begin', user: 'Ann', pool: '../../outside', start: 'pool' });
    await page.told(/has no file/);
    page.send({ type: 'begin', user: '../../outside', pool: null, start: 'calibration' });
    const session = await page.until(({ view }) => view?.session);
    expect(session.user).toBe('../../outside');
    expect(session.folder.startsWith(join(parent, 'data', 'users', 'outside-'))).toBe(true);
    expect(await readdir(parent)).toEqual(['data', 'outside.json']);
  });

  test('cannot start from a pool or a model that is not there', async () => {
    const page = await connectWithSignal(await serve());
    page.send({ type: 'begin', user: 'Ann', pool: null, start: 'pool' });
    expect((await page.told(/needs a pool/)).session).toBeNull();
    page.send({ type: 'begin', user: 'Ann', pool: null, start: 'saved' });
    expect((await page.told(/no saved model/)).session).toBeNull();
  });

  test('stops at a flash with an impossible time', async () => {
    const page = await connectWithSignal(await serve());
    page.send({ type: 'display', display: { ownWindow: true, visible: true, refreshRate: 60 } });
    page.send({ type: 'begin', user: 'Ann', pool: null, start: 'calibration', run: true });
    const { trial } = await page.until((reply) => reply.type === 'trial' && reply);
    page.send({
      type: 'flash',
      trial,
      index: 0,
      pageTime: 1.7e9,
      clockOffset: 0,
      clockUncertainty: 0,
      late: false,
    });
    expect((await page.told(/impossible time/)).flashing).toMatchObject({ running: false, flashes: 0 });
  });

  test('is taken up again after a restart, with its stream', async () => {
    const first = await serve();
    const page = await connectWithSignal(first);
    page.send({ type: 'begin', user: 'Ann', pool: null, start: 'calibration' });
    const { id } = await page.until(({ view }) => view?.session);
    await first.close();
    const again = await connect(await serve(first.dataFolder));
    expect((await again.told(/was restarted/)).session).toMatchObject({
      id,
      user: 'Ann',
      stage: 'calibrating',
    });
    await again.until(({ view }) => view?.amplifier?.state === 'live');
  });

  test.each(['serial-1', ''])(
    'outlasts a restart of the program of an amplifier with the source id "%s"',
    async (sourceId) => {
      const stream = newStream(sourceId);
      const page = await connectWithSignal(await serve(), stream);
      page.send({ type: 'begin', user: 'Ann', pool: null, start: 'calibration' });
      const { id } = await page.until(({ view }) => view?.session);
      await page.switchOff();
      await page.told(/has stopped sending/);
      await startAmplifier(stream);
      expect(await page.told(/dropped out and is back/)).toMatchObject({
        amplifier: { state: 'live' },
        session: { id },
      });
    },
  );

  test.each(['settings.json', 'current.json'])(
    'is not needed to say that %s is damaged, which is left as it is',
    async (name) => {
      const folder = await temporaryFolder();
      await writeFile(join(folder, name), '{"half":');
      const page = await connect(await serve(folder));
      await page.told(/is damaged/);
      expect(await readFile(join(folder, name), 'utf8')).toBe('{"half":');
    },
  );
});

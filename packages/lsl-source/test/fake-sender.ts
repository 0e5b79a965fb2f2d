import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { onTestFinished } from 'vitest';
import { encodeSamples } from '../src/builtin/sample-codec';
import { testPattern } from '../src/builtin/test-pattern';
import { lslClock } from '../src/clock';
import { formatAnnouncement } from '../src/discovery/announcement';
import { bindDatagramSocket, onFreePort } from '../src/network/datagrams';

/** A sender on 127.0.0.1 that behaves as told: another clock or byte order, or a fault. It lasts for one test. */
export async function fakeSender(lab, declared, behaviour = {}) {
  const { littleEndian = true, editXml = (xml) => xml, reply } = behaviour;
  const clock = { ahead: behaviour.clockAhead ?? 0, now: () => lslClock() + clock.ahead };
  const stream = {
    ...{ type: 'EEG', format: 'float32', rate: 250, channelCount: 1, sourceId: 'fake' },
    ...{ channels: [], units: [], channelTypes: [], ...declared },
  };
  const server = createServer({ noDelay: true }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const ports = Array.from({ length: 32 }, (_, index) => lab.basePort + index);
  const service = await onFreePort({ ports }, (port) => bindDatagramSocket('127.0.0.1', port));
  const serving = {
    ...{ uid: randomUUID(), hostname: 'elsewhere', sessionId: lab.session, createdAt: 1 },
    ...{ dataPort: server.address().port, servicePort: service.address().port },
  };

  service.on('message', (message, sender) => {
    const [method, argument, returnLine] = message.toString().split('\r\n');
    if (method === 'LSL:timedata' && !behaviour.deaf) {
      service.send(` ${argument} ${clock.now()} ${clock.now()}`, sender.port, '127.0.0.1');
    } else if (method === 'LSL:shortinfo') {
      const [port, queryId] = returnLine.split(' ');
      service.send(
        `${queryId}\r\n${formatAnnouncement(stream, serving, 'short')}`,
        Number(port),
        '127.0.0.1',
      );
    }
  });

  const sockets = [];
  const consumer = new Promise((resolve) => {
    server.on('connection', (socket) => {
      sockets.push(socket.on('error', () => undefined));
      socket.once('data', (request) => {
        if (request.includes('fullinfo'))
          return socket.end(editXml(formatAnnouncement(stream, serving, 'full')));
        const order = littleEndian ? 1234 : 4321;
        const head = `LSL/110 200 OK\r\nByte-Order: ${order}\r\nData-Protocol-Version: 110\r\n\r\n`;
        socket.write(reply ?? head);
        if (!reply) socket.write(encodeSamples(stream, testPattern(stream), littleEndian));
        resolve(socket);
      });
    });
  });
  onTestFinished(() => {
    for (const each of [server, service]) each.close();
    for (const socket of sockets) socket.destroy();
  });

  const write = async (bytes) => void (await consumer).write(bytes);
  const send = (timestamps, values) => {
    const samples = {
      timestamps: Float64Array.from(timestamps),
      values: stream.format === 'string' ? values : Float64Array.from(values ?? timestamps.keys()),
    };
    return write(encodeSamples(stream, samples, littleEndian));
  };
  return {
    clock,
    write,
    send,
    refuseConnections: () => server.close(),
    hangUp: async () => (await consumer).end(),
  };
}

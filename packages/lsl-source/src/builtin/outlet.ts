import { randomUUID } from 'node:crypto';
import { createServer, type Server, type Socket } from 'node:net';
import { hostname } from 'node:os';
import type { NoticeOptions } from '@bsm/core';
import type { Publisher } from '../backend';
import { lslClock } from '../clock';
import type { StreamDeclaration } from '../description';
import { formatAnnouncement } from '../discovery/announcement';
import { bindDatagramSocket, onFreePort } from '../network/datagrams';
import type { NetworkSettings } from '../network/settings';
import { Consumer } from './consumer';
import { predicateMatcher } from './predicate';
import { respondToRequest, type Response, type ServedStream } from './requests';
import { respond } from './responder';
import { encodeSamples } from './sample-codec';
import { testPattern } from './test-pattern';

const MAX_CONNECTIONS = 128;

export async function publish(
  stream: StreamDeclaration,
  settings: NetworkSettings,
  { onNotice }: NoticeOptions,
): Promise<Publisher> {
  const { server, dataPort } = await onFreePort(settings, (port) => listen(settings.bindAddress, port));
  const connections = new Set<Socket>();
  const consumers = new Set<Consumer>();
  try {
    const service = await onFreePort(settings, (port) => bindDatagramSocket(settings.bindAddress, port));
    const servicePort = service.address().port;
    const served = present(stream, { dataPort, servicePort, sessionId: settings.sessionId });
    server.on('connection', (socket) => {
      connections.add(socket);
      socket.on('error', () => undefined).on('close', () => connections.delete(socket));
      readRequest(socket, served, (response) => {
        if (response.kind === 'text') return void socket.end(response.text, () => socket.destroy());
        if (!server.listening) return void socket.destroy();
        socket.write(response.text);
        socket.write(encodeSamples(stream, testPattern(stream), response.littleEndian));
        if (!response.wanted) return;
        const consumer = new Consumer(socket, response.littleEndian, { streamName: stream.name, onNotice });
        consumers.add(consumer);
        socket.on('close', () => consumers.delete(consumer));
      });
    });
    const responders = await respond(service, served, settings);
    if (!settings.ports.includes(servicePort)) {
      const message = `LSL's ports are all taken, so some programs may not find "${stream.name}"; close other streams, or raise PortRange in lsl_api.cfg.`;
      onNotice?.({ code: 'assumption', message });
    }
    return {
      push(samples) {
        const byByteOrder: (Buffer | undefined)[] = [];
        for (const consumer of consumers) {
          const { littleEndian } = consumer;
          const bytes = (byByteOrder[Number(littleEndian)] ??= encodeSamples(stream, samples, littleEndian));
          consumer.write(bytes, samples.timestamps[0]);
        }
      },
      hasConsumer: () => consumers.size > 0,
      async drained() {
        await Promise.all([...consumers].map((consumer) => consumer.drained()));
      },
      async close() {
        const stopped = [server, ...responders].map(
          (each) => new Promise((done) => each.close(() => done(each))),
        );
        await Promise.all([...consumers].map((consumer) => consumer.close()));
        for (const socket of connections) socket.destroy();
        await Promise.all(stopped);
      },
    };
  } catch (error) {
    server.close();
    throw error;
  }
}

function listen(host: string, port: number): Promise<{ server: Server; dataPort: number }> {
  return new Promise((resolve, reject) => {
    const server = createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: 10_000 });
    server.maxConnections = MAX_CONNECTIONS;
    server.on('error', reject).listen({ host, port, exclusive: true }, () => {
      resolve({ server, dataPort: (server.address() as { port: number }).port });
    });
  });
}

function present(
  stream: StreamDeclaration,
  where: { dataPort: number; servicePort: number; sessionId: string },
): ServedStream {
  const serving = { ...where, uid: randomUUID(), hostname: hostname(), createdAt: lslClock() };
  const fullXml = formatAnnouncement(stream, serving, 'full');
  return {
    uid: serving.uid,
    format: stream.format,
    shortXml: formatAnnouncement(stream, serving, 'short'),
    fullXml,
    matches: predicateMatcher(fullXml),
  };
}

/** Calls back once. The socket goes on flowing, so that its end is noticed. */
function readRequest(socket: Socket, served: ServedStream, onResponse: (response: Response) => void): void {
  let request = Buffer.alloc(0);
  socket.on('data', function onData(received: Buffer) {
    request = Buffer.concat([request, received]);
    const response = respondToRequest(request, served);
    if (!response) return;
    socket.off('data', onData);
    onResponse(response);
  });
}

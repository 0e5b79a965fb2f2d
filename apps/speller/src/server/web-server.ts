import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { BsmError } from '@bsm/core';
import { WebSocketServer, type WebSocket } from 'ws';
import { MAX_MESSAGE_BYTES } from '../shared/limits';
import { hasOwnHost, isFromOwnPage, SECURITY_HEADERS } from './guards';
import { readPageFiles, type PageFile } from './page-files';

const LOOPBACK = '127.0.0.1';
const USUAL_PORT = 8300;
const MAX_PAGES = 16;

export interface WebServer {
  readonly url: string;
  /** Until this is called, sockets are refused and pages keep trying. */
  accept(onSocket: (socket: WebSocket) => void): void;
  close(): Promise<void>;
}

export async function startWebServer(port: number | undefined): Promise<WebServer> {
  const files = await readPageFiles();
  const server = createServer((request, response) => serve(files, request, response));
  const sockets = new WebSocketServer({ noServer: true, path: '/socket', maxPayload: MAX_MESSAGE_BYTES });
  let onSocket: ((socket: WebSocket) => void) | undefined;

  server.on('upgrade', (request, stream, head) => {
    const refuse = (status: string): void => {
      stream.on('error', () => stream.destroy());
      stream.end(`HTTP/1.1 ${status}\r\nConnection: close\r\n\r\n`, () => stream.destroy());
    };
    if (!isFromOwnPage(request)) refuse('403 Forbidden');
    else if (!onSocket || sockets.clients.size >= MAX_PAGES) refuse('503 Service Unavailable');
    else sockets.handleUpgrade(request, stream, head, onSocket);
  });

  if (port === undefined) await listen(server, USUAL_PORT).catch(() => listen(server, 0));
  else await listen(server, port);

  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    accept: (handler) => (onSocket = handler),
    close: async () => {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      await closed;
    },
  };
}

async function listen(server: Server, port: number): Promise<void> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (cause) {
    const reason = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE' ? 'is in use' : 'cannot be opened';
    throw new BsmError('invalid-option', `Port ${port} ${reason}; choose another port.`, { cause });
  }
}

function serve(files: Map<string, PageFile>, request: IncomingMessage, response: ServerResponse): void {
  const answer = (status: number, body: string | Buffer, type = 'text/plain; charset=utf-8'): void => {
    response.writeHead(status, { ...SECURITY_HEADERS, 'Content-Type': type }).end(body);
  };
  const file = files.get(request.url?.split('?')[0] ?? '');
  if (!hasOwnHost(request)) answer(403, 'The speller answers only at 127.0.0.1 and localhost.');
  else if (request.method !== 'GET' && request.method !== 'HEAD') answer(405, 'Only GET is allowed.');
  else if (!file) answer(404, 'There is no such page.');
  else answer(200, file.body, file.type);
}

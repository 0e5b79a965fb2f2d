import type { IncomingMessage } from 'node:http';

const LOOPBACK_NAMES = ['127.0.0.1', 'localhost'];

function ownHosts(request: IncomingMessage): string[] {
  return LOOPBACK_NAMES.map((name) => new URL(`http://${name}:${request.socket.localPort}`).host);
}

/** A site that points its own name at this machine (DNS rebinding) still sends that name as the Host. */
export function hasOwnHost(request: IncomingMessage): boolean {
  return ownHosts(request).includes(request.headers.host?.toLowerCase() ?? '');
}

/** Browsers let any site open a WebSocket to this machine, but always say which site it is. */
export function isFromOwnPage(request: IncomingMessage): boolean {
  return hasOwnHost(request) && request.headers.origin === `http://${request.headers.host?.toLowerCase()}`;
}

export const SECURITY_HEADERS = {
  'Content-Security-Policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; '),
  // These two isolate the page, for which browsers reward it with a finer clock.
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-store',
};

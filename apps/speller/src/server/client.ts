import type { RawData, WebSocket } from 'ws';
import { encodeReply, type Reply } from '../shared/replies';
import { requestSchema, type Request, type RequestOf } from '../shared/requests';

/** The fastest flashes and the clock's probes together need about 25. */
const MAX_MESSAGES_PER_SECOND = 200;
/** Allows for the backlog that builds up while this process is held up. */
const MAX_BURST = 2000;
const MAX_UNSENT_BYTES = 8 * 2 ** 20;
const POLICY_VIOLATION = 1008;

export interface ClientHandlers {
  onRequest(request: Request): void;
  onInvalid(problem: string): void;
  onClose(): void;
}

/** One open page. Nothing that it sends gets further than this without having been checked. */
export class Client {
  /** Set while the page has a keyboard to flash. */
  display: RequestOf<'display'>['display'] = null;
  watchesTraces = false;
  private allowance = MAX_BURST;
  private lastMessageMs = performance.now();

  constructor(
    private readonly socket: WebSocket,
    private readonly handlers: ClientHandlers,
  ) {
    socket.on('message', (data, isBinary) => this.receive(data, isBinary));
    // `ws` closes a socket that breaks the protocol or the size limit, and then reports it here.
    socket.on('error', () => undefined);
    socket.on('close', () => handlers.onClose());
  }

  send(reply: Reply): void {
    if (this.socket.bufferedAmount > MAX_UNSENT_BYTES) this.socket.terminate();
    else this.socket.send(encodeReply(reply));
  }

  private receive(data: RawData, isBinary: boolean): void {
    if (this.socket.readyState !== this.socket.OPEN) return;
    if (!this.spendAllowance()) return this.socket.close(POLICY_VIOLATION, 'Too many messages');
    const json = isBinary ? undefined : parseJson((data as Buffer).toString());
    if (json === undefined) return this.socket.close(POLICY_VIOLATION, 'Messages must be JSON text');
    const { data: request, error } = requestSchema.safeParse(json);
    if (request) return this.handlers.onRequest(request);
    const [{ path, message }] = error.issues;
    this.handlers.onInvalid(`${path.map(String).join('.') || 'request'}: ${message.slice(0, 120)}`);
  }

  private spendAllowance(): boolean {
    const now = performance.now();
    const earned = ((now - this.lastMessageMs) / 1000) * MAX_MESSAGES_PER_SECOND;
    this.allowance = Math.min(MAX_BURST, this.allowance + earned) - 1;
    this.lastMessageMs = now;
    return this.allowance >= 0;
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

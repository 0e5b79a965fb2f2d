import {
  decodeReply,
  type ChannelQuality,
  type Inspection,
  type Posterior,
  type Reply,
} from '../shared/replies';
import type { Request } from '../shared/requests';
import type { View } from '../shared/view';
import { Cell, Emitter } from './cell';
import { ClockMap } from './flashing/clock-map';

const RETRY_MS = 700;
const PROBE_INTERVAL_MS = 250;

/** The page's end of the connection, which it keeps open, and the latest that the server has said. */
class Server {
  readonly isConnected = new Cell(false);
  readonly view = new Cell<View | null>(null);
  readonly posterior = new Cell<Posterior | null>(null);
  readonly inspection = new Cell<Inspection | null>(null);
  readonly quality = new Cell<readonly ChannelQuality[]>([]);
  readonly replies = new Emitter<Reply>();
  clock = new ClockMap();
  private socket: WebSocket | undefined;

  connect(): void {
    const socket = (this.socket = new WebSocket(`ws://${location.host}/socket`));
    const probing = setInterval(() => this.probe(), PROBE_INTERVAL_MS);
    socket.onopen = () => {
      this.clock = new ClockMap();
      this.isConnected.emit(true);
      this.probe();
    };
    socket.onmessage = ({ data }: MessageEvent<string>) => this.receive(performance.now(), decodeReply(data));
    socket.onclose = () => {
      clearInterval(probing);
      this.isConnected.emit(false);
      setTimeout(() => this.connect(), RETRY_MS);
    };
  }

  /** While the connection is down the page says so and its controls are off, so nothing is queued. */
  send(request: Request): void {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(request));
  }

  private probe(): void {
    this.send({ type: 'ping', sent: performance.now() / 1000 });
  }

  private receive(receivedMs: number, reply: Reply): void {
    if (reply.type === 'pong') {
      this.clock.add(reply.sent, reply.serverTime, receivedMs / 1000);
      if (!this.clock.isReady) this.probe();
    } else if (reply.type === 'view') this.view.emit(reply.view);
    else if (reply.type === 'posterior') this.posterior.emit(reply.posterior);
    else if (reply.type === 'inspection') this.inspection.emit(reply.inspection);
    else if (reply.type === 'quality') this.quality.emit(reply.channels);
    this.replies.emit(reply);
  }
}

export const server = new Server();

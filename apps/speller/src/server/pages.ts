import type { Reply } from '../shared/replies';
import type { Client } from './client';

type Lasting = Extract<Reply, { type: 'posterior' | 'inspection' | 'quality' }>;

/** The open pages, and which of them shows the keyboard. */
export class Pages {
  /** The page in which flashing was last started. */
  starter: Client | undefined;
  /** The page that most recently offered a keyboard comes last. */
  private clients: Client[] = [];
  private readonly lasting = new Map<Lasting['type'], Lasting>();

  get all(): readonly Client[] {
    return this.clients;
  }

  /** A keyboard's own window comes first, even while it is hidden: the person typing is in front of it. */
  get display(): Client | undefined {
    const { clients } = this;
    return (
      clients.findLast(({ display }) => display?.ownWindow) ??
      clients.findLast(({ display }) => display?.visible) ??
      clients.findLast(({ display }) => display)
    );
  }

  /** Browsers let a page speak only once it has been clicked in, which a keyboard's own window may never be. */
  get speaker(): Client | undefined {
    return this.clients.find((client) => client === this.starter) ?? this.display;
  }

  add(client: Client): void {
    this.clients.push(client);
    for (const reply of this.lasting.values()) client.send(reply);
  }

  remove(client: Client): void {
    this.clients = this.clients.filter((other) => other !== client);
  }

  setDisplay(client: Client, display: Client['display']): void {
    if (display && !client.display)
      this.clients = [...this.clients.filter((other) => other !== client), client];
    client.display = display;
  }

  /** Tells the operator's pages, now and whenever one opens. The keyboard's window is spared the work. */
  show(reply: Lasting): void {
    this.lasting.set(reply.type, reply);
    for (const client of this.clients) if (!client.display?.ownWindow) client.send(reply);
  }

  showTraces(reply: Reply): void {
    for (const client of this.clients) if (client.watchesTraces) client.send(reply);
  }
}

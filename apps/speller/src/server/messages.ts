import type { Message } from '../shared/view';

const MAX_MESSAGES = 3;

/** What the operator is told. A message replaces an earlier one on the same topic. */
export class Messages {
  private readonly byTopic = new Map<string, Message>();
  private nextId = 0;

  constructor(private readonly onChange: () => void) {}

  get list(): Message[] {
    return [...this.byTopic.values()];
  }

  on(topic: string): Message | undefined {
    return this.byTopic.get(topic);
  }

  say(topic: string, tone: Message['tone'], text: string): void {
    // A full disk says the same for every chunk of signal.
    if (this.on(topic)?.text === text) return;
    this.byTopic.delete(topic);
    this.byTopic.set(topic, { id: this.nextId++, tone, text });
    if (this.byTopic.size > MAX_MESSAGES) {
      const entries = [...this.byTopic];
      const [oldest] = entries.find(([, message]) => message.tone !== 'error') ?? entries[0];
      this.byTopic.delete(oldest);
    }
    this.onChange();
  }

  fail(topic: string, error: unknown): void {
    this.say(topic, 'error', error instanceof Error ? error.message : String(error));
  }

  withdraw(topic: string): void {
    if (this.byTopic.delete(topic)) this.onChange();
  }

  withdrawAll(isOver: (topic: string, message: Message) => boolean): void {
    for (const [topic, message] of this.byTopic) if (isOver(topic, message)) this.withdraw(topic);
  }

  dismiss(id: number): void {
    this.withdrawAll((_, message) => message.id === id);
  }
}

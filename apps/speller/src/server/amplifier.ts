import type { Notice, SignalChunk, SignalInfo } from '@bsm/core';
import { lslSignal, type LslOptions } from '@bsm/lsl-source';
import { isDeepStrictEqual } from 'node:util';
import { Subject, type Subscription } from 'rxjs';
import type { StreamChoice } from '../shared/requests';
import type { AmplifierView } from '../shared/view';

/** Silence is counted in ticks, not by the clock, so that a hold-up of this process is not taken for one. */
const TICK_MS = 250;
const SILENT_TICKS = 8;

export interface AmplifierHandlers {
  onState(state: AmplifierView['state'], previous: AmplifierView['state']): void;
  onNotice(notice: Notice): void;
  onError(error: unknown): void;
}

/** The chosen EEG stream, and whether samples are arriving. */
export class Amplifier {
  readonly chunks$ = new Subject<SignalChunk>();
  /** Keeps its identity through a dropout, unless the stream comes back different. */
  info: SignalInfo | undefined;
  stream: StreamChoice | undefined;
  private state: AmplifierView['state'] = 'connecting';
  private subscription: Subscription | undefined;
  private silentTicks = 0;
  private readonly watchdog = setInterval(() => this.tick(), TICK_MS);

  constructor(
    private readonly network: LslOptions,
    private readonly handlers: AmplifierHandlers,
  ) {}

  get isLive(): boolean {
    return this.state === 'live';
  }

  get view(): AmplifierView | null {
    const { stream, state, info } = this;
    return stream ? { stream, state, rate: info?.rate ?? null, channels: info?.channels ?? [] } : null;
  }

  connect(stream: StreamChoice): void {
    if (isDeepStrictEqual(stream, this.stream) && this.isLive) return;
    this.subscription?.unsubscribe();
    this.stream = stream;
    this.info = undefined;
    this.setState('connecting');
    this.subscription = lslSignal({
      ...this.network,
      name: stream.name,
      type: stream.type,
      sourceId: stream.sourceId,
      timeout: Infinity,
      onNotice: (notice) => this.handlers.onNotice(notice),
    }).subscribe({
      next: (chunk) => this.receive(chunk),
      error: (error) => {
        this.setState('lost');
        this.handlers.onError(error);
      },
    });
  }

  close(): void {
    clearInterval(this.watchdog);
    this.subscription?.unsubscribe();
    this.chunks$.complete();
  }

  private receive(chunk: SignalChunk): void {
    const info = this.info && isDeepStrictEqual(this.info, chunk.info) ? this.info : chunk.info;
    const isNews = info !== this.info || !this.isLive;
    this.info = info;
    this.silentTicks = 0;
    if (isNews) this.setState('live');
    if (chunk.timestamps.length > 0) this.chunks$.next({ ...chunk, info });
  }

  private tick(): void {
    if (this.isLive && ++this.silentTicks >= SILENT_TICKS) this.setState('lost');
  }

  private setState(state: AmplifierView['state']): void {
    const previous = this.state;
    this.state = state;
    this.handlers.onState(state, previous);
  }
}

import { BsmError, channelIndices, type Seconds, type SignalChunk, type SpellerEvent } from '@bsm/core';
import { lslClock } from '@bsm/lsl-source';
import type { Observable, Subscription } from 'rxjs';
import { lightDelay, type LightDelay, type LightSample } from './light-delay';
import type { Task, Trial } from './task';

const FLASHES = 12;
/** No keys are lit, only the patch; the gap outlasts the greatest delay that can be measured. */
const PLAN = { slots: Array.from({ length: FLASHES }, () => []), pauseMs: 1500, flashMs: 100, gapMs: 600 };
const TAIL: Seconds = 0.5;

export interface DelayHandlers {
  publish(event: SpellerEvent): void;
  onResult(result: LightDelay): void;
  onError(error: unknown): void;
}

/** Flashes the photodiode patch and finds those flashes in one channel of the amplifier. */
export class DelayMeasurement implements Task {
  private readonly signal: LightSample[] = [];
  private readonly onsets: Seconds[] = [];
  private readonly subscription: Subscription;
  private stage: 'waiting' | 'flashing' | 'flashed' = 'waiting';

  constructor(
    chunks$: Observable<SignalChunk>,
    private readonly channel: string,
    private readonly handlers: DelayHandlers,
  ) {
    this.subscription = chunks$.subscribe((chunk) => this.attempt(() => this.add(chunk)));
  }

  nextTrial(): Trial | undefined {
    if (this.stage !== 'waiting') return undefined;
    this.stage = 'flashing';
    return {
      plan: PLAN,
      isDecided: false,
      flash: (_, time) => {
        this.onsets.push(time);
        this.handlers.publish({ kind: 'flash', time, trial: 0, keys: [] });
      },
      end: () => this.attempt(() => this.endFlashes()),
    };
  }

  cancel(): void {
    this.subscription.unsubscribe();
  }

  private endFlashes(): void {
    const flashes = this.onsets.length;
    this.stage = 'flashed';
    if (flashes > 0) this.handlers.publish({ kind: 'trial-end', time: lslClock(), trial: 0, flashes });
    if (flashes < FLASHES && !this.subscription.closed)
      throw new BsmError('cancelled', 'The measurement was interrupted; start it again.');
  }

  private add({ info, samples, timestamps }: SignalChunk): void {
    if (this.stage === 'waiting') return;
    const [column] = channelIndices(info.channels, [this.channel]);
    const width = info.channels.length;
    timestamps.forEach((time, row) => this.signal.push({ time, value: samples[row * width + column] }));
    if (this.stage !== 'flashed' || timestamps[0] < this.onsets[FLASHES - 1] + TAIL) return;
    this.cancel();
    this.handlers.onResult(lightDelay(this.signal, this.onsets));
  }

  private attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.cancel();
      this.handlers.onError(error);
    }
  }
}

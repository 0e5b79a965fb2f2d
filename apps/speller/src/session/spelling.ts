import { randomInt } from 'node:crypto';
import type { Notice, Seconds, SignalChunk } from '@bsm/core';
import { lslClock } from '@bsm/lsl-source';
import { createSchedule, type Decision, type Schedule } from '@bsm/speller-decoder';
import type { Task, Trial } from '../server/task';
import type { Inspection, Posterior } from '../shared/replies';
import type { Outcome } from '../shared/view';
import type { SpellingOptions, SpellingOutput } from '../worker/messages';
import { SpellingWorker } from '../worker/spelling-worker';
import type { PartContext } from './context';
import { decodeArguments } from './decode-command';
import { MarkedTrial } from './marked-trial';
import { nextPartName, Recorder } from './recorder';
import { editBetween, isProgress } from './selections';

export interface SpellingHandlers {
  onPosterior(posterior: Posterior): void;
  onInspection(inspection: Inspection | null): void;
  onSelection(symbol: string): void;
  onNotice(notice: Notice): void;
  /** The pipeline has stopped for good. */
  onFailure(error: unknown): void;
}

/** A trial that has lost a flash's epoch is decided only by the next trial, which must not wait for it for ever. */
const LONGEST_WAIT: Seconds = 8;

/** One unbroken run of the pipeline, from the session's model and text as they are now. */
export class Spelling implements Task {
  /** Undefined until the worker is ready. */
  completions: readonly string[] | undefined;
  lastOutcome: Outcome | null = null;
  private readonly options: SpellingOptions;
  private readonly worker: SpellingWorker;
  private readonly schedule: Schedule;
  private opening: Promise<void> | undefined;
  private recorder: Recorder | undefined;
  private trial: MarkedTrial | undefined;
  private decision: Decision | undefined;
  private signalSinceEnd: Seconds = 0;
  private isClosing = false;

  constructor(
    readonly context: PartContext,
    model: string,
    private readonly handlers: SpellingHandlers,
  ) {
    const { settings, keyboard, language, info, store } = context;
    const { confidence: probability, minSequences, maxSequences } = settings;
    const stop = { probability, minSequences, maxSequences };
    const { text, paused } = store.record;
    this.options = { model, info, keyboard, stop, language, text, paused };
    this.schedule = createSchedule(settings.schedule, keyboard, randomInt(2 ** 32));
    this.worker = new SpellingWorker(this.options, {
      onOutput: (output) => this.receive(output),
      onError: (error) => handlers.onFailure(error),
    });
  }

  nextTrial(): Trial | undefined {
    if (!this.completions) return undefined;
    this.opening ??= this.open().catch((error: unknown) => this.handlers.onFailure(error));
    if (!this.recorder || this.trial || !this.context.store.isSaved) return undefined;
    this.trial = new MarkedTrial(this.recorder, this.context, {
      schedule: this.schedule,
      sequences: this.options.stop.maxSequences,
      onEnd: () => this.settle(),
    });
    return this.trial;
  }

  /** Resolves once the last trial is decided, the model is saved and the recording is whole. */
  async close(): Promise<void> {
    this.isClosing = true;
    await this.opening;
    this.recorder?.stopSignal();
    await this.worker.finish();
    await this.recorder?.close();
  }

  private async open(): Promise<void> {
    const { store } = this.context;
    const name = nextPartName('spelling', store.record.parts);
    store.writeFile(`${name}.model.json`, this.options.model);
    const part = { name, decodeArguments: decodeArguments(name, this.options) };
    this.recorder = await Recorder.open(part, this.context, {
      onChunk: (chunk) => this.feed(chunk),
      onMarker: (marker) => this.worker.send({ type: 'marker', marker }),
    });
    this.context.onChange();
  }

  private feed({ info, samples, timestamps }: SignalChunk): void {
    this.worker.send({ type: 'chunk', samples, timestamps });
    this.signalSinceEnd = this.trial?.hasEnded ? this.signalSinceEnd + timestamps.length / info.rate : 0;
    if (this.signalSinceEnd < LONGEST_WAIT) return;
    this.trial = undefined;
    this.context.onChange();
  }

  private receive(output: SpellingOutput): void {
    if (output.type === 'posterior')
      return this.handlers.onPosterior({ ...output.posterior, completions: this.completions ?? [] });
    // Closing cuts the last flashes' epochs short, which is no fault of the signal.
    if (output.type === 'notice') return this.isClosing ? undefined : this.handlers.onNotice(output.notice);
    if (output.type === 'model') {
      if (output.model !== this.context.store.model) this.context.store.setModel(output.model);
      return this.handlers.onInspection(output.inspection);
    }
    this.completions = output.completions;
    if (output.type === 'decision') this.apply(output.decision);
    this.context.onChange();
  }

  private apply(decision: Decision): void {
    const { recorder } = this;
    if (!recorder) return;
    const trial = this.trial?.number === decision.trial ? this.trial : undefined;
    const { store } = this.context;
    const { key, symbol, status, probability, sequences, text, paused } = decision;
    const { text: before, copy, selections, spellingSeconds } = store.record;
    // A trial that is decided only when a lost signal returns did not take all that time.
    const seconds = trial ? Math.min(lslClock(), trial.lastFlashTime + 1) - trial.startTime : 0;
    const counts = !store.record.paused && status !== 'idle';
    const changes = { spellingSeconds: spellingSeconds + (counts ? seconds : 0) };
    if (key !== null && symbol !== null) {
      const isEdit = symbol !== '<pause>' && symbol !== '<speak>';
      const right =
        copy && isEdit ? isProgress(before.slice(copy.from), text.slice(copy.from), copy.text) : null;
      const selection = {
        part: recorder.name,
        trial: decision.trial,
        key,
        symbol,
        probability,
        sequences,
        right,
      };
      store.update({
        ...changes,
        text,
        paused,
        copy: copy && { ...copy, from: Math.min(copy.from, text.length) },
        selections: [...selections, { ...selection, ...editBetween(before, text) }],
      });
      this.handlers.onSelection(symbol);
    } else if (counts) store.update(changes);
    this.lastOutcome = { status, key };
    if (!trial) return;
    this.decision = decision;
    trial.isDecided = true;
    this.settle();
  }

  /** The decision's marker waits for the trial's end, since flashes may still be on their way. */
  private settle(): void {
    const { trial, decision } = this;
    if (!trial?.hasEnded || (trial.flashes > 0 && !decision)) return;
    if (decision) this.recorder?.mark({ ...decision, kind: 'decision', time: lslClock() });
    this.trial = undefined;
    this.decision = undefined;
  }
}

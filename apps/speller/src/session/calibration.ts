import { randomInt } from 'node:crypto';
import { isBreak, type Keyboard, type Seconds, type SignalChunk } from '@bsm/core';
import { createSchedule, type Schedule } from '@bsm/speller-decoder';
import type { Task, Trial } from '../server/task';
import type { PartContext } from './context';
import { MarkedTrial } from './marked-trial';
import { nextPartName, Recorder } from './recorder';

export const CUE_COUNT = 5;
const CUE_WORD = 'BRAVO';
/** The signal that an epoch needs after its flash, with room for the filters. */
const TAIL: Seconds = 1.2;

/** A word if the keyboard can spell it, else keys from all over the keyboard. */
export function calibrationCues({ symbols }: Keyboard): number[] {
  const keys = [...CUE_WORD].map((letter) => symbols.findIndex((symbol) => symbol.toUpperCase() === letter));
  if (keys.every((key) => key >= 0)) return keys;
  // Gaps and completions are blank during a calibration.
  const labelled = [...symbols.keys()].filter((key) => !/^<(none|word-\d+)>$/.test(symbols[key]));
  return keys.map(
    (_, position) => labelled[Math.floor(((position + 0.5) * labelled.length) / CUE_COUNT)] ?? 0,
  );
}

/** Cues one key after another. A trial that is interrupted, or whose signal is, is done again. */
export class Calibration implements Task {
  private readonly schedule: Schedule;
  private opening: Promise<void> | undefined;
  private recorder: Recorder | undefined;
  private trial: MarkedTrial | undefined;
  private signalTime = -Infinity;
  private lastBreak = -Infinity;

  constructor(readonly context: PartContext) {
    this.schedule = createSchedule(context.settings.schedule, context.keyboard, randomInt(2 ** 32));
  }

  nextTrial(): Trial | undefined {
    const { store, keyboard, settings } = this.context;
    this.opening ??= this.open().catch((error: unknown) => this.context.onError(error));
    if (!this.recorder || this.trial || store.record.cues.length >= CUE_COUNT) return undefined;
    this.trial = new MarkedTrial(this.recorder, this.context, {
      schedule: this.schedule,
      sequences: settings.calibrationSequences,
      cue: calibrationCues(keyboard)[store.record.cues.length],
      onEnd: () => this.settle(),
    });
    return this.trial;
  }

  async close(): Promise<void> {
    await this.opening;
    await this.recorder?.close();
  }

  private async open(): Promise<void> {
    const name = nextPartName('calibration', this.context.store.record.parts);
    this.recorder = await Recorder.open({ name, decodeArguments: null }, this.context, {
      onChunk: (chunk) => this.follow(chunk),
    });
    this.context.onChange();
  }

  private follow({ info, timestamps }: SignalChunk): void {
    for (const time of timestamps) {
      if (isBreak(this.signalTime, time, info.rate)) this.lastBreak = time;
      this.signalTime = time;
    }
    this.settle();
  }

  private settle(): void {
    const { trial, recorder } = this;
    const { store } = this.context;
    if (!trial?.hasEnded || !recorder) return;
    if (trial.isComplete && this.signalTime < trial.lastFlashTime + TAIL) return;
    this.trial = undefined;
    const key = trial.plan.cue;
    const firstFlashTime = trial.startTime + trial.plan.pauseMs / 1000;
    if (trial.isComplete && key !== undefined && this.lastBreak < firstFlashTime)
      store.update({ cues: [...store.record.cues, { part: recorder.name, trial: trial.number, key }] });
    this.context.onChange();
  }
}

import { basename } from 'node:path';
import type { Keyboard } from '@bsm/core';
import type { SessionView } from '../shared/view';
import { Calibration, calibrationCues, CUE_COUNT } from './calibration';
import type { PartContext } from './context';
import { decodeCommand } from './decode-command';
import { recentSelections, scoreOf } from './selections';
import type { SessionStore } from './session-store';
import { Spelling, type SpellingHandlers } from './spelling';

const RECENT_SELECTIONS = 8;

/**
 * One user's sitting. It is made of parts, each with a recording: a new one begins whenever the pipeline has to
 * start again, as after a restart of the server or a change of settings.
 */
export class Session {
  part: Calibration | Spelling | undefined;

  constructor(readonly store: SessionStore) {}

  get isFinished(): boolean {
    return this.store.record.stage === 'finished';
  }

  get needsFit(): boolean {
    const { stage, cues } = this.store.record;
    return stage === 'calibrating' && cues.length >= CUE_COUNT;
  }

  beginPart(context: PartContext, handlers: SpellingHandlers): void {
    const { model } = this.store;
    const isCalibrated = this.store.record.stage === 'spelling' && model !== undefined;
    this.part = isCalibrated ? new Spelling(context, model, handlers) : new Calibration(context);
  }

  /** Flashing must have stopped. */
  async endPart(): Promise<void> {
    try {
      await this.part?.close();
    } finally {
      this.part = undefined;
      await this.store.flush();
    }
  }

  view(keyboard: Keyboard): SessionView {
    const { folder, saved: record } = this.store;
    const { user, pool, start, stage, text, paused, copy, joinedPool } = record;
    const spelling = this.part instanceof Spelling ? this.part : undefined;
    return {
      ...{ id: basename(folder), folder, user, pool, start, stage, text, paused, copy, joinedPool },
      hasModel: this.store.model !== undefined,
      completions: spelling?.completions ?? [],
      lastOutcome: spelling?.lastOutcome ?? null,
      calibration:
        stage === 'calibrating' ? { cues: calibrationCues(keyboard), done: record.cues.length } : null,
      score: scoreOf(record),
      recent: recentSelections(record, RECENT_SELECTIONS),
      recordings: record.parts.map(({ name, decodeArguments }) => ({
        files: decodeArguments ? [`${name}.xdf`, `${name}.model.json`] : [`${name}.xdf`],
        command: decodeArguments && decodeCommand(decodeArguments),
      })),
    };
  }
}

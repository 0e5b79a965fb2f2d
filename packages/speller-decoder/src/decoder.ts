import type { Flash, Keyboard, NoticeOptions, Scored, Seconds, TrialEnd, TrialOutcome } from '@bsm/core';
import { argMax } from '@bsm/numerics';
import { completionsFor } from './language/completions';
import { keyPrior } from './language/key-prior';
import type { LanguageModel } from './language/model';
import type { Limits } from './stopping';
import { applySymbol } from './text';
import { Trial, type Posterior } from './trial';

export interface Decision extends TrialOutcome {
  /** The onset of the last flash that counted. */
  readonly time: Seconds;
  /** The key to type, or null if there is none. */
  readonly key: number | null;
  readonly symbol: string | null;
  /** The likeliest key, whether or not it is typed. */
  readonly bestGuess: number;
  /** The posterior probability of `bestGuess`. */
  readonly probability: number;
  /** With a fraction for an unfinished sequence. */
  readonly sequences: number;
  /** The whole text after this decision. */
  readonly text: string;
  /** Whether typing is paused after this decision. */
  readonly paused: boolean;
}

export interface DecoderOptions extends NoticeOptions {
  readonly keyboard: Keyboard;
  /** What an unsure trial types. The best guess by default. */
  readonly unsure?: 'best-guess' | 'nothing';
  /** Gives the prior over keys, which is otherwise even. */
  readonly language?: LanguageModel;
  /** What was typed before. */
  readonly text?: string;
  /** Whether to begin paused. The `<pause>` key turns this on and off, and no other key types while it is on. */
  readonly paused?: boolean;
  /** Called after each flash that counts, before any decision. */
  readonly onPosterior?: (posterior: Posterior) => void;
}

/** Trial ends may run this far ahead of the scores, as when a recording's markers are sent at once. */
const MAX_WAITING_ENDS = 100_000;
/** And this far behind. */
const MAX_OVERDUE_ENDS = 1000;

/** Sorts scored flashes and trial ends, which arrive independently, into one decision for each trial. */
export class Decoder {
  private trial: Trial | undefined;
  private isDecided = false;
  /** The trial's flashes so far, with those that came after its decision. */
  private arrived = 0;
  private end: TrialEnd | undefined;
  private readonly waitingEnds: TrialEnd[] = [];
  /** Trials that were left behind before their end was announced. */
  private readonly overdueEnds: number[] = [];
  private text: string;
  private paused: boolean;
  private hasReportedMisfit = false;

  constructor(
    private readonly options: DecoderOptions,
    private readonly limits: Limits,
    private readonly emit: (decision: Decision) => void,
  ) {
    this.text = options.text ?? '';
    this.paused = options.paused ?? false;
    if (this.paused && !options.keyboard.symbols.includes('<pause>')) {
      const message = 'Typing is paused and the keyboard has no <pause> key, so nothing will be typed.';
      options.onNotice?.({ code: 'assumption', message });
    }
  }

  addFlash(scored: Scored<Flash>): void {
    const trial = this.trial?.id === scored.event.trial ? this.trial : this.advanceTo(scored.event);
    this.arrived++;
    if (!this.isDecided) this.count(scored, trial);
    this.followEnds();
  }

  addEnd(end: TrialEnd): void {
    const overdue = this.overdueEnds.indexOf(end.trial);
    if (overdue >= 0) this.overdueEnds.splice(0, overdue + 1);
    else if (this.trial?.id === end.trial && !this.end) this.end = end;
    else if (this.waitingEnds.length < MAX_WAITING_ENDS) this.waitingEnds.push(end);
    else
      this.options.onNotice?.({
        code: 'buffer-overflow',
        message: `The end of trial ${end.trial} was dropped, as ${MAX_WAITING_ENDS} trials are waiting for their flashes.`,
        time: end.time,
      });
    this.followEnds();
  }

  finish(): void {
    this.closeTrial();
    this.passOverEnds(() => true);
  }

  private count(scored: Scored<Flash>, trial: Trial): void {
    if (!trial.hasRoomFor(scored.event)) return this.decide(trial.finalStatus());
    trial.add(scored);
    this.options.onPosterior?.(trial.posterior);
    const status = trial.statusSoFar();
    if (status) this.decide(status);
  }

  private advanceTo({ trial: id, time }: Flash): Trial {
    this.closeTrial();
    if (this.trial && !this.end) this.overdueEnds.push(this.trial.id);
    if (this.overdueEnds.length > MAX_OVERDUE_ENDS) this.overdueEnds.shift();
    this.passOverEnds((end) => end.trial !== id && end.time <= time);
    const trial = this.open(id, time);
    if (this.waitingEnds[0]?.trial === id) this.end = this.waitingEnds.shift();
    return trial;
  }

  private open(id: number, time: Seconds): Trial {
    const { keyboard, language } = this.options;
    const keyCount = keyboard.symbols.length;
    const prior =
      language && !this.paused
        ? keyPrior(keyboard, language, this.text)
        : new Float64Array(keyCount).fill(1 / keyCount);
    this.trial = new Trial(id, time, prior, keyboard.columns, this.limits);
    this.isDecided = false;
    this.arrived = 0;
    this.end = undefined;
    return this.trial;
  }

  /** Decides what the trial ends show to be over: the open trial, then any that had no flashes at all. */
  private followEnds(): void {
    if (this.trial && this.arrived < (this.end?.flashes ?? Infinity)) return;
    this.closeTrial();
    this.passOverEnds((end) => end.flashes === 0);
  }

  /** Reports the waiting trials of which no flash will come. */
  private passOverEnds(isOver: (end: TrialEnd) => boolean): void {
    while (this.waitingEnds.length > 0 && isOver(this.waitingEnds[0])) {
      const [end] = this.waitingEnds.splice(0, 1);
      this.open(end.trial, end.time);
      this.end = { ...end, flashes: 0 };
      this.closeTrial();
    }
  }

  private closeTrial(): void {
    if (this.trial && !this.isDecided) this.decide(this.end?.aborted ? 'damaged' : this.trial.finalStatus());
  }

  private decide(status: Decision['status']): void {
    if (!this.trial || this.isDecided) return;
    this.isDecided = true;
    const { keyboard, unsure } = this.options;
    const { trial, time, flashes, sequences, probabilities } = this.trial.posterior;
    const bestGuess = argMax(probabilities);
    const isChosen =
      status === 'sure' || (status === 'unsure' && unsure !== 'nothing' && this.trial.isAttended);
    const key = isChosen && (!this.paused || keyboard.symbols[bestGuess] === '<pause>') ? bestGuess : null;
    const symbol = key === null ? null : keyboard.symbols[key];
    if (symbol !== null) this.type(symbol);
    if (status === 'damaged' || this.trial.damagedFlashes > 0) this.reportDamage(this.trial, status);
    this.reportMisfit(this.trial);
    const { text, paused } = this;
    const probability = probabilities[bestGuess];
    this.emit({ trial, time, status, key, symbol, bestGuess, probability, flashes, sequences, text, paused });
  }

  private type(symbol: string): void {
    const { keyboard, language } = this.options;
    if (symbol === '<pause>') this.paused = !this.paused;
    this.text = applySymbol(this.text, symbol, language && completionsFor(keyboard, language, this.text));
  }

  private reportMisfit({ id, misfit, posterior }: Trial): void {
    if (misfit === undefined || this.hasReportedMisfit) return;
    this.hasReportedMisfit = true;
    this.options.onNotice?.({
      code: 'assumption',
      message: `Trial ${id} ${misfit}; check that the keyboard is the one that was shown.`,
      time: posterior.time,
    });
  }

  private reportDamage({ id, flashes, damagedFlashes, posterior }: Trial, status: Decision['status']): void {
    const cause =
      damagedFlashes > 0
        ? `lost the signal of ${damagedFlashes} of its ${flashes} flashes`
        : this.end?.aborted
          ? 'was interrupted'
          : 'has no scored flash whose keys are known';
    const result = status === 'damaged' ? 'so it types nothing' : 'and was decided on the others';
    this.options.onNotice?.({
      code: 'damaged-trial',
      message: `Trial ${id} ${cause}, ${result}.`,
      time: posterior.time,
    });
  }
}

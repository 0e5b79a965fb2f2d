import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import type { SpellerEvent } from '@bsm/core';
import { lslMarkers, type LslOptions } from '@bsm/lsl-source';
import { spellerEvents } from '@bsm/speller-decoder';
import type { Subscription } from 'rxjs';
import { z } from 'zod';
import { MAX_STRENGTH } from '../shared/limits';
import type { RequestOf, StreamChoice } from '../shared/requests';
import type { ParticipantView, SessionView } from '../shared/view';
import { JsonFormat } from '../store/json-file';
import { hasReached, keyTowards, wrongKey, type Screen } from './intention';
import { VirtualAmplifier } from './virtual-amplifier';

/** Kept on disk, or after a restart the participant would delete all that it had typed. */
const mindSchema = z.object({
  wish: z.string(),
  /** The text that was there when the wish was made. */
  before: z.string(),
  strength: z.number().min(0).max(MAX_STRENGTH),
});
const mindFormat = new JsonFormat('bsm-speller-participant', mindSchema);
type Mind = z.infer<typeof mindSchema>;
type DemoScreen = Screen & Pick<SessionView, 'paused' | 'copy' | 'score'>;

const FIRST_MIND: Mind = { wish: 'HELLO WORLD', before: '', strength: 2.5 };

/** The virtual participant. It reads the text on the screen, and learns of the flashes only through LSL. */
export class Demo {
  /** What the participant sees; undefined with no session. */
  look: () => DemoScreen | undefined = () => undefined;
  private subscription: Subscription | undefined;
  private attended: number | undefined;
  private isLookingAway = false;
  private wantsPause = false;
  /** Something to do before going on. `after` counts the selections made when it was first tried. */
  private errand: { kind: 'mistake' | 'speak'; after?: number } | undefined;

  private constructor(
    readonly stream: StreamChoice,
    private readonly amplifier: VirtualAmplifier,
    private readonly file: string,
    private mind: Mind,
  ) {
    amplifier.setStrength(mind.strength);
  }

  static async open(folder: string, network: LslOptions): Promise<Demo> {
    const file = join(folder, 'participant.json');
    const mind = (await mindFormat.read(file)) ?? FIRST_MIND;
    const name = `Simulated EEG ${randomBytes(3).toString('hex')}`;
    const stream = { name, type: 'EEG', sourceId: name };
    return new Demo(stream, await VirtualAmplifier.open(stream, network), file, mind);
  }

  get view(): ParticipantView {
    const { wish, strength } = this.mind;
    const screen = this.look();
    const done = screen !== undefined && hasReached(screen.text, this.goal(screen));
    return { wish, strength, done, lookingAway: this.isLookingAway, unplugged: this.amplifier.isUnplugged };
  }

  /** Whether it has chosen no key in this trial. */
  get isResting(): boolean {
    return this.attended === undefined;
  }

  watch(markerStream: string, network: LslOptions, onError: (error: unknown) => void): void {
    this.subscription = lslMarkers({ ...network, name: markerStream, timeout: Infinity })
      .pipe(spellerEvents({ dialect: 'bsm' }))
      .subscribe({ next: (event) => this.see(event), error: onError });
  }

  async direct({
    wish,
    strength,
    lookingAway,
    unplugged,
    errand,
  }: RequestOf<'direct-participant'>): Promise<void> {
    this.isLookingAway = lookingAway ?? this.isLookingAway;
    this.amplifier.isUnplugged = unplugged ?? this.amplifier.isUnplugged;
    if (errand === 'pause' || errand === 'resume') this.wantsPause = errand === 'pause';
    else if (errand) this.errand = { kind: errand };
    if (strength !== undefined) await this.changeMind({ strength });
    if (wish !== undefined) await this.changeMind({ wish, before: this.look()?.text ?? '' });
  }

  /** The operator has ended the pause, or begun a new session. */
  wake(): void {
    this.wantsPause = false;
  }

  startAfresh(): Promise<void> {
    this.wake();
    this.errand = undefined;
    return this.changeMind({ before: '' });
  }

  /** Once a phrase has been copied, the participant has nothing more to say. */
  beContent(text: string): Promise<void> {
    return this.changeMind({ wish: '', before: text });
  }

  close(): Promise<void> {
    this.subscription?.unsubscribe();
    return this.amplifier.close();
  }

  private changeMind(changes: Partial<Mind>): Promise<void> {
    this.mind = { ...this.mind, ...changes };
    this.amplifier.setStrength(this.mind.strength);
    return mindFormat.write(this.file, this.mind);
  }

  private see(event: SpellerEvent): void {
    if (event.kind === 'trial-start') this.attended = event.cue ?? this.choose();
    else if (event.kind === 'trial-end') this.amplifier.endTrial();
    else
      this.amplifier.flash(
        event.time,
        !this.isLookingAway && event.keys.some((key) => key === this.attended),
      );
  }

  private choose(): number | undefined {
    const screen = this.look();
    if (!screen) return undefined;
    const { keyboard, paused, score } = screen;
    if (paused !== this.wantsPause) return keyboard.symbols.indexOf('<pause>');
    if (paused) return undefined;
    if (score.selections > (this.errand?.after ?? Infinity)) this.errand = undefined;
    if (!this.errand) return keyTowards(this.goal(screen), screen);
    this.errand.after = score.selections;
    return this.errand.kind === 'speak'
      ? keyboard.symbols.indexOf('<speak>')
      : wrongKey(this.goal(screen), screen);
  }

  private goal({ text, copy }: DemoScreen): string {
    if (copy) return text.slice(0, copy.from) + copy.text;
    const { before, wish } = this.mind;
    return /\S$/.test(before) && wish !== '' ? `${before} ${wish}` : before + wish;
  }
}

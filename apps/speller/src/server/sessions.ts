import { BsmError, type SignalInfo } from '@bsm/core';
import { decodeModel } from '@bsm/pipeline';
import { writeFileAtomically } from '@bsm/recordings/node';
import { inspectionOf } from '../session/inspection';
import { Session } from '../session/session';
import { SessionStore, type StoreHandlers } from '../session/session-store';
import type { RequestOf } from '../shared/requests';
import { fitCalibration, firstModel } from './fits';
import type { Speller } from './speller';

/** Begins, resumes and ends the one session that can be open. */
export class Sessions {
  current: Session | undefined;
  /** While true, the current part is being replaced and must not flash. */
  isChanging = false;
  /** After a failure nothing is tried again until the operator acts, or it would fail in a loop. */
  hasFailed = false;

  constructor(private readonly speller: Speller) {}

  require(): Session {
    if (this.current) return this.current;
    throw new BsmError('invalid-option', 'No session is open; choose a user and start one.');
  }

  async begin(request: RequestOf<'begin'>): Promise<void> {
    const { amplifier, presenter, parts } = this.speller;
    const { user, pool, start } = request;
    const { stream, info } = amplifier;
    if (this.current && !this.current.isFinished)
      throw new BsmError(
        'invalid-option',
        `${this.current.store.record.user}'s session is still open; finish it first.`,
      );
    if (!stream || !info)
      throw new BsmError('stream-not-found', 'No EEG is arriving; choose a stream first.');

    const model = await firstModel(this.speller, request, info);
    const folder = await parts.folder.createSessionFolder(user);
    const stage = model === undefined ? 'calibrating' : 'spelling';
    const empty = {
      text: '',
      paused: false,
      copy: null,
      spellingSeconds: 0,
      parts: [],
      cues: [],
      selections: [],
      joinedPool: null,
    };
    const store = new SessionStore(
      folder,
      { user, pool, stream, start, stage, ...empty },
      model,
      this.storeHandlers,
    );
    if (model !== undefined) store.setModel(model);
    store.update({ text: '' });
    await store.flush();
    await parts.folder.setCurrentSession({ user, folder });
    await parts.demo?.startAfresh();
    this.adopt(new Session(store));
    presenter.running = request.run ?? false;
  }

  /** Takes up the session that was open when the server last ran. */
  async resume(): Promise<void> {
    const { parts, amplifier, messages } = this.speller;
    const folder = await parts.folder.currentSession();
    if (!folder) return;
    const session = new Session(await SessionStore.open(folder, this.storeHandlers));
    this.adopt(session);
    if (!parts.demo) amplifier.connect(session.store.record.stream);
    if (!session.isFinished)
      messages.say(
        'stopped',
        'info',
        'The speller was restarted. The text and the model were kept; continue when ready.',
      );
  }

  /** Does whatever the session needs next. */
  advance(): void {
    const { current: session, speller } = this;
    const { info } = speller.amplifier;
    if (!session || session.isFinished || this.hasFailed) return;
    if (session.needsFit) speller.enqueue('Fitting the model', () => this.fit(session));
    else if (session.part && session.part.context.info !== info)
      speller.enqueue(null, () => this.restartPart());
    else if (!session.part && info) this.beginPart(session, info);
  }

  /** Ends the current part; the next begins by itself. Flashing goes on if it was on. */
  async restartPart(): Promise<void> {
    this.isChanging = true;
    try {
      await this.speller.presenter.endTrial();
      await this.current?.endPart();
    } finally {
      this.isChanging = false;
    }
  }

  /** The decoder cannot be told while it runs, so a new part begins. */
  async leavePause(): Promise<void> {
    await this.restartPart();
    this.current?.store.update({ paused: false });
  }

  async finish(): Promise<void> {
    const { presenter, parts } = this.speller;
    const { store, isFinished } = this.require();
    if (isFinished) return;
    await presenter.stop();
    await this.restartPart();
    this.speller.clearNews();
    // A model that has learned nothing must not replace one that has.
    const { user, start, selections, text } = store.record;
    if (store.model !== undefined && (start === 'calibration' || selections.length > 0))
      await writeFileAtomically(parts.folder.userModel(user), store.model);
    // Everything is written again, in case the disk was full for a while.
    if (store.model !== undefined) store.setModel(store.model);
    store.update({ stage: 'finished', text });
    await store.flush();
    this.speller.library = await parts.folder.readLibrary();
  }

  async close(): Promise<void> {
    await this.finish();
    await this.speller.parts.folder.setCurrentSession(undefined);
    this.adopt(undefined);
    this.speller.clearNews();
  }

  private get storeHandlers(): StoreHandlers {
    const { speller } = this;
    return { onChange: () => speller.changed(), onError: (error) => speller.messages.fail('storage', error) };
  }

  private adopt(session: Session | undefined): void {
    const model = session?.store.model;
    const inspection = model === undefined ? null : inspectionOf(decodeModel(model));
    this.current = session;
    this.hasFailed = false;
    this.speller.presenter.resetTiming();
    this.speller.pages.show({ type: 'posterior', posterior: null });
    this.speller.pages.show({ type: 'inspection', inspection });
  }

  private async fit(session: Session): Promise<void> {
    try {
      await this.restartPart();
      session.store.setModel(await fitCalibration(this.speller, session.store));
      session.store.update({ stage: 'spelling' });
    } catch (error) {
      this.fail(error);
    }
  }

  private beginPart(session: Session, info: SignalInfo): void {
    const { speller } = this;
    const { amplifier, pages, setup, parts } = speller;
    const { store } = session;
    const stream = amplifier.stream ?? store.record.stream;
    store.update({ stream });
    session.beginPart(
      {
        ...setup,
        ...this.storeHandlers,
        store,
        stream,
        info,
        chunks$: amplifier.chunks$,
        publish: parts.publish,
      },
      {
        onPosterior: (posterior) => pages.show({ type: 'posterior', posterior }),
        onInspection: (inspection) => pages.show({ type: 'inspection', inspection }),
        onSelection: (symbol) => this.followSelection(session, symbol),
        onNotice: (notice) => speller.notice(notice),
        onFailure: (error) => this.fail(error),
      },
    );
  }

  private followSelection({ store }: Session, symbol: string): void {
    const { pages, setup, presenter, messages, parts } = this.speller;
    const { text, copy } = store.record;
    if (symbol === '<speak>') pages.speaker?.send({ type: 'speak', text, language: setup.settings.language });
    if (copy && text.slice(copy.from).trimEnd() === copy.text) {
      void presenter.stop();
      store.update({ copy: null });
      this.speller.enqueue(null, () => parts.demo?.beContent(text));
      messages.say(
        'stopped',
        'info',
        'The phrase has been copied. Give another, or continue to spell freely.',
      );
    }
  }

  private fail(error: unknown): void {
    this.hasFailed = true;
    void this.speller.presenter.stop();
    this.speller.messages.fail('command', error);
    this.speller.enqueue(null, () => this.restartPart());
  }
}

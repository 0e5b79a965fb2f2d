import type { Marker, Notice } from '@bsm/core';
import type { LslOptions } from '@bsm/lsl-source';
import type { Demo } from '../demo/demo';
import type { Setup } from '../session/context';
import type { AmplifierView, DelayView, FoundStream, Library } from '../shared/view';
import type { DataFolder } from '../store/data-folder';
import { Amplifier } from './amplifier';
import type { DelayMeasurement } from './delay-measurement';
import { Messages } from './messages';
import { Monitor } from './monitor';
import { Pages } from './pages';
import { Presenter } from './presenter';
import { Sessions } from './sessions';
import { viewFor } from './view-for';

export interface SpellerParts {
  readonly folder: DataFolder;
  readonly network: LslOptions;
  readonly setup: Setup;
  readonly library: Library;
  readonly demo: Demo | undefined;
  /** Sends a marker out on LSL. */
  readonly publish: (marker: Marker) => void;
}

const MAX_WAITING_COMMANDS = 32;

/** The state of the whole speller. After any change it decides what is to flash, and tells the pages. */
export class Speller {
  readonly pages = new Pages();
  readonly messages = new Messages(() => this.changed());
  readonly sessions = new Sessions(this);
  readonly presenter: Presenter;
  readonly amplifier: Amplifier;
  readonly monitor: Monitor;
  /** Aborted when the server closes. */
  readonly lifetime = new AbortController();
  setup: Setup;
  library: Library;
  streams: readonly FoundStream[] | null = [];
  measurement: DelayMeasurement | undefined;
  delay: DelayView | null = null;
  busy: string | null = null;
  private queue = Promise.resolve();
  private waitingCommands = 0;
  private isUpdateDue = false;

  constructor(readonly parts: SpellerParts) {
    this.setup = parts.setup;
    this.library = parts.library;
    this.presenter = new Presenter({
      onChange: () => this.changed(),
      onBadFlash: () =>
        this.stopWith('A flash had an impossible time, so flashing stopped; continue when ready.'),
    });
    this.amplifier = new Amplifier(parts.network, {
      onState: (state, previous) => this.followSignal(state, previous),
      onNotice: (notice) => this.notice(notice),
      onError: (error) => this.messages.fail('signal', error),
    });
    this.monitor = new Monitor(this.amplifier.chunks$, this.pages, (error) =>
      this.messages.fail('monitor', error),
    );
  }

  /** Many changes in one turn of the event loop make one update. */
  changed(): void {
    if (this.isUpdateDue) return;
    this.isUpdateDue = true;
    setImmediate(() => {
      this.isUpdateDue = false;
      if (!this.lifetime.signal.aborted) this.update();
    });
  }

  /** Runs work that touches files or the session, one piece at a time, and shows why it failed if it does. */
  enqueue(label: string | null, work: () => void | Promise<void>): void {
    if (this.lifetime.signal.aborted) return;
    if (this.waitingCommands >= MAX_WAITING_COMMANDS)
      return this.messages.say('command', 'error', 'The speller is still busy; wait, and then try again.');
    this.waitingCommands++;
    this.queue = this.queue.then(async () => {
      this.busy = label;
      this.changed();
      try {
        await work();
      } catch (error) {
        this.messages.fail('command', error);
      }
      this.busy = null;
      this.waitingCommands--;
      this.changed();
    });
  }

  notice({ code, message }: Notice): void {
    // A dropout raises these by the dozen, and has a message of its own.
    if (code === 'gap' || code === 'incomplete-epoch' || code === 'damaged-trial') {
      if (!this.messages.on('signal')) this.messages.say('gap', 'warning', message);
    } else this.messages.say(code, code === 'channel-left-out' ? 'info' : 'warning', message);
  }

  /** Withdraws what concerned a session that is over. Errors stay, and so does a dropout that goes on. */
  clearNews(): void {
    this.messages.withdrawAll(
      (topic, { tone }) => tone !== 'error' && (topic !== 'signal' || this.amplifier.isLive),
    );
  }

  stopWith(reason: string): void {
    void this.presenter.stop();
    this.messages.say('stopped', 'warning', reason);
  }

  async close(): Promise<void> {
    this.lifetime.abort();
    await this.presenter.stop();
    await this.queue;
    this.measurement?.cancel();
    try {
      await this.sessions.current?.endPart();
    } finally {
      this.amplifier.close();
    }
  }

  private update(): void {
    const isSettled = this.waitingCommands === 0;
    if (isSettled) this.sessions.advance();
    const { display } = this.pages;
    const task = this.measurement ?? this.sessions.current?.part;
    const canFlash = this.amplifier.isLive && display?.display?.visible === true;
    // The view goes first, so that a page has the right keyboard before it is asked to flash it.
    for (const client of this.pages.all) client.send({ type: 'view', view: viewFor(this, client) });
    this.presenter.update(this.sessions.isChanging ? undefined : task, canFlash ? display : undefined);
  }

  private followSignal(state: AmplifierView['state'], previous: AmplifierView['state']): void {
    if (state === 'connecting') this.messages.withdraw('signal');
    if (state === 'lost')
      this.messages.say(
        'signal',
        'warning',
        'The amplifier has stopped sending. Nothing is typed until it is back; the text and the model are kept.',
      );
    if (state === 'live' && previous === 'lost')
      this.messages.say(
        'signal',
        'info',
        'The amplifier dropped out and is back. The text and the model were kept.',
      );
    this.changed();
  }
}

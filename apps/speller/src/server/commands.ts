import { BsmError, type Keyboard } from '@bsm/core';
import { findStreams, lslClock } from '@bsm/lsl-source';
import { applySymbol, encodeMarker, keysOfText } from '@bsm/speller-decoder';
import type { WebSocket } from 'ws';
import type { Request, RequestOf } from '../shared/requests';
import type { Settings } from '../shared/settings';
import { Client } from './client';
import { DelayMeasurement } from './delay-measurement';
import { joinPool } from './fits';
import { setupFor } from './setup';
import type { Speller } from './speller';

const SEARCH_SECONDS = 1.5;
const MAX_STREAMS = 100;

/** Lets a page watch and command the speller. */
export function admit(speller: Speller, socket: WebSocket): void {
  const { pages, presenter, messages } = speller;
  const client: Client = new Client(socket, {
    onRequest: (request) => {
      try {
        handle(speller, client, request);
      } catch (error) {
        messages.fail('command', error);
      }
    },
    onInvalid: (problem) =>
      messages.say('command', 'error', `That was not accepted (${problem}); correct it and try again.`),
    onClose: () => {
      if (pages.display === client && presenter.running)
        speller.stopWith(
          'The page was reloaded or closed, so flashing stopped. The text and the model were kept.',
        );
      // A page is hidden just before it closes, which is no news.
      if (pages.display === client) messages.withdraw('hidden');
      pages.remove(client);
      presenter.disconnected(client);
      speller.changed();
    },
  });
  pages.add(client);
  speller.changed();
}

function handle(speller: Speller, client: Client, request: Request): void {
  const { presenter, sessions, messages, parts } = speller;
  const command = (label: string | null, work: () => void | Promise<void>): void => {
    messages.withdraw('command');
    speller.enqueue(label, work);
  };
  switch (request.type) {
    case 'ping':
      return client.send({ type: 'pong', sent: request.sent, serverTime: lslClock() });
    case 'flash':
      return presenter.flash(client, request);
    case 'trial-over':
      return presenter.trialOver(client, request);
    case 'display':
      return setDisplay(speller, client, request.display);
    case 'watch-traces':
      client.watchesTraces = request.on;
      return;
    case 'speech-failed':
      return messages.say(
        'speech',
        'warning',
        'The browser could not speak; install a voice on this computer, then stop and continue the flashes.',
      );
    case 'dismiss':
      return messages.dismiss(request.id);
    case 'run':
      speller.pages.starter = client;
      return run(speller);
    case 'stop':
      endMeasurement(speller);
      return void presenter.stop();
    case 'find-streams':
      return void search(speller);
    case 'choose-stream':
      return command(null, () => speller.amplifier.connect(request.stream));
    case 'measure-delay':
      return measureDelay(speller, request.channel);
    case 'read-library':
      return speller.enqueue(null, async () => void (speller.library = await parts.folder.readLibrary()));
    case 'settings':
      return command(null, () => applySettings(speller, request.settings));
    case 'begin':
      speller.pages.starter = client;
      return command('Preparing the session', () => sessions.begin(request));
    case 'copy':
      return command(null, () => setCopy(speller, request.text));
    case 'leave-pause':
      parts.demo?.wake();
      return command(null, () => sessions.leavePause());
    case 'finish':
      return command('Saving the session', () => sessions.finish());
    case 'join-pool':
      return command('Adding the user to the pool', () => joinPool(speller, request));
    case 'close-session':
      return command(null, () => sessions.close());
    case 'direct-participant':
      return command(null, () => directParticipant(speller, request));
  }
}

function run(speller: Speller): void {
  const { sessions, presenter, messages } = speller;
  if (sessions.require().isFinished)
    throw new BsmError('invalid-option', 'This session is finished; start a new one.');
  for (const topic of ['stopped', 'command', 'hidden']) messages.withdraw(topic);
  sessions.hasFailed = false;
  presenter.running = true;
  speller.changed();
}

function setDisplay(speller: Speller, client: Client, display: Client['display']): void {
  const { pages, presenter, messages } = speller;
  if (presenter.running && pages.display === client && client.display?.visible && display?.visible === false)
    messages.say(
      'hidden',
      'info',
      'The keyboard’s page was hidden. Flashing waits whenever it is out of sight.',
    );
  pages.setDisplay(client, display);
  speller.changed();
}

async function search(speller: Speller): Promise<void> {
  if (speller.streams === null) return;
  speller.streams = null;
  speller.changed();
  try {
    const found = await findStreams({ ...speller.parts.network, timeout: SEARCH_SECONDS });
    speller.streams = found
      .filter(({ rate, format }) => rate > 0 && format !== 'string')
      .slice(0, MAX_STREAMS)
      .map(({ name, type, sourceId, hostname, channelCount, rate }) => ({
        sourceId,
        name,
        type,
        host: hostname,
        channelCount,
        rate,
      }));
  } catch (error) {
    speller.streams = [];
    speller.messages.fail('command', error);
  }
  speller.changed();
}

async function applySettings(speller: Speller, settings: Settings): Promise<void> {
  const { folder } = speller.parts;
  const setup = await setupFor(settings, folder);
  const { stage, cues } = speller.sessions.current?.store.record ?? {};
  if (stage === 'calibrating' && cues?.length && settings.layout !== speller.setup.settings.layout)
    throw new BsmError(
      'invalid-option',
      'The keyboard cannot change during a calibration; complete that first.',
    );
  await folder.writeSettings(settings);
  const canResume = setup.keyboard.symbols.includes('<pause>');
  await (canResume ? speller.sessions.restartPart() : speller.sessions.leavePause());
  speller.setup = setup;
  speller.sessions.hasFailed = false;
  speller.pages.show({ type: 'posterior', posterior: null });
}

function setCopy({ sessions, setup }: Speller, phrase: string | null): void {
  const { store } = sessions.require();
  const text = typeable(phrase ?? '', setup.keyboard);
  store.update({ copy: text === '' ? null : { text, from: store.record.text.length } });
}

async function directParticipant(
  { parts: { demo }, setup, presenter }: Speller,
  request: RequestOf<'direct-participant'>,
): Promise<void> {
  if (!demo) throw new BsmError('invalid-option', 'There is no virtual participant; start with --demo.');
  const { wish, errand } = request;
  await demo.direct({ ...request, wish: wish && typeable(wish, setup.keyboard) });
  // It chooses a key only as a trial begins, and one in which it rests can last half a minute.
  if (demo.isResting && (wish ?? errand) !== undefined) await presenter.endTrial();
}

/** The phrase as this keyboard would type it. Throws if it cannot. */
function typeable(phrase: string, keyboard: Keyboard): string {
  const keys = keysOfText(keyboard, phrase.trim());
  return keys.reduce((text, key) => applySymbol(text, keyboard.symbols[key]), '').trim();
}

function measureDelay(speller: Speller, channel: string): void {
  const { amplifier, presenter, messages, parts } = speller;
  if (presenter.running)
    throw new BsmError('invalid-option', 'The keyboard is flashing; stop it before measuring.');
  if (!amplifier.isLive)
    throw new BsmError('stream-not-found', 'No signal is arriving; choose a stream first.');
  messages.withdraw('command');
  speller.measurement = new DelayMeasurement(amplifier.chunks$, channel, {
    publish: (event) => parts.publish({ time: event.time, value: encodeMarker(event) }),
    onResult: (result) => {
      endMeasurement(speller);
      speller.delay = { state: 'measured', ...result };
    },
    onError: (error) => {
      endMeasurement(speller);
      messages.fail('command', error);
    },
  });
  speller.delay = { state: 'measuring' };
  presenter.running = true;
  speller.changed();
}

function endMeasurement(speller: Speller): void {
  if (!speller.measurement) return;
  speller.measurement.cancel();
  speller.measurement = undefined;
  speller.delay = null;
  void speller.presenter.stop();
}

import { randomUUID } from 'node:crypto';
import { XMLSerializer } from '@xmldom/xmldom';
import { Observable, type Subscriber } from 'rxjs';
import { CLOCK_INTERVAL_MS, CLOCK_PATIENCE_MS, type FeedEvent, REPLY_PATIENCE_MS } from '../backend';
import { lslClock } from '../clock';
import { type Announcement, parseInfoElement } from '../discovery/announcement';
import { connectTo } from '../network/connect';
import { destroy, libraryFailure, type Pointer } from './bindings';
import { bufferSeconds } from './buffer';
import { libraryClockOffset } from './clock';
import type { Library } from './library';
import { MOST_SAMPLES_AT_ONCE, puller } from './pull';

/** A blocking pull would hold one of Node's four pool threads, so the inlet is polled. */
const POLL_MS = 1;
/** After the sender has gone, liblsl's thread may still be reading. This many empty polls mean that it is done. */
const FINAL_POLLS = 400;
/** Not every version of liblsl tells the uncertainty of its measurement. This is ample on a local network. */
const CLOCK_UNCERTAINTY = 0.005;

export function feed(library: Library, found: Announcement): Observable<FeedEvent> {
  return new Observable((subscriber) => {
    const inlet = createInlet(library, found);
    const poll = poller(library, inlet, found, subscriber);
    // liblsl does not tell when a sender goes, but the sender then closes this idle connection too.
    const sentinel = connectTo(found).resume();
    let emptyPollsLeft = FINAL_POLLS;
    const timer = setInterval(() => {
      try {
        if (!poll() && sentinel.destroyed && --emptyPollsLeft === 0) subscriber.complete();
      } catch (error) {
        subscriber.error(error);
      }
    }, POLL_MS);
    return () => {
      clearInterval(timer);
      sentinel.destroy();
      void destroy(library.lsl.destroyInlet, inlet);
    };
  });
}

/** Makes a function that moves the feed on, from clock to handshake to samples, and tells whether samples came. */
function poller(
  library: Library,
  inlet: Pointer,
  { stream }: Announcement,
  subscriber: Subscriber<FeedEvent>,
): () => boolean {
  const { lsl } = library;
  const pull = puller(library, inlet, stream);
  const error = new Int32Array(1);
  let [polls, open, measuredAt] = [0, false, -Infinity];

  const measureClock = (): void => {
    const correction = lsl.timeCorrection(inlet, 0, error);
    if (error[0] !== 0) return;
    measuredAt = lslClock();
    const offset = correction + libraryClockOffset(library);
    subscriber.next({ kind: 'clock', time: measuredAt, offset, uncertainty: CLOCK_UNCERTAINTY });
  };
  const tryToOpen = (): void => {
    lsl.openStream(inlet, 0, error);
    open = error[0] === 0;
    if (open) subscriber.next({ kind: 'open' });
    else if (polls * POLL_MS > CLOCK_PATIENCE_MS + REPLY_PATIENCE_MS) subscriber.complete();
  };

  // After each emission the subscriber may have left, and the inlet be on its way to destruction.
  return () => {
    polls++;
    if (polls % 20 === 1 && lslClock() - measuredAt > CLOCK_INTERVAL_MS / 1000) measureClock();
    const clockSettled = measuredAt > -Infinity || polls * POLL_MS > CLOCK_PATIENCE_MS;
    if (!open && clockSettled && !subscriber.closed) tryToOpen();
    let pulled = 0;
    while (open && pulled < MOST_SAMPLES_AT_ONCE && !subscriber.closed) {
      const samples = pull();
      if (!samples) break;
      pulled += samples.timestamps.length;
      subscriber.next({ kind: 'samples', ...samples });
    }
    return pulled > 0;
  };
}

/**
 * With recovery off, liblsl discards the samples it holds when a sender goes. With recovery on, it changes to a
 * restarted sender without a word. So recovery is on, but for a source id that no sender has.
 */
function createInlet({ lsl }: Library, { xml, address, stream }: Announcement): Pointer {
  const root = parseInfoElement(xml);
  const replacements = new Map([
    ['v4address', address],
    ['source_id', randomUUID()],
    // These go into its queries unescaped.
    ['name', 'stream'],
    ['type', ''],
    ['desc', ''],
  ]);
  for (const node of [...root.childNodes]) {
    if (replacements.has(node.nodeName)) node.textContent = replacements.get(node.nodeName) ?? '';
  }
  const info = lsl.infoFromXml(new XMLSerializer().serializeToString(root));
  const inlet = info === null ? null : lsl.createInlet(info, bufferSeconds(stream), 0, 1);
  if (info !== null) lsl.destroyInfo(info);
  if (inlet === null) throw libraryFailure(`open "${stream.name}"`);
  return inlet;
}

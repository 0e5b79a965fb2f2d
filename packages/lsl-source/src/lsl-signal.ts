import { isDeepStrictEqual } from 'node:util';
import { type Hertz, type Seconds, type SignalChunk, type SignalInfo } from '@bsm/core';
import { defer, type Observable } from 'rxjs';
import { followStream, type InletOptions } from './connections';
import type { StreamDescription } from './description';
import type { StreamKind } from './discovery/choose-stream';
import { reportBreaks } from './timing/report-breaks';
import { timeSignal } from './timing/time-signal';
import { checkTimingOptions, type TimingOptions } from './timing/timeline';

export interface SignalTiming {
  /** Samples a second, as the timestamps tell it. */
  readonly effectiveRate: Hertz;
  /** The mean distance of the sender's timestamps from even spacing. */
  readonly jitter: Seconds;
  /** What is added to the sender's timestamps, and how far off that may be. */
  readonly clockOffset: Seconds;
  readonly clockUncertainty: Seconds;
}

export interface SignalInletOptions extends InletOptions, TimingOptions {
  /** Called every two seconds or so. */
  readonly onTiming?: (timing: SignalTiming) => void;
}

const SIGNAL: StreamKind = {
  noun: 'signal stream',
  accepts: ({ rate, format }) => rate > 0 && format !== 'string',
};

/**
 * A regular numeric stream, with evenly spaced timestamps on this host's clock. Each subscription finds the stream
 * and connects anew, and follows it through restarts of its sender.
 *
 * @example
 * lslSignal({ type: 'EEG' }).subscribe(({ info, samples, timestamps }) => plot(info.channels, samples));
 */
export function lslSignal(options: SignalInletOptions = {}): Observable<SignalChunk> {
  return defer(() => {
    checkTimingOptions(options);
    let info: SignalInfo | undefined;
    return followStream(SIGNAL, options, (connection) => {
      const described = signalInfo(connection.stream);
      // A new object would tell the operators downstream that this is another signal.
      if (!info || !isDeepStrictEqual(info, described)) info = described;
      return timeSignal(connection, info, options);
    }).pipe(reportBreaks(options));
  });
}

function signalInfo({ rate, channels, units, channelTypes }: StreamDescription): SignalInfo {
  return { rate, channels, units, ...(channelTypes.some(Boolean) ? { types: channelTypes } : {}) };
}

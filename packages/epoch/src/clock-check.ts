import { BsmError, type Seconds } from '@bsm/core';

/** Unix time has been above this since 2001. An LSL clock counts from when its host started. */
const UNIX_TIME_FLOOR = 1e9;
/** No recording is this long (three years), so two times so far apart are on different clocks. */
const DIFFERENT_ERAS = 1e8;
/** Two hosts' uncorrected clocks show as markers that keep arriving this far from the signal... */
const DIFFERENT_HOSTS = 600;
/** ...while this much signal arrives. A file's markers, which come all at once, do not. */
const PATIENCE = 5;

/** Throws when markers and signal are plainly on different clocks, so that no epoch could ever be cut. */
export class ClockCheck {
  /** The signal's time when the current run of distant markers began. */
  private distantSince = NaN;

  /** For any marker, however early it was given. */
  compare(markerTime: Seconds, signalTime: Seconds): void {
    if (Math.abs(markerTime - signalTime) > DIFFERENT_ERAS) throw mismatch(markerTime, signalTime);
  }

  /** For a marker that has just arrived. `awaitedTime` is that of the earliest marker still without an epoch. */
  onArrival(markerTime: Seconds, awaitedTime: Seconds, signalTime: Seconds): void {
    this.compare(markerTime, signalTime);
    const isDistant = (time: Seconds): boolean => Math.abs(time - signalTime) > DIFFERENT_HOSTS;
    if (!isDistant(markerTime) || !isDistant(awaitedTime)) this.distantSince = NaN;
    else if (Number.isNaN(this.distantSince)) this.distantSince = signalTime;
    else if (signalTime - this.distantSince >= PATIENCE) throw mismatch(markerTime, signalTime);
  }

  /** An epoch was cut, so the clocks agree. */
  onEpoch(): void {
    this.distantSince = NaN;
  }
}

function mismatch(markerTime: Seconds, signalTime: Seconds): BsmError {
  const [signalClock, markerClock] = [signalTime, markerTime].map(clockName);
  return new BsmError(
    'clock-mismatch',
    `The signal is stamped in ${signalClock} (${signalTime.toFixed(1)} s) but the markers in ${markerClock === signalClock ? 'a different ' : ''}${markerClock} (${markerTime.toFixed(1)} s); make both senders stamp with the LSL clock, in seconds, and correct for clock offsets.`,
  );
}

function clockName(time: Seconds): string {
  return time > UNIX_TIME_FLOOR ? 'Unix time' : 'LSL time';
}

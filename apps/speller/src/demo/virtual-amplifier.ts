import type { Seconds, SignalChunk, SignalInfo } from '@bsm/core';
import { createSignalOutlet, lslClock, type LslOptions, type Outlet } from '@bsm/lsl-source';
import { createParticipant, type Participant } from '@bsm/simulator';
import type { StreamChoice } from '../shared/requests';

/** Not in the pool, but like the people who are, so that a visitor does not wait long for the first letter. */
const PERSON = 11;
const PUSH_INTERVAL_MS = 30;
/** The signal trails the clock, so that news of a flash arrives before the samples that answer it are made. */
const LAG: Seconds = 0.08;
/** During a trial it waits this long for a flash that is overdue, as on a busy machine. */
const PATIENCE: Seconds = 1;
const USUAL_INTERVAL: Seconds = 0.25;
/** After a longer hold-up, as when the computer has slept, the signal starts again instead of catching up. */
const GREATEST_BACKLOG: Seconds = 60;
/** The simulated display, as a photodiode on its patch sees it. */
const LIGHT = { channel: 'Photodiode', delay: 0.02, duration: 0.1, microvolts: 200 };

/** A virtual participant's EEG and a photodiode, streamed over LSL in real time. */
export class VirtualAmplifier {
  isUnplugged = false;
  /** The latest flash of the open trial. */
  private lastFlash: Seconds | undefined;
  private lights: Seconds[] = [];
  private reached = lslClock();
  private strength = 1;
  private readonly timer = setInterval(() => this.push(), PUSH_INTERVAL_MS);

  private constructor(
    private participant: Participant,
    private readonly info: SignalInfo,
    private readonly outlet: Outlet<SignalChunk>,
  ) {}

  static async open(stream: StreamChoice, network: LslOptions): Promise<VirtualAmplifier> {
    const participant = newParticipant();
    const { rate, channels, units } = participant.info;
    const info = {
      rate,
      channels: [...channels, LIGHT.channel],
      units: [...units, 'µV'],
      types: [...channels.map(() => 'EEG'), 'AUX'],
    };
    const outlet = await createSignalOutlet({ ...network, ...stream, info });
    return new VirtualAmplifier(participant, info, outlet);
  }

  flash(time: Seconds, isAttended: boolean): void {
    this.participant.flash(time, isAttended);
    this.lastFlash = time;
    this.lights = [...this.lights.slice(-20), time + LIGHT.delay];
  }

  endTrial(): void {
    this.lastFlash = undefined;
  }

  setStrength(strength: number): void {
    this.strength = strength;
    this.participant.setStrength(strength);
  }

  close(): Promise<void> {
    clearInterval(this.timer);
    return this.outlet.close();
  }

  private push(): void {
    const now = lslClock();
    if (now - this.reached > GREATEST_BACKLOG) this.participant = newParticipant(this.strength);
    const expected = (this.lastFlash ?? Infinity) + USUAL_INTERVAL;
    this.reached = Math.max(this.reached, now - PATIENCE, Math.min(now - LAG, expected));
    const chunk = this.participant.advanceTo(this.reached);
    if (!this.isUnplugged && chunk.timestamps.length > 0) this.outlet.push(this.withLight(chunk));
  }

  private withLight({ samples, timestamps }: SignalChunk): SignalChunk {
    const width = this.info.channels.length;
    const widened = new Float64Array(timestamps.length * width);
    timestamps.forEach((time, row) => {
      const isLit = this.lights.some((onset) => time >= onset && time < onset + LIGHT.duration);
      widened.set(samples.subarray(row * (width - 1), (row + 1) * (width - 1)), row * width);
      widened[(row + 1) * width - 1] = isLit ? LIGHT.microvolts : 0;
    });
    return { info: this.info, samples: widened, timestamps };
  }
}

function newParticipant(strength = 1): Participant {
  return createParticipant({ seed: PERSON, start: lslClock() - PATIENCE, strength });
}

import { type Hertz, isBreak, type SignalChunk, type SignalInfo, stretchEnd } from '@bsm/core';
import type { MonoTypeOperatorFunction } from 'rxjs';
import type { Design, Section } from './design';
import { stageOperator } from './stage';

/** The operator that runs the design made for its stream's rate. */
export function cascadeOperator(design: (rate: Hertz) => Design): MonoTypeOperatorFunction<SignalChunk> {
  return stageOperator((info, emit) => {
    const cascade = new Cascade(design(info.rate), info);
    return { push: (chunk) => emit({ ...chunk, samples: cascade.filter(chunk) }) };
  });
}

const UNITY: Section = { b0: 1, b1: 0, b2: 0, a1: 0, a2: 0 };

/** Each sample waits on the one before it, so the processor has time for three sections at once. */
type Triple = readonly [Section, Section, Section];
const DELAYS_PER_TRIPLE = 6;

/** Larger values are treated as infinite, since they could overflow the state. */
const LARGEST_SAMPLE = 1e150;

/** Samples filtered at a time, so that all their channels stay in the processor's cache. */
const BLOCK = 256;

/**
 * Filters each channel's departure from its first sample. That equals starting at steady state, keeps a large
 * offset out of the arithmetic, and leaves a flat channel exactly flat.
 */
class Cascade {
  private readonly triples: Triple[] = [];
  /** [channel][triple][delay], flat. */
  private readonly delays: Float64Array;
  /** Each channel's first sample since it last started; NaN until there is one. */
  private readonly origins: Float64Array;
  /** Each channel's latest sample, which stands in for the next if that is not finite. */
  private readonly latest: Float64Array;
  private readonly run = new Float64Array(BLOCK);
  private latestTime = NaN;

  constructor(
    private readonly design: Design,
    private readonly info: SignalInfo,
  ) {
    const { sections } = design;
    for (let first = 0; first < sections.length; first += 3) {
      this.triples.push([sections[first], sections[first + 1] ?? UNITY, sections[first + 2] ?? UNITY]);
    }
    this.delays = new Float64Array(info.channels.length * this.triples.length * DELAYS_PER_TRIPLE);
    this.origins = new Float64Array(info.channels.length).fill(NaN);
    this.latest = new Float64Array(info.channels.length).fill(NaN);
  }

  filter({ samples, timestamps }: SignalChunk): Float64Array {
    const { rate, channels } = this.info;
    const output = new Float64Array(samples.length);
    for (let start = 0; start < timestamps.length;) {
      if (isBreak(this.latestTime, timestamps[start], rate)) this.origins.fill(NaN);
      const end = stretchEnd(timestamps, start, timestamps.length, rate);
      for (let from = start; from < end; from += BLOCK) {
        for (let channel = 0; channel < channels.length; channel++) {
          this.filterChannel(samples, output, channel, from, Math.min(from + BLOCK, end));
        }
      }
      this.latestTime = timestamps[end - 1];
      start = end;
    }
    return output;
  }

  private filterChannel(
    input: Float64Array,
    output: Float64Array,
    channel: number,
    from: number,
    to: number,
  ): void {
    const { run, origins, latest } = this;
    const width = origins.length;
    for (let sample = from; sample < to;) {
      const first = sample * width + channel;
      if (!isUsable(input[first])) {
        this.bridge(channel);
        output[first] = NaN;
        sample++;
        continue;
      }
      if (Number.isNaN(origins[channel])) this.restart(channel, input[first]);
      const origin = origins[channel];
      let count = 0;
      for (let at = first; count < to - sample && isUsable(input[at]); at += width)
        run[count++] = input[at] - origin;
      this.filterRun(channel, count);
      const level = this.design.passesConstant ? origin : 0;
      for (let i = 0; i < count; i++) output[first + i * width] = run[i] + level;
      latest[channel] = input[first + (count - 1) * width];
      sample += count;
    }
  }

  private restart(channel: number, origin: number): void {
    const size = this.triples.length * DELAYS_PER_TRIPLE;
    this.delays.fill(0, channel * size, (channel + 1) * size);
    this.origins[channel] = origin;
  }

  /** One missing value is replaced by the one before. After two the channel starts afresh, as after a gap. */
  private bridge(channel: number): void {
    this.run[0] = this.latest[channel] - this.origins[channel];
    if (Number.isNaN(this.run[0])) this.origins[channel] = NaN;
    else this.filterRun(channel, 1);
    this.latest[channel] = NaN;
  }

  private filterRun(channel: number, count: number): void {
    const { triples } = this;
    for (let index = 0; index < triples.length; index++) {
      const at = (channel * triples.length + index) * DELAYS_PER_TRIPLE;
      runTriple(triples[index], this.delays, at, this.run, count);
    }
  }
}

function isUsable(value: number): boolean {
  return Math.abs(value) < LARGEST_SAMPLE;
}

/** Three sections in transposed direct form II, in place on the first `count` values. */
function runTriple(
  triple: Triple,
  delays: Float64Array,
  at: number,
  values: Float64Array,
  count: number,
): void {
  const p = triple[0];
  const q = triple[1];
  const r = triple[2];
  let p1 = delays[at];
  let p2 = delays[at + 1];
  let q1 = delays[at + 2];
  let q2 = delays[at + 3];
  let r1 = delays[at + 4];
  let r2 = delays[at + 5];
  for (let i = 0; i < count; i++) {
    const input = values[i];
    const afterP = p.b0 * input + p1;
    p1 = p.b1 * input + p2 - p.a1 * afterP;
    p2 = p.b2 * input - p.a2 * afterP;
    const afterQ = q.b0 * afterP + q1;
    q1 = q.b1 * afterP + q2 - q.a1 * afterQ;
    q2 = q.b2 * afterP - q.a2 * afterQ;
    const afterR = r.b0 * afterQ + r1;
    r1 = r.b1 * afterQ + r2 - r.a1 * afterR;
    r2 = r.b2 * afterQ - r.a2 * afterR;
    values[i] = afterR;
  }
  delays[at] = p1;
  delays[at + 1] = p2;
  delays[at + 2] = q1;
  delays[at + 3] = q2;
  delays[at + 4] = r1;
  delays[at + 5] = r2;
}

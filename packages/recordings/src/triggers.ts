import type { Marker, MarkerTrack, NoticeOptions, Seconds, SignalChunk, SignalInfo } from '@bsm/core';
import { checkLimit } from './limits';

/** The BCI2000 states that describe a speller's flashes. */
export const SPELLER_STATES = ['StimulusCode', 'StimulusType', 'StimulusBegin', 'PhaseInSequence'];

/** The state that a channel's name stands for, in BCI2000's own spelling. */
export function spellerState(name: string): string | undefined {
  const key = name.replace(/[\s_]/g, '').toLowerCase();
  return SPELLER_STATES.find((state) => state.toLowerCase() === key);
}

/** The type, in `info.types`, of a channel that also gave a marker track. */
export const TRIGGER_TYPE = 'TRIG';

const TRIGGER_NAME =
  /^(status|sti|stim(ulus|uli|ulation)?|trg|trig(ger)?|marker|mrk|event)s?[ _-]?(channel|code|id|value)?[ _-]?\d*$/i;

/** Whether a channel's name or declared type says that it carries event codes. */
export function isTrigger(name: string, type = ''): boolean {
  return TRIGGER_NAME.test(name) || TRIGGER_NAME.test(type) || spellerState(name) !== undefined;
}

/** Four times as many as a speller makes in two hours. A channel with more is a measurement or a counter. */
const MOST_CHANGES = 400_000;

/** Collects a marker at each change in some trigger or state channels, all of which start at 0. */
export class ChangeLog {
  private readonly channels: readonly string[];
  private readonly changes: (Marker[] | undefined)[];
  private readonly latest: Marker['value'][];
  private total = 0;

  constructor(
    private readonly fileName: string,
    channels: readonly string[],
    private readonly options: NoticeOptions,
  ) {
    this.channels = channels.map((name) => spellerState(name) ?? name);
    this.changes = channels.map(() => []);
    this.latest = channels.map(() => 0);
  }

  /** Call in time order for each channel. A value that was not measured changes nothing. */
  observe(channel: number, value: Marker['value'], time: Seconds): void {
    const previous = this.latest[channel];
    if (value === previous || (typeof value === 'number' && !Number.isFinite(value))) return;
    this.latest[channel] = value;
    const markers = this.changes[channel];
    // Text is an event, not a level, so its end means nothing.
    if (!markers || (value === 0 && typeof previous === 'string')) return;
    markers.push({ time, value, channel: this.channels[channel] });
    checkLimit(this.fileName, 'markers', ++this.total);
    if (markers.length > MOST_CHANGES) this.giveUp(channel);
  }

  private giveUp(channel: number): void {
    this.changes[channel] = undefined;
    this.total -= MOST_CHANGES;
    const name = this.channels[channel];
    this.options.onNotice?.({
      code: 'skipped-content',
      message: `${name} in ${this.fileName} changes over ${MOST_CHANGES} times, so it was not read as markers.`,
      channels: [name],
    });
  }

  /** One track for the speller's states, which mean something only together, and one for each other channel. */
  tracks(): MarkerTrack[] {
    const all = this.channels.map((name, channel) => ({ name, markers: this.changes[channel] ?? [] }));
    const states = all.filter(({ name }) => SPELLER_STATES.includes(name)).flatMap(({ markers }) => markers);
    return [{ name: 'States', markers: states }, ...all.filter(({ name }) => !SPELLER_STATES.includes(name))]
      .filter(({ markers }) => markers.length > 0)
      .map(({ name, markers }) => trackOf(name, markers));
  }
}

/** Sorts the markers in place; those of one time keep their order. */
export function trackOf(name: string, markers: Marker[], type = ''): MarkerTrack {
  return { name, type, markers: markers.sort((a, b) => a.time - b.time) };
}

/** The tracks of the trigger channels within a signal, which is read only if it has some. */
export async function triggerTracks(
  fileName: string,
  info: SignalInfo,
  chunks: AsyncIterable<SignalChunk>,
  options: NoticeOptions,
): Promise<MarkerTrack[]> {
  const width = info.channels.length;
  const triggers = info.channels.flatMap((name, index) =>
    isTrigger(name, info.types?.[index]) ? [index] : [],
  );
  if (triggers.length === 0) return [];
  const log = new ChangeLog(
    fileName,
    triggers.map((index) => info.channels[index]),
    options,
  );
  for await (const { samples, timestamps } of chunks) {
    triggers.forEach((index, trigger) => {
      timestamps.forEach((time, sample) => log.observe(trigger, samples[sample * width + index], time));
    });
  }
  return log.tracks();
}

/** Describes channels of which some may be triggers. `types` is left out where nothing is known of them. */
export function describeChannels(
  rate: number,
  channels: readonly string[],
  units: readonly string[],
  declared: readonly string[] = [],
): SignalInfo {
  const types = channels.map((name, index) =>
    isTrigger(name, declared[index]) ? TRIGGER_TYPE : (declared[index] ?? ''),
  );
  return { rate, channels, units, ...(types.some((type) => type !== '') && { types }) };
}

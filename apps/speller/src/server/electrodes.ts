import type { SignalInfo } from '@bsm/core';

const OTHER_TYPES = /aux|trig|stim|marker|misc|acc|gyro|counter/i;

/** The channels that the stream does not declare to be something else, such as a trigger or a sensor. */
export function electrodesOf({ channels, types }: SignalInfo): string[] {
  return channels.filter((_, position) => !OTHER_TYPES.test(types?.[position] ?? ''));
}

import { BsmError } from './errors';

/** Electrodes that the 10-10 system renamed. */
const MODERN_NAMES = new Map([
  ['t3', 't7'],
  ['t4', 't8'],
  ['t5', 'p7'],
  ['t6', 'p8'],
]);

/** The form in which names are compared: `EEG T3-REF`, `t7` and `T7..` all give `t7`. */
export function channelKey(name: string): string {
  const key = name
    .trim()
    .toLowerCase()
    .replace(/^eeg[\s_:-]+(?=\S)/, '')
    .replace(/(-ref|-le|\.+)$/, '');
  return MODERN_NAMES.get(key) ?? key;
}

/** The position of `name` among `channels`, or -1. An exact match wins over one by `channelKey`. */
export function findChannel(channels: readonly string[], name: string): number {
  const exact = channels.indexOf(name);
  if (exact >= 0) return exact;
  const key = channelKey(name);
  return channels.findIndex((channel) => channelKey(channel) === key);
}

/** The position of each wanted channel among the available ones. Throws if any is missing. */
export function channelIndices(available: readonly string[], wanted: readonly string[]): number[] {
  const indices = wanted.map((name) => findChannel(available, name));
  const missing = wanted.filter((_, position) => indices[position] < 0);
  if (missing.length === 0) return indices;
  throw new BsmError(
    'channel-mismatch',
    `The signal lacks ${missing.join(', ')} (it has ${available.join(', ')}); use data with those channels, or leave them out.`,
  );
}

/** Those of `channels` that are also among `others`, in their own order and spelling. */
export function commonChannels(channels: readonly string[], others: readonly string[]): string[] {
  return channels.filter((name) => findChannel(others, name) >= 0);
}

import { BsmError, type EpochInfo, channelKey } from '@bsm/core';

/** The channels and time grid of some epochs. */
export type Layout = Pick<EpochInfo, 'channels' | 'rate' | 'length' | 'start'>;

/** Grids that stay within this share of a sample of each other are the same. */
const GRID_TOLERANCE = 0.05;

export function requireLayout(wanted: Layout, actual: Layout): void {
  if (wanted === actual) return;
  const sameName = (name: string, index: number): boolean =>
    name === actual.channels[index] || channelKey(name) === channelKey(actual.channels[index]);
  if (wanted.channels.length !== actual.channels.length || !wanted.channels.every(sameName)) {
    throw new BsmError(
      'channel-mismatch',
      `An epoch has the channels ${actual.channels.join(', ')} and not ${wanted.channels.join(', ')}; pick those, in that order.`,
    );
  }
  const drift =
    Math.abs(actual.start - wanted.start) * wanted.rate +
    Math.abs(actual.rate / wanted.rate - 1) * wanted.length;
  if (wanted.length !== actual.length || !(drift <= GRID_TOLERANCE)) {
    throw new BsmError(
      'preparation-mismatch',
      `An epoch has ${describeGrid(actual)} and not ${describeGrid(wanted)}; prepare all epochs alike.`,
    );
  }
}

function describeGrid({ length, rate, start }: Layout): string {
  return `${length} samples at ${rate} Hz from ${start} s`;
}

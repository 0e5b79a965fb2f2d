import { type Epoch, type EpochInfo, channelIndices } from '@bsm/core';
import { addScaled, matrix, row } from '@bsm/numerics';
import { type OperatorFunction, defer, map } from 'rxjs';
import type { SpatialFilter } from './spatial-filter';

/**
 * Turns each epoch's channels into components named `xDAWN 1`, `xDAWN 2` and so on. Channels are found by name, so
 * their order does not matter and others may be present.
 *
 * @example
 * const components$ = epochs$.pipe(xdawn(fitXdawn(labelledEpochs)));
 */
export function xdawn<Event>(filter: SpatialFilter): OperatorFunction<Epoch<Event>, Epoch<Event>> {
  return (epochs$) =>
    defer(() => {
      let layout: Layout | undefined;
      return epochs$.pipe(
        map((epoch) => {
          if (layout?.input !== epoch.info) layout = layoutFor(filter, epoch.info);
          return { ...epoch, info: layout.output, data: project(filter, layout.indices, epoch) };
        }),
      );
    });
}

interface Layout {
  readonly input: EpochInfo;
  readonly output: EpochInfo;
  /** Where the input has each of the filter's channels. */
  readonly indices: readonly number[];
}

function layoutFor(filter: SpatialFilter, input: EpochInfo): Layout {
  const { rate, length, start } = input;
  const channels = Array.from({ length: filter.filters.rows }, (_, index) => `xDAWN ${index + 1}`);
  return {
    input,
    output: { rate, length, start, channels, units: channels.map(() => '') },
    indices: channelIndices(input.channels, filter.channels),
  };
}

function project(
  { filters }: SpatialFilter,
  indices: readonly number[],
  { info, data }: Epoch<unknown>,
): Float64Array {
  const channels = matrix(info.channels.length, info.length, data);
  const components = matrix(filters.rows, info.length);
  for (let component = 0; component < filters.rows; component++) {
    const output = row(components, component);
    const weights = row(filters, component);
    indices.forEach((channel, position) => addScaled(output, row(channels, channel), weights[position]));
  }
  return components.data;
}

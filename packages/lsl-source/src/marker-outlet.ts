import { BsmError, type Marker } from '@bsm/core';
import type { SampleFormat, SampleValues } from './description';
import { MAX_STRING_BYTES, stringsTooLong } from './limits';
import { numericValues, openOutlet, type Outlet, type OutletOptions } from './outlet';

export interface MarkerOutletOptions extends OutletOptions {
  /** By default `string`, in which a number travels as its decimal text. */
  readonly format?: SampleFormat;
}

/**
 * Publishes markers, as an irregular stream of one channel.
 *
 * @example
 * const outlet = await createMarkerOutlet({ name: 'Stimuli', type: 'Markers' });
 * await outlet.waitForConsumer();
 * outlet.push({ time: lslClock(), value: 'target' });
 * await outlet.close();
 */
export function createMarkerOutlet(options: MarkerOutletOptions): Promise<Outlet<Marker>> {
  const { name, format = 'string' } = options;
  const content = { format, rate: 0, channelCount: 1, channels: ['Marker'], units: [''], channelTypes: [''] };
  return openOutlet(options, content, ({ time, value }: Marker) => ({
    values: markerValues(value, format, name),
    timestamps: Float64Array.of(time),
  }));
}

function markerValues(value: string | number, format: SampleFormat, name: string): SampleValues {
  if (format === 'string') {
    if (Buffer.byteLength(String(value)) > MAX_STRING_BYTES) throw stringsTooLong(name);
    return [String(value)];
  }
  if (typeof value === 'number') return numericValues(Float64Array.of(value), format, name);
  throw new BsmError('invalid-data', `The LSL outlet "${name}" sends ${format}, but got text; push numbers.`);
}

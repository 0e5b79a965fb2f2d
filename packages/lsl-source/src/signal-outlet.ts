import { BsmError, requireInteger, requirePositive, type SignalChunk, type SignalInfo } from '@bsm/core';
import type { SampleFormat } from './description';
import { numericValues, openOutlet, type Outlet, type OutletOptions } from './outlet';

export interface SignalOutletOptions extends OutletOptions {
  readonly info: SignalInfo;
  /** By default `double64`, which changes no value. Some programs read only `float32`. */
  readonly format?: Exclude<SampleFormat, 'string'>;
}

/**
 * Publishes a signal, with its channels' labels, units and types.
 *
 * @example
 * const outlet = await createSignalOutlet({ name: 'Filtered', type: 'EEG', info });
 * filtered$.subscribe({ next: (chunk) => outlet.push(chunk), complete: () => outlet.close() });
 */
export async function createSignalOutlet(options: SignalOutletOptions): Promise<Outlet<SignalChunk>> {
  const { name, info, format = 'double64' } = options;
  if ((format as SampleFormat) === 'string') {
    throw new BsmError(
      'invalid-option',
      'A signal cannot have the format string; use a marker outlet for text.',
    );
  }
  const channelCount = requireInteger('The number of channels', info.channels.length);
  const content = {
    format,
    rate: requirePositive('rate', info.rate),
    channelCount,
    channels: info.channels,
    units: info.channels.map((_, channel) => info.units.at(channel) ?? ''),
    channelTypes: info.channels.map((_, channel) => info.types?.at(channel) ?? ''),
  };
  return openOutlet(options, content, ({ samples, timestamps }: SignalChunk) => {
    if (samples.length !== timestamps.length * channelCount) {
      throw new BsmError(
        'channel-mismatch',
        `The LSL outlet "${name}" has ${channelCount} channels, but got ${samples.length} values for ${timestamps.length} timestamps; push chunks with its channels.`,
      );
    }
    return { values: numericValues(samples, format, name), timestamps };
  });
}

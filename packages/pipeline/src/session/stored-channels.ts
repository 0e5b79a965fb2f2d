import type { Epoch, NoticeOptions } from '@bsm/core';
import { keepEeg } from '@bsm/filters';
import { map, type Observable, of } from 'rxjs';

const EPOCHS_EXAMINED = 32;

/** Which channels of stored epochs carry EEG, judged as a continuous signal's are, on epochs from all through. */
export function storedEegChannels(
  epochs: readonly Epoch<unknown>[],
  { onNotice }: NoticeOptions,
): Observable<readonly string[]> {
  const { info } = epochs[0];
  const { length, rate, channels } = info;
  const step = Math.ceil(epochs.length / EPOCHS_EXAMINED);
  const examined = epochs.filter((_, index) => index % step === 0);
  const timestamps = Float64Array.from({ length: examined.length * length }, (_, sample) => sample / rate);
  const samples = Float64Array.from({ length: timestamps.length * channels.length }, (_, index) => {
    const [sample, channel] = [Math.floor(index / channels.length), index % channels.length];
    return examined[Math.floor(sample / length)].data[channel * length + (sample % length)];
  });
  return of({ info, samples, timestamps }).pipe(
    keepEeg({ window: timestamps.length / rate, onNotice }),
    map((kept) => kept.info.channels),
  );
}

import { BsmError } from '@bsm/core';

const MEBIBYTE = 2 ** 20;

/** What a file may hold. Each is checked before anything of that size is allocated. */
export const LIMITS = {
  channels: { most: 4096, unit: 'channels' },
  rate: { most: 1_000_000, unit: 'samples a second' },
  string: { most: MEBIBYTE, unit: 'bytes in one marker or line' },
  header: { most: 4 * MEBIBYTE, unit: 'bytes in one header' },
  block: { most: 256 * MEBIBYTE, unit: 'bytes in one block of samples' },
  unpacked: { most: 1024 * MEBIBYTE, unit: 'bytes to unpack' },
  text: { most: 256 * MEBIBYTE, unit: 'bytes of text' },
  streams: { most: 1024, unit: 'streams' },
  markers: { most: 2_000_000, unit: 'markers' },
  breaks: { most: 100_000, unit: 'breaks in time' },
  resets: { most: 1000, unit: 'clock resets' },
  timestamps: { most: 2 ** 27, unit: 'timestamps to smooth' },
  epochs: { most: 1_000_000, unit: 'epochs' },
  arrays: { most: 100_000, unit: 'arrays' },
} as const;

export function checkLimit(fileName: string, limit: keyof typeof LIMITS, amount: number): void {
  const { most, unit } = LIMITS[limit];
  if (amount <= most) return;
  throw new BsmError(
    'limit-exceeded',
    `${fileName} has ${amount} ${unit}, and the limit is ${most}; export a smaller part of it, or another copy if it is damaged.`,
  );
}

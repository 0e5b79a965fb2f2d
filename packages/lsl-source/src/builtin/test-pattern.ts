import type { Samples } from '../description';
import type { SampleLayout } from './sample-codec';

const TIMESTAMP = 123456.789;
const SAMPLE_OFFSETS = [4, 2];

/** Channel k has the magnitude (k + the sample's offset + base) mod modulus. */
const MAGNITUDES = {
  float32: { base: 0, modulus: Infinity },
  double64: { base: 16777217, modulus: Infinity },
  int8: { base: 1, modulus: 127 },
  int16: { base: 257, modulus: 32767 },
  int32: { base: 65537, modulus: 2147483647 },
  int64: { base: 2147483649, modulus: Infinity },
};

/** The two samples that open every feed, by which an inlet checks that it reads what the outlet writes. */
export function testPattern({ format, channelCount }: SampleLayout): Samples {
  const magnitude = (channel: number, offset: number): number =>
    format === 'string'
      ? channel + 10
      : (channel + offset + MAGNITUDES[format].base) % MAGNITUDES[format].modulus;
  const numbers = SAMPLE_OFFSETS.flatMap((offset) =>
    Array.from({ length: channelCount }, (_, channel) => magnitude(channel, offset) * (channel % 2 ? -1 : 1)),
  );
  const timestamps = Float64Array.of(TIMESTAMP, TIMESTAMP);
  if (format === 'string') return { timestamps, values: numbers.map(String) };
  if (format === 'int64') return { timestamps, values: BigInt64Array.from(numbers, BigInt) };
  return { timestamps, values: Float64Array.from(numbers) };
}

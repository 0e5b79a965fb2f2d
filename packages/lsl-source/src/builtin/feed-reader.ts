import { BsmError } from '@bsm/core';
import type { FeedEvent } from '../backend';
import type { Samples, StreamDescription } from '../description';
import { BIG_ENDIAN, formatHead, LITTLE_ENDIAN, MAX_HEAD_BYTES, parseHead } from './headers';
import { VALUE_BYTES } from './numbers';
import { SampleDecoder } from './sample-codec';
import { testPattern } from './test-pattern';

/** How much the sender should keep for us while we are busy; liblsl counts irregular streams as 100 Hz. */
const BUFFER_SECONDS = 360;
const MAX_BUFFER_SAMPLES = 2_000_000;

export function feedRequest({ uid, format, rate }: StreamDescription): string {
  return formatHead(`LSL:streamfeed/110 ${uid}`, {
    'Native-Byte-Order': LITTLE_ENDIAN,
    'Endian-Performance': 0,
    'Has-IEEE754-Floats': 1,
    'Supports-Subnormals': 1,
    // Old outlets compare this with the size of a C++ string, and fall back to protocol 1.00 if it differs.
    ...(format === 'string' ? {} : { 'Value-Size': VALUE_BYTES[format] }),
    'Data-Protocol-Version': 110,
    'Max-Buffer-Length': Math.min(Math.ceil(BUFFER_SECONDS * Math.max(rate, 100)), MAX_BUFFER_SAMPLES),
    'Max-Chunk-Length': 0,
  });
}

/** Reads what an outlet sends in answer to `feedRequest`: a head, the test pattern, then samples without end. */
export class FeedReader {
  private head = Buffer.alloc(0);
  private decoder: SampleDecoder | undefined;
  private testSamplesRead = 0;

  constructor(private readonly stream: StreamDescription) {}

  /** `gone` if the port now belongs to another stream. Keeps no reference to `received`. */
  read(received: Buffer): FeedEvent[] | 'gone' {
    if (this.decoder) return this.readSamples(this.decoder, received);
    this.head = Buffer.concat([this.head, received]);
    // A refusal is a status line with no ending.
    const status = /^LSL\/\d+ (\d{3})/.exec(this.head.toString('latin1', 0, 32))?.[1];
    if (status === '404') return 'gone';
    if (status !== undefined && status !== '200') throw this.incompatible(`refuses with status ${status}`);
    const head = parseHead(this.head);
    if (!head && this.head.length <= MAX_HEAD_BYTES) return [];
    if (!head || status === undefined) throw this.incompatible('does not answer as an LSL outlet');
    const { headers, rest } = head;
    if (headers.has('uid') && headers.get('uid')?.toLowerCase() !== this.stream.uid.toLowerCase())
      return 'gone';
    if (headers.get('data-protocol-version') !== '110')
      throw this.incompatible('does not speak protocol 1.10');
    const byteOrder = headers.get('byte-order') ?? '0';
    if (![LITTLE_ENDIAN, BIG_ENDIAN, '0'].includes(byteOrder))
      throw this.incompatible('has an unknown byte order');
    this.decoder = new SampleDecoder(this.stream, byteOrder !== BIG_ENDIAN);
    return this.readSamples(this.decoder, rest);
  }

  private readSamples(decoder: SampleDecoder, received: Buffer): FeedEvent[] {
    if (this.testSamplesRead === 2) {
      const samples = decoder.decode(received);
      return samples.timestamps.length > 0 ? [{ kind: 'samples', ...samples }] : [];
    }
    this.checkTestSamples(decoder.decode(received, 2 - this.testSamplesRead));
    if (this.testSamplesRead < 2) return [];
    decoder.latestTimestamp = Number.NaN;
    return [{ kind: 'open' }, ...this.readSamples(decoder, Buffer.alloc(0))];
  }

  private checkTestSamples({ values, timestamps }: Samples): void {
    if (timestamps.length === 0) return;
    const expected = testPattern(this.stream);
    const first = this.testSamplesRead * this.stream.channelCount;
    const matches =
      timestamps.every((time) => time === expected.timestamps[0]) &&
      [...values].every((value, index) => value === expected.values[first + index]);
    if (!matches) throw this.incompatible('sends samples that do not fit its description');
    this.testSamplesRead += timestamps.length;
  }

  private incompatible(reason: string): BsmError {
    return new BsmError(
      'protocol-error',
      `The LSL stream "${this.stream.name}" ${reason}; update the program that sends it, or use the liblsl back end.`,
    );
  }
}

import { BsmError } from '@bsm/core';

export const MAX_CHANNELS = 4096;
/** In hertz. */
export const MAX_RATE = 1_000_000;
/** For all the strings of one sample together. */
export const MAX_STRING_BYTES = 2 ** 20;
export const MAX_XML_BYTES = 2 ** 21;
/** For a name, type or source id of our own: all three must fit in one datagram. */
export const MAX_NAME_LENGTH = 1024;
/** Streams that one search keeps track of. */
export const MAX_STREAMS = 1024;
/** What an outlet keeps for a consumer that does not read. */
export const MAX_QUEUE_BYTES = 2 ** 26;

export function requireWithinLimits(stream: { name: string; channelCount: number; rate: number }): void {
  if (stream.channelCount > MAX_CHANNELS) {
    throw new BsmError(
      'limit-exceeded',
      `The LSL stream "${stream.name}" has ${stream.channelCount} channels; send at most ${MAX_CHANNELS}.`,
    );
  }
  if (stream.rate > MAX_RATE) {
    throw new BsmError(
      'limit-exceeded',
      `The LSL stream "${stream.name}" has a rate of ${stream.rate} Hz; send at most ${MAX_RATE} Hz.`,
    );
  }
}

export function stringsTooLong(streamName: string): BsmError {
  return new BsmError(
    'limit-exceeded',
    `A sample of the LSL stream "${streamName}" holds more than ${MAX_STRING_BYTES} bytes of text; send shorter markers.`,
  );
}

export function descriptionTooLong(streamName: string): BsmError {
  return new BsmError(
    'limit-exceeded',
    `The description of the LSL stream "${streamName}" is longer than ${MAX_XML_BYTES} bytes; have its sender describe less.`,
  );
}

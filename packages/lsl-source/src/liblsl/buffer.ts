import type { StreamDeclaration } from '../description';

const USUAL_SECONDS = 360;
const MOST_VALUES = 2 ** 27;

/** How much liblsl may queue: its usual six minutes, or less where that would pass a gigabyte. */
export function bufferSeconds({ rate, channelCount }: StreamDeclaration): number {
  return Math.ceil(Math.min(USUAL_SECONDS, MOST_VALUES / (rate * channelCount)));
}

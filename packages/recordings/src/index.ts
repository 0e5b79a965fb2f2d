export type { Bytes } from './io/source';
export type { ReadOptions } from './options';
export { type ReadBytesOptions, readRecording } from './read-recording';

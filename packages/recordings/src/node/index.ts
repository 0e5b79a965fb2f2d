export type { ReadOptions } from '../options';
export { openRecording } from './open-recording';
export { readText } from './read-text';
export { writeFileAtomically } from './write-file-atomically';
export type { XdfRawOptions, XdfSamples, XdfSignalOptions, XdfStreamOptions } from '../xdf/encode';
export { createXdfWriter, type XdfStreamWriter, type XdfWriter, type XdfWriterOptions } from './xdf-writer';

export type { ReadOptions } from '../options';
export { openRecording } from './open-recording';
export { readText } from './read-text';
export { writeFileAtomically } from './write-file-atomically';

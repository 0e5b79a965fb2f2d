import type { Seconds } from '@bsm/core';
import { decodeField } from '../io/text';
import { checkLimit } from '../limits';

export interface AnnotationList {
  /** From the start time in the header; NaN if the list is malformed. */
  readonly onset: Seconds;
  readonly texts: readonly string[];
}

const END_OF_ONSET = '\x15';
const END_OF_TEXT = '\x14';

/**
 * A record's annotations are lists `+onset [0x15 duration] 0x14 text 0x14 ... 0x00`. The first list of a record
 * tells when the record starts.
 */
export function parseAnnotations(fileName: string, bytes: Uint8Array): AnnotationList[] {
  const lists: AnnotationList[] = [];
  for (let start = 0; start < bytes.length; start++) {
    if (bytes[start] === 0) continue;
    const terminator = bytes.indexOf(0, start);
    const end = terminator < 0 ? bytes.length : terminator;
    checkLimit(fileName, 'string', end - start);
    checkLimit(fileName, 'markers', lists.length);
    const [timing, ...texts] = decodeField(bytes.subarray(start, end)).split(END_OF_TEXT);
    const [onset] = timing.split(END_OF_ONSET);
    lists.push({
      onset: /^[+-]\d{1,12}(\.\d*)?$/.test(onset) ? Number(onset) : NaN,
      texts: texts.filter((text) => text !== ''),
    });
    start = end;
  }
  return lists;
}

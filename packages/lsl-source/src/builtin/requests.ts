import type { SampleFormat } from '../description';
import { decodeText } from '../text';
import { BIG_ENDIAN, formatHead, LITTLE_ENDIAN, MAX_HEAD_BYTES, parseHead } from './headers';
import { VALUE_BYTES } from './numbers';
import type { Presentation } from './responder';

export type Response =
  /** Send the text and hang up. */
  | { readonly kind: 'text'; readonly text: string }
  /** Send the text and the test pattern, then samples if they are wanted. */
  | {
      readonly kind: 'feed';
      readonly text: string;
      readonly littleEndian: boolean;
      readonly wanted: boolean;
    };

export interface ServedStream extends Presentation {
  readonly uid: string;
  readonly format: SampleFormat;
}

/** What an outlet does about the bytes received on its data port; `undefined` while the request is incomplete. */
export function respondToRequest(request: Buffer, served: ServedStream): Response | undefined {
  if (request.length > MAX_HEAD_BYTES) return { kind: 'text', text: '' };
  const [method, predicate] = decodeText(request).split('\r\n').slice(0, -1) as (string | undefined)[];
  if (method === undefined) return undefined;
  if (method === 'LSL:fullinfo') return { kind: 'text', text: served.fullXml };
  if (method === 'LSL:shortinfo') {
    if (predicate === undefined) return undefined;
    return { kind: 'text', text: served.matches(predicate) ? served.shortXml : '' };
  }
  if (!method.startsWith('LSL:streamfeed/')) return { kind: 'text', text: '' };
  const head = parseHead(request);
  return head && respondToFeedRequest(method, head.headers, served);
}

function respondToFeedRequest(
  method: string,
  headers: ReadonlyMap<string, string>,
  served: ServedStream,
): Response {
  const [version, uid = served.uid] = method.slice('LSL:streamfeed/'.length).trim().split(' ');
  const dataVersion = Number(headers.get('data-protocol-version') ?? version);
  const valueBytes = VALUE_BYTES[served.format];
  const sameSize = valueBytes === 0 || Number(headers.get('value-size') ?? valueBytes) === valueBytes;
  if (uid !== served.uid) return { kind: 'text', text: 'LSL/110 404 Not found' };
  if (!(Number(version) < 200 && dataVersion >= 110 && sameSize)) {
    return { kind: 'text', text: 'LSL/110 505 Version not supported' };
  }
  const littleEndian = headers.get('native-byte-order') !== BIG_ENDIAN;
  const text = formatHead('LSL/110 200 OK', {
    UID: served.uid,
    'Byte-Order': littleEndian ? LITTLE_ENDIAN : BIG_ENDIAN,
    'Suppress-Subnormals': 0,
    'Data-Protocol-Version': 110,
  });
  return { kind: 'feed', text, littleEndian, wanted: Number(headers.get('max-buffer-length')) > 0 };
}

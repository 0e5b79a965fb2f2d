/** The first line of a request or reply, and its `Name: value` lines with the names in lower case. */
export interface Head {
  readonly firstLine: string;
  readonly headers: ReadonlyMap<string, string>;
  /** Whatever came after the empty line. */
  readonly rest: Buffer;
}

export const MAX_HEAD_BYTES = 16384;
export const LITTLE_ENDIAN = '1234';
export const BIG_ENDIAN = '4321';

/** `undefined` until the empty line has come. */
export function parseHead(bytes: Buffer): Head | undefined {
  const end = bytes.indexOf('\r\n\r\n');
  if (end < 0) return undefined;
  const [firstLine, ...lines] = bytes.toString('latin1', 0, end).split('\r\n');
  const pairs = lines.map((line): [string, string] => {
    const [name, ...value] = line.split(';')[0].split(':');
    return [name.trim().toLowerCase(), value.join(':').trim()];
  });
  return { firstLine, headers: new Map(pairs), rest: bytes.subarray(end + 4) };
}

export function formatHead(firstLine: string, headers: Record<string, string | number>): string {
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}`);
  return [firstLine, ...lines, '', ''].join('\r\n');
}

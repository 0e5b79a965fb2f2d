import { XMLParser } from 'fast-xml-parser';
import { checkChannelCount, checkRate, damaged, quote } from '../faults';
import { type NumberType, numberType, parseNumber } from '../io/numbers';
import { decodeField } from '../io/text';

export interface StreamHeader {
  readonly id: number;
  readonly name: string;
  readonly type: string;
  readonly sourceId: string;
  /** 0 for an irregular stream. */
  readonly rate: number;
  readonly width: number;
  /** Nothing for strings. */
  readonly numbers: NumberType | undefined;
  /** May be fewer than `width`. */
  readonly channels: readonly { readonly label: string; readonly unit: string; readonly type: string }[];
  /** The timestamps are to be taken as they are. */
  readonly dejittered: boolean;
}

const ENTITIES = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));

/** XML's own entities only: those that a document defines could make it grow without bound. */
function unescape(text: string): string {
  return text.replace(/&(#x[\da-f]{1,6}|#\d{1,7}|[a-z]{2,4});/gi, (entity, name: string) => {
    if (!name.startsWith('#')) return ENTITIES.get(name) ?? entity;
    const codePoint = Number(`0${name.slice(1)}`);
    return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : entity;
  });
}

/** The elements at the end of a path of names. */
function select(node: unknown, ...path: string[]): unknown[] {
  if (path.length === 0) return [node];
  const [name, ...rest] = path;
  const children = node instanceof Object ? (node as Record<string, unknown>)[name] : undefined;
  return [children ?? []].flat().flatMap((child) => select(child, ...rest));
}

function textAt(node: unknown, ...path: string[]): string {
  const [text] = select(node, ...path);
  return typeof text === 'string' ? unescape(text) : '';
}

function parseXml(fileName: string, bytes: Uint8Array): unknown {
  try {
    return new XMLParser({ parseTagValue: false, processEntities: false }).parse(decodeField(bytes));
  } catch (cause) {
    throw damaged(fileName, 'the description of a stream is not XML', { cause });
  }
}

export function parseStreamHeader(fileName: string, id: number, bytes: Uint8Array): StreamHeader {
  const [info] = select(parseXml(fileName, bytes), 'info');
  const format = textAt(info, 'channel_format');
  const numbers = numberType(format === 'double64' ? 'float64' : format);
  if (!numbers && format !== 'string')
    throw damaged(fileName, `a stream has the sample format ${quote(format)}`);
  const rate = parseNumber(textAt(info, 'nominal_srate'));
  const width = checkChannelCount(fileName, parseNumber(textAt(info, 'channel_count')));
  const flag = (name: string): boolean => /^true$/i.test(textAt(info, 'desc', 'synchronization', name));
  return {
    id,
    name: textAt(info, 'name'),
    type: textAt(info, 'type'),
    sourceId: textAt(info, 'source_id'),
    rate: rate === 0 ? 0 : checkRate(fileName, rate),
    width,
    numbers,
    channels: select(info, 'desc', 'channels', 'channel')
      .slice(0, width)
      .map((channel) => ({
        label: textAt(channel, 'label') || textAt(channel, 'name'),
        unit: textAt(channel, 'unit'),
        type: textAt(channel, 'type'),
      })),
    dejittered: flag('dejittered') || flag('can_drop_samples'),
  };
}

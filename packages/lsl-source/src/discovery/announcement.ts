import { BsmError } from '@bsm/core';
import { DOMParser, type Element } from '@xmldom/xmldom';
import { SAMPLE_FORMATS, type StreamDeclaration, type StreamDescription } from '../description';
import { descriptionTooLong, MAX_CHANNELS, MAX_XML_BYTES } from '../limits';

/** A stream's description, and where it is served. */
export interface Announcement {
  readonly stream: StreamDescription;
  readonly xml: string;
  readonly address: string;
  readonly dataPort: number;
  readonly servicePort: number;
}

/** Reads the short or the full form. Senders leave their address out; it is where the text came from. */
export function parseAnnouncement(xml: string, address: string): Announcement {
  const info = parseInfoElement(xml);
  const name = field(info, 'name');
  const uid = field(info, 'uid');
  const format = SAMPLE_FORMATS.find((known) => known === field(info, 'channel_format'));
  const channelCount = Number(field(info, 'channel_count'));
  const rate = Number(field(info, 'nominal_srate'));
  if (name === '') throw malformed('it has no name');
  if (!/^[!-~]+$/.test(uid)) throw malformed('it has no valid uid');
  if (format === undefined) throw malformed('its sample format is unknown');
  if (!Number.isInteger(channelCount) || channelCount < 1) throw malformed('it has no channel count');
  if (!Number.isFinite(rate) || rate < 0) throw malformed('it has no valid rate');
  return {
    stream: {
      name,
      type: field(info, 'type'),
      format,
      rate,
      channelCount,
      // A stream past the limit can be listed, though never opened.
      ...readChannels(info, channelCount > MAX_CHANNELS ? 0 : channelCount),
      sourceId: field(info, 'source_id'),
      uid,
      hostname: field(info, 'hostname'),
    },
    xml,
    address,
    dataPort: readPort(info, 'v4data_port'),
    servicePort: readPort(info, 'v4service_port'),
  };
}

export function parseInfoElement(xml: string): Element {
  if (xml.length > MAX_XML_BYTES) throw descriptionTooLong(/<name>([^<]{1,80})/.exec(xml)?.[1] ?? '');
  let root: Element | null;
  try {
    // Without a handler the parser prints what it can recover from. It still throws on the rest.
    root = new DOMParser({ onError: () => undefined }).parseFromString(xml, 'text/xml').documentElement;
  } catch {
    throw malformed('it is not well-formed XML');
  }
  if (root?.tagName !== 'info') throw malformed('it has no info element');
  return root;
}

function malformed(reason: string): BsmError {
  return new BsmError(
    'protocol-error',
    `An LSL stream's description cannot be read, as ${reason}; update the program that sends it.`,
  );
}

function children(parent: Element | undefined, tagName: string): Element[] {
  return [...(parent?.childNodes ?? [])].filter((node): node is Element => node.nodeName === tagName);
}

function field(parent: Element | undefined, tagName: string): string {
  const nodes = [...(children(parent, tagName).at(0)?.childNodes ?? [])];
  const texts = nodes.filter((node) => node.nodeName === '#text' || node.nodeName === '#cdata-section');
  return texts.map((node) => node.nodeValue).join('');
}

function readPort(info: Element, tagName: string): number {
  const port = Number(field(info, tagName));
  if (Number.isInteger(port) && port > 0 && port < 65536) return port;
  throw malformed('it has no valid port');
}

function readChannels(
  info: Element,
  count: number,
): Pick<StreamDescription, 'channels' | 'units' | 'channelTypes'> {
  const desc = children(info, 'desc').at(0);
  const listed = children(children(desc, 'channels').at(0) ?? desc, 'channel');
  const column = (tagName: string): string[] =>
    Array.from({ length: count }, (_, channel) => field(listed.at(channel), tagName).trim());
  const names = column('name');
  return {
    channels: column('label').map((label, channel) => label || names[channel] || `Ch${channel + 1}`),
    units: column('unit'),
    channelTypes: column('type'),
  };
}

/** The facts of a description that belong to one run of an outlet. */
export interface Serving {
  readonly uid: string;
  readonly hostname: string;
  readonly sessionId: string;
  readonly createdAt: number;
  readonly dataPort: number;
  readonly servicePort: number;
}

/** The short form answers queries; the full form also describes the channels. */
export function formatAnnouncement(
  stream: StreamDeclaration,
  serving: Serving,
  form: 'short' | 'full',
): string {
  const fields = elements({
    name: stream.name,
    type: stream.type,
    channel_count: stream.channelCount,
    channel_format: stream.format,
    source_id: stream.sourceId,
    nominal_srate: stream.rate,
    version: '1.1000000000000001',
    created_at: serving.createdAt,
    uid: serving.uid,
    session_id: serving.sessionId,
    hostname: serving.hostname,
    v4address: '',
    v4data_port: serving.dataPort,
    v4service_port: serving.servicePort,
    v6address: '',
    v6data_port: 0,
    v6service_port: 0,
  });
  const desc = form === 'full' ? formatChannels(stream) : '';
  return `<?xml version="1.0"?>\n<info>${fields}<desc>${desc}</desc></info>\n`;
}

function formatChannels({ channels, units, channelTypes }: StreamDeclaration): string {
  const each = channels.map(
    (label, index) =>
      `<channel>${elements({ label, unit: units[index], type: channelTypes[index] })}</channel>`,
  );
  return `<channels>${each.join('')}</channels>`;
}

function elements(fields: Record<string, string | number>): string {
  return Object.entries(fields)
    .map(([tagName, value]) => `<${tagName}>${escapeXml(String(value))}</${tagName}>`)
    .join('');
}

function escapeXml(text: string): string {
  return text.replace(/[&<>\p{Cc}\u2028\u2029]/gu, (character) => `&#${character.charCodeAt(0)};`);
}

import type { StreamDescription } from '../description';

/** Which streams are meant. Every criterion that is given must hold. */
export interface StreamQuery {
  readonly name?: string;
  /** A type or any of several, in any letter case. */
  readonly type?: string | readonly string[];
  readonly sourceId?: string;
  /** Any other test. It runs before channel labels are known. */
  readonly where?: (stream: StreamDescription) => boolean;
}

export function matchesQuery(
  stream: StreamDescription,
  { name, type, sourceId, where }: StreamQuery,
): boolean {
  const isItsType = (wanted: string): boolean => wanted.toLowerCase() === stream.type.trim().toLowerCase();
  return (
    (name === undefined || name === stream.name) &&
    (type === undefined || [type].flat().some(isItsType)) &&
    (sourceId === undefined || sourceId === stream.sourceId) &&
    (where?.(stream) ?? true)
  );
}

/** For messages, such as ` named "Amp" of type "EEG"`. */
export function describeQuery({ name, type, sourceId }: StreamQuery): string {
  return [
    name === undefined ? '' : ` named "${name}"`,
    type === undefined ? '' : ` of type "${[type].flat().join('" or "')}"`,
    sourceId === undefined ? '' : ` with source id "${sourceId}"`,
  ].join('');
}

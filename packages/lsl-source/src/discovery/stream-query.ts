import type { StreamDescription } from '../description';

/** Which streams are meant. Every criterion that is given must hold. */
export interface StreamQuery {
  readonly name?: string;
  /** A type or any of several, in any letter case. */
  readonly type?: string | readonly string[];
  readonly sourceId?: string;
  /** What a person typed to choose a stream: its name, its type or its source id, in any letter case. */
  readonly nameOrType?: string;
  /** Any other test. It runs before channel labels are known. */
  readonly where?: (stream: StreamDescription) => boolean;
}

export function matchesQuery(
  stream: StreamDescription,
  { name, type, sourceId, nameOrType, where }: StreamQuery,
): boolean {
  return (
    (name === undefined || name === stream.name) &&
    (type === undefined || [type].flat().some((wanted) => isAlike(wanted, stream.type))) &&
    (sourceId === undefined || sourceId === stream.sourceId) &&
    (nameOrType === undefined ||
      [stream.name, stream.type, stream.sourceId].some((own) => isAlike(nameOrType, own))) &&
    (where?.(stream) ?? true)
  );
}

function isAlike(one: string, other: string): boolean {
  return one.trim().toLowerCase() === other.trim().toLowerCase();
}

/** For messages, such as ` named "Amp" of type "EEG"`. */
export function describeQuery({ name, type, sourceId, nameOrType }: StreamQuery): string {
  return [
    name === undefined ? '' : ` named "${name}"`,
    type === undefined ? '' : ` of type "${[type].flat().join('" or "')}"`,
    sourceId === undefined ? '' : ` with source id "${sourceId}"`,
    nameOrType === undefined ? '' : ` with the name or type "${nameOrType}"`,
  ].join('');
}

import type { Flash, FlashEvent, SpellerEvent } from '@bsm/core';

export function isFlash(event: SpellerEvent): event is FlashEvent {
  return event.kind === 'flash';
}

/** Groups items by trial, in order of first appearance. */
export function groupByTrial<Item>(items: readonly Item[], trialOf: (item: Item) => number): Item[][] {
  const groups = new Map<number, Item[]>();
  for (const item of items) {
    const group = groups.get(trialOf(item));
    if (group) group.push(item);
    else groups.set(trialOf(item), [item]);
  }
  return [...groups.values()];
}

/** The flashes of each trial. */
export function trialsOf(events: readonly SpellerEvent[]): FlashEvent[][] {
  return groupByTrial(events.filter(isFlash), (flash) => flash.trial);
}

/** The one key that every target flash of a trial lit and no other flash did, if there is one. */
export function attendedKey(flashes: readonly Flash[]): number | undefined {
  const candidates = flashes
    .find((flash) => flash.target)
    ?.keys.filter((key) => flashes.every((flash) => flash.keys.includes(key) === (flash.target === true)));
  return candidates?.length === 1 ? candidates[0] : undefined;
}

/** A start and an end around one trial's flashes. */
export function trialEvents(flashes: readonly Flash[]): SpellerEvent[] {
  const { trial, time } = flashes[0];
  return [
    { kind: 'trial-start', trial, time, cue: attendedKey(flashes) },
    ...flashes.map((flash): FlashEvent => ({ ...flash, kind: 'flash' })),
    { kind: 'trial-end', trial, time: flashes[flashes.length - 1].time, flashes: flashes.length },
  ];
}
